import { pipeline } from 'node:stream/promises';
import { printable } from '../messages/printable.js';

export { printable };

export function printJson(document: unknown): void {
  console.log(JSON.stringify(document, null, 2));
}

/** For output of any length. */
export function printAll(pieces: AsyncIterable<string | Uint8Array>): Promise<void> {
  return pipeline(pieces, process.stdout, { end: false });
}

export async function* jsonArray(items: AsyncIterable<unknown>): AsyncGenerator<string> {
  let before = '[';
  for await (const item of items) {
    yield `${before}\n  ${JSON.stringify(item)}`;
    before = ',';
  }
  yield before === '[' ? '[]\n' : '\n]\n';
}

export const formatCount = (count: number): string => Math.round(count).toLocaleString('en-US');

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 60_000) return `${(ms / 1000).toFixed(1)} s`;
  const [minutes, seconds] = [Math.floor(ms / 60_000), Math.floor(ms / 1000) % 60];
  return minutes < 60 ? `${minutes} min ${seconds} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** In the local time zone. */
export const formatTime = (iso: string): string => new Date(iso).toLocaleString('sv-SE');

/** A number in the first row makes its column align right. */
export function formatTable(head: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const cells = [head, ...rows].map((row) =>
    row.map((cell) => (typeof cell === 'number' ? formatCount(cell) : printable(cell).replace(/\s/g, ' '))),
  );
  const widths = head.map((_, column) => cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0));
  const align = (cell: string, column: number) =>
    typeof rows[0]?.[column] === 'number' ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);
  return cells.map((row) => row.map(align).join('  ').trimEnd()).join('\n');
}
