import type { SqlValue } from '../../job/data-source.js';
import { databaseMessages } from '../../messages/catalogue/database.js';
import { SqlError } from '../../messages/errors.js';
import { Decimal } from '../../records/decimal.js';
import type { TableColumn } from '../table-columns.js';
import { dateOrBytes, narrowInteger, unstorable, type ValuePlace } from '../values.js';

const DOUBLE_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: DOUBLE_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`));
const NUMBER_TEXT = /^\s*[+-]?(\d+\.?\d*|\.\d+)\s*$/;

const fitsInteger = (value: bigint) => BigInt.asIntN(64, value) === value;

export function toBound(value: SqlValue, place: ValuePlace): unknown {
  if (typeof value === 'string' || value === null) return value;
  if (typeof value === 'number') {
    // The driver binds every number as a double, and NaN as NULL.
    if (Number.isNaN(value)) throw unstorable(value, place);
    return Number.isSafeInteger(value) ? BigInt(value) : value;
  }
  if (value instanceof Decimal) return value.toString();
  if (typeof value === 'boolean') return value ? 1n : 0n;
  if (typeof value !== 'bigint') return dateOrBytes(value, place);
  return fitsInteger(value) ? value : value.toString();
}

/** SQLite's rules, with INTEGER counted as NUMERIC, which stores the same. */
export function affinityOf(declaredType: string): 'numeric' | 'real' | 'other' {
  if (/INT/i.test(declaredType)) return 'numeric';
  if (/CHAR|CLOB|TEXT|BLOB|^$/i.test(declaredType)) return 'other';
  return /REAL|FLOA|DOUB/i.test(declaredType) ? 'real' : 'numeric';
}

/** Whether a bound value spells a number with more digits than a double keeps. */
export function isWideNumber(bound: unknown): bound is string {
  return (
    typeof bound === 'string' &&
    bound.length > DOUBLE_DIGITS &&
    NUMBER_TEXT.test(bound) &&
    bound.replace(/\D/g, '').replace(/^0+|0+$/g, '').length > DOUBLE_DIGITS
  );
}

/** `toBound` for a known column, which refuses a number that the column would round. */
export function toStored(value: SqlValue, column: TableColumn, affinity: ReturnType<typeof affinityOf>): unknown {
  if (affinity === 'other' && typeof value === 'string') return value;
  // A numeric column makes an integer of a whole double by itself, which saves a bigint.
  if (affinity !== 'other' && typeof value === 'number' && !Number.isNaN(value)) return value;
  if (affinity !== 'other' && value instanceof Decimal) {
    // One exact division gives the double that SQLite would make of the text, at a fraction of the cost.
    const { units, scale } = value;
    const power = POWERS_OF_TEN[scale];
    if (power && typeof units === 'number' && Math.abs(units) < 10 ** DOUBLE_DIGITS) return units / power;
  }
  const bound = toBound(value, column.name);
  if (affinity === 'other' || typeof bound !== 'string' || bound.length <= DOUBLE_DIGITS) return bound;
  const whole = affinity === 'numeric' && /^\s*([+-]?\d+)(\.0*)?\s*$/.exec(bound)?.[1];
  if (whole && fitsInteger(BigInt(whole))) return BigInt(whole);
  // Whoever puts text in a REAL column has asked for a double.
  if (!isWideNumber(bound) || (affinity === 'real' && typeof value === 'string')) return bound;
  throw new SqlError(databaseMessages.wouldRound(bound, column.name, column.type), '22003');
}

export type ColumnReader = (stored: unknown) => unknown;

const readPlain: ColumnReader = (stored) => (typeof stored === 'bigint' ? narrowInteger(stored) : stored);

export function readerFor(declaredType: string | null): ColumnReader {
  const declared = /^(?:DECIMAL_TEXT|DECIMAL|DEC|NUMERIC)\s*(\(\s*\d+\s*(?:,\s*(\d+)\s*)?\))?$/i.exec(
    declaredType ?? '',
  );
  if (!declared) return readPlain;
  const scale = declared[1] === undefined ? undefined : Number(declared[2] ?? 0);
  return (stored) => {
    const value = storedDecimal(stored, scale);
    if (!value) return stored;
    return scale !== undefined && value.scale < scale ? value.round(scale) : value;
  };
}

/** Undoes the division of `toStored`, which spares nearly every amount a trip through text. */
function shortDecimal(stored: unknown, scale: number): Decimal | undefined {
  const power = POWERS_OF_TEN[scale];
  if (!power || (typeof stored !== 'number' && typeof stored !== 'bigint')) return undefined;
  const value = Number(stored);
  const units = Math.round(value * power);
  return Math.abs(units) < 10 ** DOUBLE_DIGITS && units / power === value ? Decimal.fromUnits(units, scale) : undefined;
}

function storedDecimal(stored: unknown, scale: number | undefined): Decimal | undefined {
  const short = scale === undefined ? undefined : shortDecimal(stored, scale);
  if (short) return short;
  if (typeof stored === 'bigint') return Decimal.from(stored);
  if (typeof stored === 'string') return NUMBER_TEXT.test(stored) ? Decimal.from(stored) : undefined;
  if (typeof stored !== 'number' || !Number.isFinite(stored)) return undefined;
  const value = Decimal.from(stored);
  if (typeof value.units === 'number' && Math.abs(value.units) < 1e13) return value;
  // So many digits are the noise of SQL's own arithmetic on doubles: 0.1 + 0.2.
  return scale === undefined ? Decimal.from(Number(stored.toPrecision(DOUBLE_DIGITS))) : value.round(scale);
}
