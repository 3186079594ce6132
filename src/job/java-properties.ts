import { isUtf8 } from 'node:buffer';
import { parseLines } from 'dot-properties';
import { codePage } from '../records/code-pages.js';

export type Pair = readonly [name: string, value: string];

const EBCDIC_NEW_LINES = [0x15, 0x25];
const EBCDIC_EQUALS = 0x7e;

/** z/OS keeps these files in EBCDIC, Java reads them as Latin-1, and Windows may save them as UTF-16. */
function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  const isEbcdic = !bytes.includes('\n') && [EBCDIC_EQUALS, ...EBCDIC_NEW_LINES].some((byte) => bytes.includes(byte));
  return isEbcdic ? codePage(1047).decode(bytes) : bytes.toString('latin1');
}

/** Ctrl-Z and NUL are left at the end by some transfers. */
export const textLines = (bytes: Buffer): string[] =>
  decode(bytes)
    .replace(/[\0\cZ]/g, '')
    .split(/\r\n?|[\n\u0085]/);

/** In order and with their repeats, and with values trimmed. */
export function propertyPairs(lines: readonly string[]): Pair[] {
  return parseLines(lines.join('\n'))
    .filter((line) => Array.isArray(line))
    .map(([name = '', value = '']) => [name, value.trim()]);
}
