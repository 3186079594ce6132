import { isUtf8 } from 'node:buffer';
import { parseLines } from 'dot-properties';
import { codePage } from '../../records/code-pages.js';
import { readGivenFile } from '../remote/access.js';

export type Pair = readonly [name: string, value: string];

const [ASCII_EQUALS, EBCDIC_EQUALS] = [0x3d, 0x7e];

/** A Java properties file, in order and with its repeats, and with values trimmed. */
export function readProperties(file: string): Pair[] {
  return parseLines(decode(readGivenFile(file))).flatMap((line) =>
    typeof line === 'string' ? [] : [[line[0] ?? '', (line[1] ?? '').trim()] as const],
  );
}

function decode(bytes: Buffer): string {
  if (bytes.includes(0)) return new TextDecoder(bytes.indexOf(0) % 2 === 0 ? 'utf-16be' : 'utf-16le').decode(bytes);
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  const isEbcdic = bytes.includes(EBCDIC_EQUALS) && !bytes.includes(ASCII_EQUALS);
  return isEbcdic ? codePage(1047).decode(bytes).replaceAll('\u0085', '\n') : new TextDecoder('latin1').decode(bytes);
}
