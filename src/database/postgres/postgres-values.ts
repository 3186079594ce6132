import type { SqlValue } from '../../job/data-source.js';
import { Decimal } from '../../records/decimal.js';
import { dateOrBytes, narrowInteger, unstorable, type ValuePlace } from '../values.js';
import type { RowCursor } from './row-cursor.js';

/** A value in PostgreSQL's text format. */
export function toText(value: SqlValue, place: ValuePlace): string | null {
  if (typeof value === 'string' || value === null) return value;
  if (typeof value === 'number' && Number.isNaN(value)) throw unstorable(value, place);
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal) return value.toString();
  // These suit a boolean column and an integer one alike, as they do on SQLite.
  if (typeof value === 'boolean') return value ? '1' : '0';
  const other = dateOrBytes(value, place);
  return typeof other === 'string' ? other : `\\x${other.toString('hex')}`;
}

const NEEDS_ESCAPE = /["\\]/;

/** One column of `rows` as an array literal. */
export function toArrayText(rows: readonly (readonly SqlValue[])[], index: number, place: ValuePlace): string {
  const elements = rows.map((row) => {
    const text = toText(row[index], place);
    if (text === null) return 'NULL';
    return `"${NEEDS_ESCAPE.test(text) ? text.replace(/["\\]/g, '\\$&') : text}"`;
  });
  return `{${elements.join(',')}}`;
}

type FieldReader = (cursor: RowCursor) => unknown;

const largeInteger = (text: string) => narrowInteger(BigInt(text));
/** NaN, Infinity and numbers of over a thousand digits are no Decimal, and stay text. */
const largeDecimal = (text: string) => (/^[-\d.]{1,1000}$/.test(text) ? Decimal.from(text) : text);

const readText: FieldReader = (cursor) => (cursor.next() ? cursor.text() : null);
const readFloat: FieldReader = (cursor) => (cursor.next() ? Number(cursor.text()) : null);
const readInteger: FieldReader = (cursor) =>
  cursor.next() ? (cursor.smallInteger() ?? largeInteger(cursor.text())) : null;

const READERS: Readonly<Record<number, FieldReader>> = {
  16: (boolean) => (boolean.next() ? boolean.text() === 't' : null),
  17: (bytea) => (bytea.next() ? Buffer.from(bytea.text().slice(2), 'hex') : null),
  20: readInteger,
  21: readInteger,
  23: readInteger,
  26: readInteger,
  700: readFloat,
  701: readFloat,
  1700: (numeric) => (numeric.next() ? (numeric.smallDecimal() ?? largeDecimal(numeric.text())) : null),
};

/** Other types stay text, which loses nothing and can be bound again. */
export const readerFor = (typeId: number): FieldReader => READERS[typeId] ?? readText;
