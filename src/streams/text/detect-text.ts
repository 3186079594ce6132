import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';
import type { InputFile } from '../files/input-file.js';
import { type TextEncoding, UTF_8, UTF_16BE, UTF_16LE } from './encodings.js';

const SAMPLE_BYTES = 64 * 1024;

const NOT_TEXT = [
  ['504b0304', 'a zip archive or an Excel workbook'],
  ['d0cf11e0', 'an Excel workbook'],
  ['1f8b08', 'compressed with gzip'],
  ['255044462d', 'a PDF document'],
  ['fffe0000', 'UTF-32'],
  ['0000feff', 'UTF-32'],
] as const;

const BYTE_ORDER_MARKS = [
  ['efbbbf', UTF_8],
  ['fffe', UTF_16LE],
  ['feff', UTF_16BE],
] as const;

/** What the first bytes give away. A file that starts as ASCII keeps the question open. */
export function sniffEncoding(input: InputFile): { encoding: TextEncoding | undefined; markBytes: number } {
  const head = input.peek(0, 1024);
  const magic = head.toString('hex', 0, 8);
  const foreign = NOT_TEXT.find(([start]) => magic.startsWith(start));
  if (foreign) throw new FileError(fileMessages.notText(input.path, foreign[1]));
  const marked = BYTE_ORDER_MARKS.find(([mark]) => magic.startsWith(mark));
  if (marked) return { encoding: marked[1], markBytes: marked[0].length / 2 };

  // Latin text in UTF-16 has a zero in every other byte.
  const zerosAt = (parity: number) => head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  const isUtf16 = Math.max(even, odd) > head.length / 5 && Math.min(even, odd) * 5 < Math.max(even, odd);
  return { encoding: isUtf16 ? (odd > even ? UTF_16LE : UTF_16BE) : undefined, markBytes: 0 };
}

/** Whether lines end with a carriage return alone. In any other file, a lone one is data. */
export function endsLinesWithCr(input: InputFile, encoding: TextEncoding): boolean {
  const text = encoding.frame(input.peek(0, SAMPLE_BYTES));
  const count = (pattern: RegExp) => text.match(pattern)?.length ?? 0;
  const loneReturns = count(text.length * encoding.unitBytes < input.size ? /\r[^\n]/g : /\r(?!\n)/g);
  return loneReturns > 0 && /^[^\r\n]*\r+[^\r\n]|^[^\r\n]*\r$/.test(text) && loneReturns >= count(/\n/g);
}
