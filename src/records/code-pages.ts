import { isUtf8 } from 'node:buffer';
import { recordMessages } from '../messages/catalogue/records.js';
import { BadRecordError, InvalidInputError } from '../messages/errors.js';
import { DIFFERENCES, EURO_PAGES, IBM_037 } from './code-page-tables.js';

/** The EBCDIC byte that stands for a line feed, in hexadecimal. The other one is then NEL, U+0085. */
export type Newline = '15' | '25';

/** What a page holds beyond Latin-1, which is carried in Latin-1 characters that stand in for it. */
interface Extension {
  /** Undefined if the bytes are no text. */
  widen(latin1: string): string | undefined;
  /** A character that the page lacks comes out above U+00FF. */
  narrow(text: string): string;
}

const EURO: Extension = {
  widen: (latin1) => (latin1.includes('¤') ? latin1.replaceAll('¤', '€') : latin1),
  narrow: (text) => text.replace(/[¤€]/g, (sign) => (sign === '€' ? '¤' : '€')),
};

const NOT_ASCII = /[\u0080-\uffff]/;
const UTF_8: Extension = {
  widen(latin1) {
    if (!NOT_ASCII.test(latin1)) return latin1;
    const bytes = Buffer.from(latin1, 'latin1');
    return isUtf8(bytes) ? bytes.toString() : undefined;
  },
  narrow: (text) => (NOT_ASCII.test(text) && !/\p{Cs}/u.test(text) ? Buffer.from(text).toString('latin1') : text),
};

/** A reordering of the 256 Latin-1 characters, so any bytes survive a trip through a string. */
export class CodePage {
  readonly name: string;
  readonly isEbcdic: boolean;
  readonly toLatin1: Uint8Array;
  readonly fromLatin1 = new Uint8Array(256);
  readonly extension: Extension | undefined;
  readonly space: number;
  readonly lineFeed: number;

  constructor(name: string, toLatin1: Uint8Array, extension?: Extension) {
    this.name = name;
    this.toLatin1 = toLatin1;
    this.extension = extension;
    for (const [byte, code] of toLatin1.entries()) this.fromLatin1[code] = byte;
    this.space = this.byteOf(' ');
    this.lineFeed = this.byteOf('\n');
    this.isEbcdic = this.space === 0x40;
  }

  /** The byte for a Latin-1 character. */
  byteOf(character: string): number {
    return this.fromLatin1[character.charCodeAt(0)] as number;
  }

  decode(bytes: Uint8Array, start = 0, end = bytes.length): string {
    const latin1 = this.readLatin1(bytes, start, end);
    return this.extension ? (this.extension.widen(latin1) ?? Buffer.from(latin1, 'latin1').toString()) : latin1;
  }

  /** Throws a `BadRecordError` for a character that the page lacks. */
  encode(text: string): Buffer {
    const latin1 = this.extension?.narrow(text) ?? text;
    const bytes = Buffer.allocUnsafe(latin1.length);
    if (this.writeLatin1(latin1, bytes, 0)) return bytes;
    throw new BadRecordError(recordMessages.unmappable(this.firstUnmappable(text), this.name));
  }

  readLatin1(bytes: Uint8Array, start: number, end: number): string {
    const { toLatin1 } = this;
    const latin1 = Buffer.allocUnsafe(end - start);
    for (let at = start; at < end; at++) latin1[at - start] = toLatin1[bytes[at] as number] as number;
    return latin1.toString('latin1');
  }

  /** False if a character is beyond Latin-1. */
  writeLatin1(latin1: string, bytes: Uint8Array, start: number): boolean {
    const { fromLatin1 } = this;
    for (let index = 0; index < latin1.length; index++) {
      const code = latin1.charCodeAt(index);
      if (code > 0xff) return false;
      bytes[start + index] = fromLatin1[code] as number;
    }
    return true;
  }

  firstUnmappable(text: string): string {
    return [...text].find((character) => (this.extension?.narrow(character) ?? character) >= '\u0100') ?? '';
  }
}

export const CODE_PAGE_NAMES: readonly string[] = [
  ...[...DIFFERENCES.keys(), ...EURO_PAGES.keys()].map((number) => `${number}`.padStart(3, '0')),
  'ascii',
  'utf-8',
];

const pages = new Map<string, CodePage>();

/** Takes 037, 37, cp037, IBM-037 and the like. The line feed defaults to X'15' in 1047, as on z/OS, and else to X'25'. */
export function findCodePage(name: string | number, newline?: Newline): CodePage | undefined {
  const spelling = `${name}`.trim().toLowerCase();
  const key = `${spelling} ${newline}`;
  const page = pages.get(key) ?? build(spelling, newline);
  if (page) pages.set(key, page);
  return page;
}

/** As `findCodePage`, but an unknown name is an error. */
export function codePage(name: string | number, newline?: Newline): CodePage {
  const page = findCodePage(name, newline);
  if (page) return page;
  throw new InvalidInputError(recordMessages.unknownCodePage(`${name}`, CODE_PAGE_NAMES));
}

function build(spelling: string, newline: Newline | undefined): CodePage | undefined {
  const identity = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const digits = /^(?:cp|ibm|ccsid|ebcdic)?[-_ ]?(\d{2,5})$/.exec(spelling)?.[1];
  const number = spelling === 'ebcdic' ? 37 : Number(digits);
  if (number === 819 || /^((us-)?ascii|latin-?1|iso-?8859-1)$/.test(spelling)) return new CodePage('ascii', identity);
  if (number === 1208 || /^utf-?8$/.test(spelling)) return new CodePage('utf-8', identity, UTF_8);

  const differences = DIFFERENCES.get(EURO_PAGES.get(number) ?? number);
  if (differences === undefined) return undefined;
  const table = Uint8Array.from(Buffer.from(IBM_037, 'hex'));
  for (const entry of differences.match(/\S+/g) ?? [])
    table[Number.parseInt(entry.slice(0, 2), 16)] = entry.charCodeAt(2);
  if ((newline ?? (number === 1047 ? '15' : '25')) === '15') [table[0x15], table[0x25]] = [0x0a, 0x85];
  return new CodePage(`${number}`.padStart(3, '0'), table, EURO_PAGES.has(number) ? EURO : undefined);
}
