// A file's bytes outrank its declaration: a transfer to or from z/OS converts the one and leaves the other.
import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as IconvLite from 'iconv-lite';
import { xmlMessages } from '../../messages/catalogue/job.js';
import type { Message } from '../../messages/message.js';
import { CODE_PAGE_NAMES, type CodePage, codePage, findCodePage } from '../../records/code-pages.js';
import { locator, XmlFault } from './xml-fault.js';

export interface DecodedXml {
  readonly text: string;
  /** Set when the file could be read in more than one way. */
  readonly doubt?: Message;
}

const iconv = (): typeof IconvLite => createRequire(import.meta.url)('iconv-lite');

/** How a file begins, in hexadecimal: a byte-order mark, or an ASCII character. */
const UNICODE_STARTS: readonly [RegExp, string][] = [
  [/^(fffe|..00)0000/, 'UTF-32LE'],
  [/^0000(feff|00)/, 'UTF-32BE'],
  [/^(fffe|..00)/, 'UTF-16LE'],
  [/^(feff|00)/, 'UTF-16BE'],
  [/^efbbbf/, 'UTF-8'],
];

/** White space, then `<`. */
const EBCDIC_START = /^(40|15|25|0d|05)*4c/;

export function decodeXml(source: Uint8Array, file: string): DecodedXml {
  const bytes = Buffer.from(source.buffer, source.byteOffset, source.length);
  const start = bytes.toString('hex', 0, 1024);
  const unicode = UNICODE_STARTS.find(([pattern]) => pattern.test(start))?.[1];
  if (unicode) return { text: decodeAs(unicode, bytes, file) };
  if (EBCDIC_START.test(start) && !isUtf8(bytes)) return decodeEbcdic(bytes, file);

  const declared = declaredEncoding(bytes.toString('latin1', 0, 1024));
  const isStale = !declared || /^(utf|ucs)/i.test(declared) || findCodePage(declared)?.isEbcdic;
  if (isStale || isAscii(bytes)) return { text: decodeAs('UTF-8', bytes, file) };
  if (!iconv().encodingExists(declared)) throw unknownEncoding(declared, file);
  const doubt = isUtf8(bytes) ? xmlMessages.looksLikeUtf8(declared) : undefined;
  return { text: decodeAs(declared, bytes, file), doubt };
}

function declaredEncoding(start: string): string | undefined {
  return /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/.exec(start)?.[1];
}

function unknownEncoding(name: string, file: string): XmlFault {
  return new XmlFault(xmlMessages.unknownEncoding(name), { file, line: 1, column: 1 });
}

/** Bytes that are not valid are refused, unless they lie in a comment, where they change nothing. */
function decodeAs(encoding: string, bytes: Buffer, file: string): string {
  if (encoding === 'UTF-8' && isUtf8(bytes)) return bytes.toString();
  const text = iconv().decode(bytes, encoding);
  for (const { 0: found, index } of text.matchAll(/<!--.*?(?:-->|$)|\ufffd/gs)) {
    if (found === '\ufffd') throw new XmlFault(xmlMessages.badBytes(encoding), locator(text, file)(index));
  }
  return text;
}

/** Either of EBCDIC's two line ends will do. */
const readIn = (page: CodePage, bytes: Buffer): string => page.decode(bytes).replaceAll('\u0085', '\n');

function decodeEbcdic(bytes: Buffer, file: string): DecodedXml {
  const declared = declaredEncoding(readIn(codePage(1047), bytes.subarray(0, 1024)));
  const page = declared ? findCodePage(declared) : undefined;
  if (page?.isEbcdic) return { text: readIn(page, bytes) };
  if (declared && !iconv().encodingExists(declared)) throw unknownEncoding(declared, file);
  return guessEbcdic(bytes);
}

/** The pages differ in just the characters that expressions and comments use, so these usually show which it is. */
function guessEbcdic(bytes: Buffer): DecodedXml {
  const withoutEuro = CODE_PAGE_NAMES.filter((name) => Number(name) < 1140);
  const readings = [...new Set(['1047', '037', ...withoutEuro])].map((name) => {
    const text = readIn(codePage(name), bytes);
    return { name, text, markup: text.match(/#\{\w+\['|<!--/g)?.length ?? 0 };
  });
  const most = Math.max(...readings.map(({ markup }) => markup));
  const likely = readings.filter(({ markup }) => markup === most);
  const isPlain = (text: string) => !/[\u0080-\uffff]/.test(text);
  const { name = '', text = '' } = likely.slice(0, 2).find((reading) => isPlain(reading.text)) ?? likely[0] ?? {};
  const isCertain = likely.every((reading) => reading.text === text);
  return { text, doubt: isCertain ? undefined : xmlMessages.guessedCodePage(name) };
}
