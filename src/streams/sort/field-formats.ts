// Each format turns a field into a key: bytes whose plain order is the order of the field's values.
import type { CodePage } from '../../records/code-pages.js';
import { signOfNibble, zonedTables } from '../../records/fields/zoned.js';

export interface SortField {
  /** From 0. */
  readonly offset: number;
  readonly length: number;
  readonly format: FormatName;
}

/** Gives false if the field is no value of its format. */
export type KeyWriter = (record: Uint8Array, key: Uint8Array, at: number) => boolean;

/** Writes a digit in each byte of `digits`, and gives 1, -1, or NaN for a bad field. */
type DigitReader = (record: Uint8Array, digits: Uint8Array, at: number) => number;

const zoned =
  (signFirst: boolean) =>
  ({ offset, length }: SortField, page: CodePage): DigitReader => {
    const { digit, lastDigit, sign } = zonedTables(page);
    const signed = signFirst ? 0 : length - 1;
    return (record, digits, at) => {
      let sum = 0;
      for (let index = 0; index < length; index++) {
        const byte = record[offset + index] as number;
        const value = byte === page.space ? 0 : ((index === signed ? lastDigit : digit)[byte] as number);
        digits[at + index] = value;
        sum += value;
      }
      const signByte = record[offset + signed] as number;
      return Number.isNaN(sum) ? sum : signByte === page.space ? 1 : (sign[signByte] as number);
    };
  };

function packed({ offset, length }: SortField): DigitReader {
  return (record, digits, at) => {
    for (let index = 0; index < 2 * length - 1; index++) {
      const byte = record[offset + (index >> 1)] as number;
      const digit = index % 2 === 0 ? byte >> 4 : byte & 0xf;
      if (digit > 9) return Number.NaN;
      digits[at + index] = digit;
    }
    return signOfNibble((record[offset + length - 1] as number) & 0xf);
  };
}

/** For numbers written as text. `parse` gives the digits and whether the number is negative. */
const spelled =
  (parse: (text: string) => readonly [digits: string | undefined, negative: boolean]) =>
  ({ offset, length }: SortField, page: CodePage): DigitReader =>
  (record, digits, at) => {
    const [found, negative] = parse(page.readLatin1(record, offset, offset + length));
    if (found === undefined) return Number.NaN;
    const padded = found.padStart(length, '0');
    for (let index = 0; index < length; index++) digits[at + index] = padded.charCodeAt(index) & 0xf;
    return negative ? -1 : 1;
  };

const DECIMAL_FORMATS = {
  ZD: zoned(false),
  CLO: zoned(true),
  PD: packed,
  CSL: spelled((text) => [/^[-+ ] *(\d*)$/.exec(text)?.[1], text.startsWith('-')]),
  CST: spelled((text) => [/^ *(\d*)[-+ ]$/.exec(text)?.[1], text.endsWith('-')]),
  FS: spelled((text) => [/^ *[-+]?(\d*)$/.exec(text)?.[1], text.includes('-')]),
  UFF: spelled((text) => [text.replace(/\D/g, ''), false]),
  SFF: spelled((text) => [text.replace(/\D/g, ''), /[-)]/.test(text)]),
};

type DecimalFormat = keyof typeof DECIMAL_FORMATS;
export type FormatName = DecimalFormat | 'CH' | 'AC' | 'BI' | 'FI' | 'SS';

export const FORMAT_NAMES: ReadonlyMap<string, FormatName> = new Map([
  ...(['CH', 'AC', 'BI', 'FI', 'SS', ...Object.keys(DECIMAL_FORMATS)] as FormatName[]).map(
    (name) => [name, name] as const,
  ),
  ...Object.entries({ CTO: 'ZD', OT: 'ZD', OL: 'CLO', LS: 'CSL', TS: 'CST', CSF: 'FS' } as const),
]);

const isDecimal = (format: FormatName): format is DecimalFormat => format in DECIMAL_FORMATS;

export const isNumeric = ({ format }: SortField): boolean => isDecimal(format) || format === 'FI' || format === 'BI';

export const describeField = ({ offset, length, format }: SortField): string => `${offset + 1},${length},${format}`;

export function keyLength({ format, length }: SortField): number {
  return format === 'PD' ? 2 * length : isDecimal(format) ? length + 1 : length;
}

export function keyWriter(field: SortField, page: CodePage): KeyWriter {
  const { offset, length, format } = field;
  if (isDecimal(format)) return decimalKeyWriter(DECIMAL_FORMATS[format](field, page), keyLength(field));
  const order = format === 'AC' ? page.toLatin1 : Uint8Array.from({ length: 256 }, (_, byte) => byte);
  return (record, key, at) => {
    for (let index = 0; index < length; index++) key[at + index] = order[record[offset + index] as number] as number;
    if (format === 'FI') key[at] = (key[at] as number) ^ 0x80;
    return true;
  };
}

/** A sign byte, then the digits, turned round if the number is below zero. Minus zero is zero. */
function decimalKeyWriter(readDigits: DigitReader, length: number): KeyWriter {
  return (record, key, at) => {
    const sign = readDigits(record, key, at + 1);
    const negative = sign < 0 && key.subarray(at + 1, at + length).some((digit) => digit > 0);
    key[at] = negative ? 0 : 1;
    if (negative) for (let index = at + 1; index < at + length; index++) key[index] = 9 - (key[index] as number);
    return !Number.isNaN(sign);
  };
}

/** The number that a numeric field's key stands for. */
export function numberOfKey({ format }: SortField, key: Buffer): number | bigint {
  if (!isDecimal(format)) {
    const unsigned = BigInt(`0x${key.toString('hex')}`);
    return format === 'BI' ? unsigned : unsigned - (1n << BigInt(8 * key.length - 1));
  }
  const negative = key[0] === 0;
  let digits = negative ? '-' : '';
  for (let index = 1; index < key.length; index++) digits += negative ? 9 - (key[index] as number) : key[index];
  return key.length > 15 ? BigInt(digits) : Number(digits);
}
