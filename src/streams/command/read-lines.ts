import type { Readable } from 'node:stream';

/** Gives a function that passes on what has come of an unfinished line, which `readline` has no way to do. */
export function readLines(stream: Readable, onLine: (line: string) => void, longest = Infinity): () => void {
  let pending = '';
  const emit = (line: string) => onLine(line.endsWith('\r') ? line.slice(0, -1) : line);
  stream.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = pending + lines[0];
    pending = lines.pop() ?? '';
    for (const line of lines) emit(line);
    for (; pending.length > longest; pending = pending.slice(longest)) emit(pending.slice(0, longest));
  });
  return () => {
    if (pending !== '') emit(pending);
    pending = '';
  };
}
