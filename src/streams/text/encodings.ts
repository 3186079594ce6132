import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import type { Settings } from '../../job/settings.js';
import { type CodePage, findCodePage, type Newline } from '../../records/code-pages.js';

/**
 * Lines are found in a block's `frame`, which has one character for each unit, so that offsets in it are offsets in
 * the file. Most lines are just a slice of it; only those with a `special` character are decoded from their bytes.
 */
export interface TextEncoding {
  readonly name: string;
  readonly unitBytes: 1 | 2;
  frame(block: Buffer): string;
  /** A global pattern, or undefined for a block that is known to have no match. */
  special(block: Buffer): RegExp | undefined;
  /** Undefined when the bytes are not valid. */
  decode(bytes: Buffer): string | undefined;
  /** Undefined when the encoding lacks a character. */
  encode(text: string): Uint8Array | undefined;
}

const BEYOND_ASCII = /[\x80-\xff]/g;
const SURROGATE = /[\ud800-\udfff]/g;
export const LONE_SURROGATE = /\p{Surrogate}/u;

const extendsAscii = {
  unitBytes: 1,
  frame: (block: Buffer) => block.toString('latin1'),
  special: (block: Buffer) => (isAscii(block) ? undefined : BEYOND_ASCII),
} as const;

export const UTF_8: TextEncoding = {
  ...extendsAscii,
  name: 'utf-8',
  decode(bytes) {
    const text = bytes.toString('utf8');
    return text.includes('\ufffd') && !isUtf8(bytes) ? undefined : text;
  },
  encode(text) {
    const bytes = Buffer.from(text);
    return bytes.length > text.length && LONE_SURROGATE.test(text) ? undefined : bytes;
  },
};

function utf16(name: string, reorder: (bytes: Buffer) => Buffer): TextEncoding {
  const frame = (block: Buffer) => reorder(block.subarray(0, block.length & ~1)).toString('utf16le');
  const wellFormed = (text: string) => (LONE_SURROGATE.test(text) ? undefined : text);
  return {
    name,
    unitBytes: 2,
    frame,
    special: () => SURROGATE,
    decode: (bytes) => wellFormed(frame(bytes)),
    encode: (text) => (wellFormed(text) === undefined ? undefined : reorder(Buffer.from(text, 'utf16le'))),
  };
}

export const UTF_16LE = utf16('utf-16le', (bytes) => bytes);
export const UTF_16BE = utf16('utf-16be', (bytes) => Buffer.from(bytes).swap16());

/** Unless one is declared, both of EBCDIC's newline bytes end a line. */
function ebcdic(page: CodePage, newline: Newline | undefined): TextEncoding {
  const frame = (block: Buffer) => (newline ? page.decode(block) : page.decode(block).replaceAll('\x85', '\n'));
  return {
    name: `IBM-${page.name}`,
    unitBytes: 1,
    frame,
    special: () => undefined,
    decode: frame,
    encode(text) {
      const latin1 = page.extension?.narrow(text) ?? text;
      const bytes = Buffer.allocUnsafe(latin1.length);
      return page.writeLatin1(latin1, bytes, 0) ? bytes : undefined;
    },
  };
}

function fromIconv(name: string): TextEncoding | undefined {
  const iconv: typeof Iconv = createRequire(import.meta.url)('iconv-lite');
  const probe = 'a+,"\r\n';
  if (!iconv.encodingExists(name) || iconv.encode(probe, name).toString('latin1') !== probe) return undefined;
  return {
    ...extendsAscii,
    name,
    decode(bytes) {
      const text = iconv.decode(bytes, name);
      return text.includes('\ufffd') ? undefined : text;
    },
    encode(text) {
      const bytes = iconv.encode(text, name);
      return iconv.decode(bytes, name) === text && !text.includes('\ufffd') ? bytes : undefined;
    },
  };
}

export function findEncoding(spelling: string, newline?: Newline): TextEncoding | undefined {
  // Java also knows ISO-8859-1 as 8859_1.
  const name = spelling
    .trim()
    .toLowerCase()
    .replace(/^8859_/, 'iso-8859-');
  const unicode = [UTF_8, UTF_16LE, UTF_16BE].find((known) => known.name === name.replace(/^utf[-_]?/, 'utf-'));
  if (unicode || isEitherUtf16(name)) return unicode ?? UTF_16LE;
  const page = findCodePage(name, newline);
  return page?.isEbcdic ? ebcdic(page, newline) : fromIconv(name);
}

/** A reader takes the byte order from the file. A writer chooses little-endian, and writes a byte-order mark. */
export function isEitherUtf16(name: string | undefined): boolean {
  return /^\s*utf[-_]?16\s*$/i.test(name ?? '');
}

export function declaredEncoding(settings: Settings): TextEncoding | undefined {
  const name = settings.optional('encoding');
  const encoding = name === undefined ? undefined : findEncoding(name, settings.choice('newline', ['15', '25']));
  if (name === undefined || encoding) return encoding;
  throw settings.invalid('encoding', 'an encoding such as utf-8, utf-16le, windows-1252, shift_jis or IBM-1047');
}
