// ibm_db passes numbers as doubles and cannot bind a bigint, so whatever must stay exact travels as text.
import type { SqlValue } from '../../job/data-source.js';
import { Decimal } from '../../records/decimal.js';
import { quoteName } from '../names.js';
import { dateOrBytes, narrowInteger, unstorable, type ValuePlace } from '../values.js';
import type { DriverColumn, Parameter } from './ibm-db.js';

const LONGEST_VARCHAR_BYTES = 32_672;
const [NUMERIC, DECIMAL, BIGINT, DECFLOAT] = [2, 3, -5, -360];

export function toParameter(value: SqlValue, place: ValuePlace): Parameter {
  if (value === null) return null;
  if (typeof value === 'string') {
    // The driver would store it, and cut it there when it is read.
    if (value.includes('\0')) throw unstorable('a text with a NUL', place, '22021');
    return Buffer.byteLength(value) > LONGEST_VARCHAR_BYTES ? { DataType: 'CLOB', Data: value } : value;
  }
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) throw unstorable(value, place);
    return value === (value | 0) ? value : String(value);
  }
  if (typeof value === 'bigint' || value instanceof Decimal) return value.toString();
  if (typeof value === 'boolean') return value ? 1 : 0;
  const other = dateOrBytes(value, place);
  if (typeof other === 'string') return other.replace('T', ' ').slice(0, -1);
  // An empty Buffer has no address, which the driver takes for a missing value.
  return { DataType: 'BLOB', Data: other.length === 0 ? '' : other };
}

const isDecimal = ({ SQL_DESC_CONSIZE_TYPE: type }: DriverColumn) =>
  type === NUMERIC || type === DECIMAL || type === DECFLOAT;

/** A double gives back any decimal of up to 15 digits, once it is known where the point is. */
export function hasLostDigits(column: DriverColumn, value: unknown): boolean {
  if (typeof value !== 'number' || !isDecimal(column)) return false;
  return column.SQL_DESC_CONSIZE_TYPE === DECFLOAT || Math.abs(value) >= 10 ** (15 - column.SQL_DESC_SCALE);
}

/** The same rows in the same order, with each decimal as text. */
export function withDecimalsAsText(sql: string, columns: readonly DriverColumn[]): string {
  const names = columns.map((_, index) => quoteName(`C${index}`));
  const selected = columns.map((column, index) =>
    isDecimal(column) ? `CAST(${names[index]} AS VARCHAR(64))` : names[index],
  );
  return `SELECT ${selected.join(', ')} FROM (${sql}\n) AS exact (${names.join(', ')}) ORDER BY ORDER OF exact`;
}

export function fromColumn(column: DriverColumn, value: unknown): unknown {
  if (value === null) return null;
  if (column.SQL_DESC_CONSIZE_TYPE === BIGINT) return narrowInteger(BigInt(value as string));
  if (!isDecimal(column)) return value;
  if (typeof value === 'number') return Decimal.from(value.toFixed(column.SQL_DESC_SCALE));
  // A subsystem may be set up with a decimal comma. NaN and Infinity are no Decimal, and stay text.
  const text = String(value).trim().replace(',', '.');
  return /\d/.test(text) ? Decimal.from(text) : text;
}
