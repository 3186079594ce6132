import { fieldProblems } from '../reasons.js';
import type { FieldCodec, Platform } from './field-codec.js';
import { toDecimal } from './number.js';

interface FloatFormat {
  read(bytes: Buffer, at: number): number;
  /** False if the value is beyond the format's range. */
  write(bytes: Buffer, at: number, value: number): boolean;
}

/** A sign bit, a power of 16 in excess-64, and a fraction. */
function hexadecimal(size: number): FloatFormat {
  const bits = size * 8 - 8;
  return {
    read(bytes, at) {
      const head = bytes[at] as number;
      const high = bytes.readUIntBE(at + 1, 3);
      const fraction = size === 4 ? high : high * 2 ** 32 + bytes.readUInt32BE(at + 4);
      return (head & 0x80 ? -fraction : fraction) * 2 ** (4 * ((head & 0x7f) - 64) - bits) + 0;
    },
    write(bytes, at, value) {
      bytes.fill(0, at, at + size);
      if (value === 0) return true;
      // The largest fractions round up to this as doubles, and must be written back.
      if (size === 8 && Math.abs(value) === 2 ** 252) {
        bytes.fill(0xff, at, at + size)[at] = value < 0 ? 0xff : 0x7f;
        return true;
      }
      const fractionAt = (power: number) => Math.round(Math.abs(value) * 2 ** (bits - 4 * power));
      let power = Math.max(Math.floor(Math.log2(Math.abs(value)) / 4), -64);
      while (fractionAt(power) >= 2 ** bits) power++;
      const fraction = fractionAt(power);
      if (power > 63 || fraction === 0) return false;
      bytes[at] = (value < 0 ? 0x80 : 0) | (power + 64);
      bytes.writeUIntBE(size === 4 ? fraction : Math.floor(fraction / 2 ** 32), at + 1, 3);
      if (size === 8) bytes.writeUInt32BE(fraction % 2 ** 32, at + 4);
      return true;
    },
  };
}

function ieee(size: number, littleEndian: boolean): FloatFormat {
  const name = `${size === 4 ? 'Float' : 'Double'}${littleEndian ? 'LE' : 'BE'}` as const;
  const [read, write] = [`read${name}`, `write${name}`] as const;
  return {
    read: (bytes, at) => bytes[read](at),
    write(bytes, at, value) {
      bytes[write](value, at);
      const stored = bytes[read](at);
      return Number.isFinite(stored) && (stored !== 0 || value === 0);
    },
  };
}

export function floatCodec(size: number, platform: Platform): FieldCodec {
  const format = platform.float === 'hex' ? hexadecimal(size) : ieee(size, platform.littleEndian);
  const scratch = Buffer.alloc(size);
  const stored = (value: number) => (format.write(scratch, 0, value) ? format.read(scratch, 0) : Number.NaN);
  const toDouble = (value: unknown) =>
    typeof value === 'number' ? value : (toDecimal(value)?.toNumber() ?? Number.NaN);

  /** 0.1 rather than 0.10000000149011612, when both are the same four bytes. A whole number stays as it is. */
  function shortest(value: number): number {
    if (Number.isSafeInteger(value)) return value;
    for (let digits = 6; digits <= 9; digits++) {
      const candidate = Number(value.toPrecision(digits));
      if (stored(candidate) === value) return candidate;
    }
    return value;
  }

  return {
    read(bytes, at) {
      const value = format.read(bytes, at);
      return !Number.isFinite(value) ? undefined : size === 4 ? shortest(value) : value;
    },
    write(bytes, at, value) {
      const double = toDouble(value);
      if (!Number.isFinite(double)) return fieldProblems.notNumber;
      return format.write(bytes, at, double) ? undefined : fieldProblems.floatRange;
    },
    same: (value, old) =>
      typeof old === 'number' && Number.isFinite(toDouble(value)) && stored(toDouble(value)) === stored(old),
  };
}
