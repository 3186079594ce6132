import { BatchError } from '../../messages/errors.js';
import { codePage } from '../code-pages.js';
import { isDecimal, type NumberType } from '../copybook/model.js';
import { Decimal, type DecimalLike, smallUnits } from '../decimal.js';
import { fieldProblems } from '../reasons.js';
import { binaryStorage, isLittleEndian } from './binary.js';
import { editedStorage } from './edited.js';
import type { FieldCodec, Platform, Storage, Units } from './field-codec.js';
import { packedStorage, signlessStorage } from './packed.js';
import { zonedStorage } from './zoned.js';

type SizedType = NumberType & { readonly size: number };

export function toDecimal(value: unknown): Decimal | undefined {
  if (value instanceof Decimal) return value;
  try {
    return Decimal.from(value as DecimalLike);
  } catch (error) {
    if (error instanceof BatchError) return undefined;
    throw error;
  }
}

export function numberCodec(type: SizedType, platform: Platform): FieldCodec {
  const storage = storageOf(type, platform);
  const places = Math.max(type.scale, 0);
  const step = 10n ** BigInt(places - type.scale);
  const [least, most] = rangeOf(type);
  const givesDecimal = isDecimal(type);
  const decimalOf = (units: Units) => Decimal.fromUnits(step === 1n ? units : BigInt(units) * step, places);

  /** Undefined if digits would be lost. */
  function unitsOf(decimal: Decimal): Units | undefined {
    const small = decimal.scale <= type.scale ? smallUnits(decimal, type.scale) : Number.NaN;
    if (!Number.isNaN(small)) return small;
    const cut = decimal.truncate(places);
    if (!cut.equals(decimal) || BigInt(cut.units) % step !== 0n) return undefined;
    return Decimal.from(BigInt(cut.units) / step).units;
  }

  return {
    read(bytes, at) {
      const units = storage.read(bytes, at);
      if (units === undefined) return undefined;
      const decimal = decimalOf(units);
      return givesDecimal ? decimal : typeof decimal.units === 'number' ? decimal.units : undefined;
    },
    write(bytes, at, value) {
      if (type.scale === 0 && Number.isSafeInteger(value) && Number(value) >= least && Number(value) <= most) {
        storage.write(bytes, at, Number(value) || 0);
        return undefined;
      }
      const decimal = value === undefined ? undefined : toDecimal(value);
      if (!decimal) return fieldProblems.notNumber;
      if (typeof value === 'number' && !Number.isSafeInteger(value) && Math.abs(value) * 10 ** places >= 1e15) {
        return fieldProblems.inexactDouble;
      }
      const units = unitsOf(decimal);
      if (units === undefined) return fieldProblems.tooPrecise(decimalOf(1).toString());
      if (units < least || units > most) return fieldProblems.outOfRange(`${decimalOf(least)}`, `${decimalOf(most)}`);
      storage.write(bytes, at, units);
      return undefined;
    },
    same: (value, old) => value != null && old != null && (toDecimal(value)?.equals(old) ?? false),
  };
}

function rangeOf(type: SizedType): [Units, Units] {
  const fillsBytes = type.kind === 'binary' && type.native;
  const beyond = fillsBytes ? 2n ** BigInt(type.size * 8 - Number(type.signed)) : 10n ** BigInt(type.digits);
  const least = !type.signed ? 0n : fillsBytes ? -beyond : 1n - beyond;
  return [Decimal.from(least).units, Decimal.from(beyond - 1n).units];
}

function storageOf(type: SizedType, platform: Platform): Storage {
  const { size } = type;
  if (type.kind === 'packed') return (type.signless ? signlessStorage : packedStorage)(type, size);
  if (type.kind === 'binary') return binaryStorage(type.signed, size, isLittleEndian(type, platform));
  if (type.national) {
    const narrow = { ...type, national: false, size: size / 2 };
    return nationalStorage(storageOf(narrow, { ...platform, page: codePage('ascii') }), narrow.size);
  }
  return type.kind === 'zoned' ? zonedStorage(type, size, platform) : editedStorage(type, size, platform.page);
}

/** The same characters as in ASCII, in UTF-16. */
function nationalStorage(ascii: Storage, length: number): Storage {
  const narrow = Buffer.alloc(length);
  return {
    read(bytes, at) {
      for (let n = 0; n < length; n++) narrow[n] = Math.min(bytes.readUInt16BE(at + 2 * n), 0xff);
      return ascii.read(narrow, 0);
    },
    write(bytes, at, units) {
      ascii.write(narrow, 0, units);
      for (const [n, code] of narrow.entries()) bytes.writeUInt16BE(code, at + 2 * n);
    },
  };
}
