import type { SqlValue } from '../../job/data-source.js';
import { Decimal } from '../../records/decimal.js';
import { dateOrBytes, narrowInteger, unstorable, type ValuePlace } from '../values.js';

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

type Parser = (text: string) => unknown;

const PARSERS: Readonly<Record<number, Parser>> = {
  16: (boolean) => boolean === 't',
  17: (bytea) => Buffer.from(bytea.slice(2), 'hex'),
  20: (int8) => (int8.length < 16 ? Number(int8) : narrowInteger(BigInt(int8))),
  21: Number,
  23: Number,
  26: Number,
  700: Number,
  701: Number,
  // NaN, Infinity and numbers of over a thousand digits are no Decimal, and stay text.
  1700: (numeric) => (/^[-\d.]{1,1000}$/.test(numeric) ? Decimal.from(numeric) : numeric),
};

/** Other types stay text, which loses nothing and can be bound again. */
export const parserFor = (typeId: number): Parser | undefined => PARSERS[typeId];
