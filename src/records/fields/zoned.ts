import type { CodePage } from '../code-pages.js';
import type { ZonedType } from '../copybook/model.js';
import type { Platform, Storage, Units } from './field-codec.js';

/** Indexed by byte, with NaN for a byte that is not allowed, so that one test after the sum finds any bad byte. */
export interface DigitTables {
  readonly digit: Float64Array;
  /** The digit of the byte that carries the sign. */
  readonly lastDigit: Float64Array;
  /** 1 or -1. */
  readonly sign: Float64Array;
}

export const tableOf = (entry: (byte: number) => number): Float64Array =>
  Float64Array.from({ length: 256 }, (_, byte) => entry(byte));
export const digitOrNaN = (digit: number): number => (digit >= 0 && digit <= 9 ? digit : Number.NaN);
export const signOfNibble = (nibble: number): number =>
  nibble < 0xa ? Number.NaN : nibble === 0xb || nibble === 0xd ? -1 : 1;

const POSITIVE = '{ABCDEFGHI';
const NEGATIVE = '}JKLMNOPQR';
const NATIVE_NEGATIVE = 'pqrstuvwxy';
const asciiPlace = (byte: number) =>
  `0123456789${POSITIVE}${NEGATIVE}${NATIVE_NEGATIVE}`.indexOf(String.fromCharCode(byte));

const EBCDIC: DigitTables = {
  digit: tableOf((byte) => digitOrNaN(byte - 0xf0)),
  lastDigit: tableOf((byte) => digitOrNaN(byte & 0xf)),
  sign: tableOf((byte) => signOfNibble(byte >> 4)),
};
const ASCII: DigitTables = {
  digit: tableOf((byte) => digitOrNaN(byte - 0x30)),
  lastDigit: tableOf((byte) => digitOrNaN(asciiPlace(byte) % 10)),
  sign: tableOf((byte) => (asciiPlace(byte) < 20 ? 1 : -1)),
};

export const zonedTables = (page: CodePage): DigitTables => (page.isEbcdic ? EBCDIC : ASCII);

/** The digits of a value without its sign, with zeros in front. */
export const digitText = (units: Units, width: number): string => `${units < 0 ? -units : units}`.padStart(width, '0');

export function unitsOfDigits(digits: string, negative: boolean): Units {
  const size = digits.length > 15 ? BigInt(digits) : Number(digits);
  return negative && size > 0 ? -size : size;
}

function overpunches({ page, nativeOverpunch }: Platform): [positive: number[], negative: number[]] {
  const zone = (first: number) => Array.from({ length: 10 }, (_, digit) => first + digit);
  if (page.isEbcdic) return [zone(0xc0), zone(0xd0)];
  return nativeOverpunch ? [zone(0x30), zone(0x70)] : [[...Buffer.from(POSITIVE)], [...Buffer.from(NEGATIVE)]];
}

export function zonedStorage(type: ZonedType, size: number, platform: Platform): Storage {
  const { page } = platform;
  const { digits, signed, point, blankWhenZero } = type;
  const { leading, separate } = type.sign;
  const tables = zonedTables(page);
  const [positives, negatives] = overpunches(platform);
  const [zero, plus, minus, period] = [...page.encode('0+-.')] as [number, number, number, number];
  const first = Number(separate && leading);
  const places = Array.from({ length: digits }, (_, n) => first + n + Number(point !== undefined && n >= point));
  const signAt = separate ? (leading ? 0 : size - 1) : (places.at(leading ? 0 : -1) as number);

  return {
    read(bytes, at) {
      if (blankWhenZero && bytes.subarray(at, at + size).every((byte) => byte === page.space)) return 0;
      const mark = bytes[at + signAt] as number;
      const sign = !separate ? tables.sign[mark] : mark === minus ? -1 : mark === plus ? 1 : Number.NaN;
      if (sign !== 1 && !(sign === -1 && signed)) return undefined;
      if (point !== undefined && bytes[at + first + point] !== period) return undefined;
      let text = '';
      for (const place of places) {
        const digit = (place === signAt ? tables.lastDigit : tables.digit)[bytes[at + place] as number];
        if (Number.isNaN(digit)) return undefined;
        text += digit;
      }
      return unitsOfDigits(text, sign < 0);
    },
    write(bytes, at, units) {
      if (blankWhenZero && units === 0) {
        bytes.fill(page.space, at, at + size);
        return;
      }
      const text = digitText(units, digits);
      for (let n = 0; n < digits; n++) bytes[at + (places[n] as number)] = zero + text.charCodeAt(n) - 0x30;
      if (point !== undefined) bytes[at + first + point] = period;
      if (separate) bytes[at + signAt] = units < 0 ? minus : plus;
      else if (signed)
        bytes[at + signAt] = (units < 0 ? negatives : positives)[(bytes[at + signAt] as number) - zero] as number;
    },
  };
}
