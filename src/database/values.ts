import { types } from 'node:util';
import type { SqlValue } from '../job/data-source.js';
import { databaseMessages } from '../messages/catalogue/database.js';
import { SqlError } from '../messages/errors.js';

/** A column's name, or a placeholder's index. */
export type ValuePlace = string | number;

const describe = (place: ValuePlace) => (typeof place === 'number' ? `Value ${place + 1}` : `The value for ${place}`);

export function unstorable(value: unknown, place: ValuePlace, sqlState = '22003'): SqlError {
  return new SqlError(databaseMessages.unstorableValue(describe(place), String(value)), sqlState);
}

/** Converts the kinds of value that both databases take in the same form, and refuses what is no SQL value. */
export function dateOrBytes(value: SqlValue, place: ValuePlace): string | Buffer {
  if (types.isUint8Array(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  if (types.isDate(value)) {
    if (Number.isNaN(value.getTime())) throw unstorable(value, place, '22007');
    return value.toISOString();
  }
  const kind = Array.isArray(value) ? 'an array' : typeof value === 'object' ? 'an object' : `of type ${typeof value}`;
  throw new SqlError(databaseMessages.unsupportedValue(describe(place), kind), '07006');
}

export function narrowInteger(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}
