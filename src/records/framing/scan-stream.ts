import type { RecordScanner } from './scanner.js';

/** For each window onto the stream, gives a function that moves the scanner on until that window is used up. */
export async function* scanStream(
  scanner: RecordScanner,
  chunks: AsyncIterable<Uint8Array>,
): AsyncGenerator<() => boolean> {
  let window: Buffer = Buffer.alloc(0);
  let windowOffset = scanner.nextOffset;
  let pending: Uint8Array[] = [];
  let pendingLength = 0;

  function slide(isLast: boolean): () => boolean {
    window = Buffer.concat([window.subarray(scanner.nextOffset - windowOffset), ...pending]);
    [windowOffset, pending, pendingLength] = [scanner.nextOffset, [], 0];
    return () => scanner.next(window, windowOffset, isLast) === 'record';
  }

  for await (const chunk of chunks) {
    pending.push(chunk);
    pendingLength += chunk.length;
    // Doubling keeps the copying linear when a record is much longer than a chunk.
    if (pendingLength >= windowOffset + window.length - scanner.nextOffset) yield slide(false);
  }
  yield slide(true);
}
