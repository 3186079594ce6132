// An entry is a key, a record's length in 4 bytes, and the record. A block is a buffer of whole entries, and a run is
// a series of blocks whose entries are in order.
export type Run = Iterable<Buffer>;

export const BLOCK_BYTES = 128 * 1024;
export const LENGTH_BYTES = 4;

export const entryEnd = (block: Buffer, at: number, keyLength: number): number =>
  at + keyLength + LENGTH_BYTES + block.readUInt32BE(at + keyLength);

/** Most keys differ early, before a call to `Buffer.compare` would have got going. */
function compareKeys(a: Buffer, aAt: number, b: Buffer, bAt: number, keyLength: number): number {
  for (let index = 0; index < keyLength; index++) {
    const difference = (a[aAt + index] as number) - (b[bAt + index] as number);
    if (difference !== 0) return difference;
  }
  return 0;
}

/** A new block with the entries in order. Equal keys keep theirs. */
export function sortBlock(block: Buffer, keyLength: number): Buffer {
  const starts: number[] = [];
  for (let at = 0; at < block.length; at = entryEnd(block, at, keyLength)) starts.push(at);
  starts.sort((a, b) => compareKeys(block, a, block, b, keyLength));
  const sorted = Buffer.allocUnsafe(block.length);
  let filled = 0;
  for (const at of starts) filled += block.copy(sorted, filled, at, entryEnd(block, at, keyLength));
  return sorted;
}

interface Cursor {
  readonly rank: number;
  readonly rest: Iterator<Buffer>;
  block: Buffer;
  at: number;
}

/** One run of the entries of all. Where keys are equal, an earlier run's come first. */
export function* mergeRuns(runs: readonly Run[], keyLength: number): Generator<Buffer> {
  const compare = (a: Cursor, b: Cursor) => compareKeys(a.block, a.at, b.block, b.at, keyLength) || a.rank - b.rank;
  // A sorted array is a heap already.
  const heap = runs
    .flatMap((run, rank): Cursor[] => {
      const rest = run[Symbol.iterator]();
      const first = rest.next();
      return first.done ? [] : [{ rank, rest, block: first.value, at: 0 }];
    })
    .sort(compare);

  let merged = Buffer.allocUnsafe(BLOCK_BYTES);
  let filled = 0;
  for (let least = heap[0]; least; least = heap[0]) {
    const end = entryEnd(least.block, least.at, keyLength);
    if (filled + end - least.at > merged.length) {
      if (filled > 0) yield merged.subarray(0, filled);
      merged = Buffer.allocUnsafe(Math.max(BLOCK_BYTES, end - least.at));
      filled = 0;
    }
    filled += least.block.copy(merged, filled, least.at, end);
    least.at = end;
    const hasMore = end < least.block.length || nextBlock(least);
    const sinking = hasMore ? least : (heap.pop() as Cursor);
    if (heap.length > 0) sink(heap, sinking, compare);
  }
  if (filled > 0) yield merged.subarray(0, filled);
}

function nextBlock(cursor: Cursor): boolean {
  const next = cursor.rest.next();
  if (next.done) return false;
  cursor.block = next.value;
  cursor.at = 0;
  return true;
}

/** Puts `cursor` in place of the heap's top. */
function sink(heap: Cursor[], cursor: Cursor, compare: (a: Cursor, b: Cursor) => number): void {
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && compare(heap[child + 1] as Cursor, heap[child] as Cursor) < 0) child++;
    if (compare(cursor, heap[child] as Cursor) < 0) break;
    heap[at] = heap[child] as Cursor;
    at = child;
  }
  heap[at] = cursor;
}
