import type { PackedType } from '../copybook/model.js';
import type { Storage } from './field-codec.js';
import { type DigitTables, digitOrNaN, digitText, signOfNibble, tableOf, unitsOfDigits } from './zoned.js';

/** Here `digit` gives the two digits of a byte. */
export const PACKED_TABLES: DigitTables = {
  digit: tableOf((byte) => digitOrNaN(byte >> 4) * 10 + digitOrNaN(byte & 0xf)),
  lastDigit: tableOf((byte) => digitOrNaN(byte >> 4)),
  sign: tableOf((byte) => signOfNibble(byte & 0xf)),
};

export function packedStorage({ digits, signed }: PackedType, size: number): Storage {
  // With an even number of digits, the first half byte is unused and must be zero.
  const valid = new RegExp(`^${digits % 2 === 0 ? '0' : ''}\\d{${digits}}[${signed ? 'a-f' : 'acef'}]$`);
  return {
    read(bytes, at) {
      const hex = bytes.toString('hex', at, at + size);
      return valid.test(hex) ? unitsOfDigits(hex.slice(-digits - 1, -1), /[bd]$/.test(hex)) : undefined;
    },
    write(bytes, at, units) {
      const text = digitText(units, size * 2 - 1);
      const sign = !signed ? 0xf : units < 0 ? 0xd : 0xc;
      for (let n = 0; n < size; n++) {
        const low = n === size - 1 ? sign : text.charCodeAt(2 * n + 1) & 0xf;
        bytes[at + n] = ((text.charCodeAt(2 * n) & 0xf) << 4) | low;
      }
    },
  };
}

export function signlessStorage({ digits }: PackedType, size: number): Storage {
  const valid = new RegExp(`^0?\\d{${digits}}$`);
  return {
    read(bytes, at) {
      const hex = bytes.toString('hex', at, at + size);
      return valid.test(hex) ? unitsOfDigits(hex, false) : undefined;
    },
    write: (bytes, at, units) => void bytes.write(digitText(units, size * 2), at, 'hex'),
  };
}
