import { inspect } from 'node:util';
import { decimalMessages } from '../messages/catalogue/records.js';
import { BadRecordError, BatchError } from '../messages/errors.js';
import { codeAt } from './code-at.js';
import { checkRounding, divideRounded, divideSmall, type Rounding } from './rounding.js';

export type DecimalLike = Decimal | string | number | bigint;

const MAX_DIGITS = 1000;
const SAFE = Number.MAX_SAFE_INTEGER;
const SAFE_BIG = BigInt(SAFE);
const POWERS = Array.from({ length: 16 }, (_, exponent) => Number(10n ** BigInt(exponent)));
const CENTS = Array.from({ length: 100 }, (_, cents) => `.${String(cents).padStart(2, '0')}`);
const SPELLING = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

const isSafe = (value: number) => value <= SAFE && value >= -SAFE;
const bigPower = (exponent: number) => 10n ** BigInt(exponent);
const show = (value: unknown) => inspect(value, { maxStringLength: 60, depth: 0 });

function checkScale(scale: number): void {
  if (Number.isInteger(scale) && scale >= 0 && scale <= MAX_DIGITS) return;
  throw new BatchError(decimalMessages.badScale(show(scale), MAX_DIGITS));
}

/** For hot paths whose units are known to be a safe integer other than -0, or a bigint beyond those. */
export let uncheckedDecimal: (units: number | bigint, scale: number) => Decimal;

/** An exact, immutable decimal number: `units` divided by ten to the power of `scale`. */
export class Decimal {
  // Plain properties, so that deep equality tells values apart; not frozen, which costs more than the arithmetic.

  /** The digits without the point: a number while that is exact, and a bigint beyond. */
  declare readonly units: number | bigint;
  /** The number of decimal places. */
  declare readonly scale: number;

  private constructor(units: number | bigint, scale: number) {
    this.units = units;
    this.scale = scale;
  }

  static {
    uncheckedDecimal = (units, scale) => new Decimal(units, scale);
  }

  static readonly ZERO: Decimal = Object.freeze(new Decimal(0, 0));

  /** Text keeps its decimal places. A number is taken as it prints, so 0.1 is exactly 0.1. */
  static from(value: DecimalLike): Decimal {
    if (value instanceof Decimal) return value;
    if (typeof value === 'string') return parsePlain(value) ?? parse(value);
    if (typeof value === 'bigint') return ofBig(value, 0);
    if (typeof value === 'number')
      return Number.isSafeInteger(value) ? new Decimal(value + 0, 0) : Decimal.from(`${value}`);
    // A missing value is a fault of the program or its settings, which skipping records must not hide.
    throw new (value === null ? BadRecordError : BatchError)(decimalMessages.notDecimal(show(value)));
  }

  /** `Decimal.fromUnits(1250, 2)` is 12.50. */
  static fromUnits(units: number | bigint, scale: number): Decimal {
    checkScale(scale);
    if (typeof units === 'bigint') return ofBig(units, scale);
    if (!Number.isSafeInteger(units)) throw new BatchError(decimalMessages.notDecimal(show(units)));
    return new Decimal(units + 0, scale);
  }

  plus(addend: DecimalLike): Decimal {
    const other = addend instanceof Decimal ? addend : Decimal.from(addend);
    const scale = Math.max(this.scale, other.scale);
    const sum = smallUnits(this, scale) + smallUnits(other, scale);
    return isSafe(sum) ? new Decimal(sum, scale) : ofBig(bigUnits(this, scale) + bigUnits(other, scale), scale);
  }

  minus(subtrahend: DecimalLike): Decimal {
    return this.plus(Decimal.from(subtrahend).negated());
  }

  /** Exact: the result has the decimal places of both factors. */
  times(factor: DecimalLike): Decimal {
    const other = Decimal.from(factor);
    const scale = this.scale + other.scale;
    const product = smallUnits(this, this.scale) * smallUnits(other, other.scale);
    if (isSafe(product)) return new Decimal(product + 0, scale);
    return ofBig(BigInt(this.units) * BigInt(other.units), scale);
  }

  /** The quotient to `scale` decimal places, rounded as by COBOL's `ROUNDED` unless told otherwise. */
  dividedBy(divisor: DecimalLike, scale: number, rounding: Rounding = 'nearest-away-from-zero'): Decimal {
    checkScale(scale);
    checkRounding(rounding);
    const other = Decimal.from(divisor);
    if (other.isZero()) throw new BadRecordError(decimalMessages.divisionByZero(this.toString()));
    const dividend = BigInt(this.units) * bigPower(scale + other.scale);
    return ofBig(divideRounded(dividend, BigInt(other.units) * bigPower(this.scale), rounding, scale), scale);
  }

  /** The value with exactly `scale` decimal places, rounded as by COBOL's `ROUNDED` unless told otherwise. */
  round(scale: number, rounding: Rounding = 'nearest-away-from-zero'): Decimal {
    checkScale(scale);
    checkRounding(rounding);
    if (scale === this.scale) return this;
    if (scale > this.scale) return ofBig(bigUnits(this, scale), scale);
    const divisor = POWERS[this.scale - scale];
    if (typeof this.units === 'number' && divisor)
      return new Decimal(divideSmall(this.units, divisor, rounding, scale), scale);
    return ofBig(divideRounded(BigInt(this.units), bigPower(this.scale - scale), rounding, scale), scale);
  }

  /** Drops the places after `scale`, as COBOL does without `ROUNDED`. */
  truncate(scale: number): Decimal {
    return this.round(scale, 'truncation');
  }

  negated(): Decimal {
    return this.units === 0 ? this : new Decimal(-this.units, this.scale);
  }

  abs(): Decimal {
    return this.isNegative() ? this.negated() : this;
  }

  /** Compares values, whatever their decimal places: 1.5 equals 1.50. */
  compare(value: DecimalLike): -1 | 0 | 1 {
    const other = Decimal.from(value);
    const scale = Math.max(this.scale, other.scale);
    const small = smallUnits(this, scale) - smallUnits(other, scale);
    const difference = Number.isNaN(small) ? bigUnits(this, scale) - bigUnits(other, scale) : small;
    return difference < 0 ? -1 : difference > 0 ? 1 : 0;
  }

  equals(other: DecimalLike): boolean {
    return this.compare(other) === 0;
  }

  lessThan(other: DecimalLike): boolean {
    return this.compare(other) < 0;
  }

  lessThanOrEqual(other: DecimalLike): boolean {
    return this.compare(other) <= 0;
  }

  greaterThan(other: DecimalLike): boolean {
    return this.compare(other) > 0;
  }

  greaterThanOrEqual(other: DecimalLike): boolean {
    return this.compare(other) >= 0;
  }

  isZero(): boolean {
    return this.units === 0;
  }

  isNegative(): boolean {
    return this.units < 0;
  }

  isPositive(): boolean {
    return this.units > 0;
  }

  /** The nearest double, which may not be exact. */
  toNumber(): number {
    return Number(this.toString());
  }

  /** Plain digits with all the decimal places, never an exponent. */
  toString(): string {
    const { units, scale } = this;
    if (scale === 0) return `${units}`;
    const sign = units < 0 ? '-' : '';
    if (scale === 2 && typeof units === 'number') {
      const size = Math.abs(units);
      const cents = size % 100;
      return `${sign}${(size - cents) / 100}${CENTS[cents]}`;
    }
    const digits = `${units < 0 ? -units : units}`.padStart(scale + 1, '0');
    return `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  }

  toJSON(): string {
    return this.toString();
  }

  /** Throws, so that `a + b` and `a < b` cannot silently go through a double or a string. */
  valueOf(): never {
    throw new BatchError(decimalMessages.implicitNumber(this.toString()));
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Decimal(${this.toString()})`;
  }
}

function ofBig(units: bigint, scale: number): Decimal {
  return uncheckedDecimal(units <= SAFE_BIG && units >= -SAFE_BIG ? Number(units) : units, scale);
}

/** The units at a scale no less than the value's own, or NaN if a double cannot hold them. */
export function smallUnits({ units, scale: own }: Decimal, scale: number): number {
  if (typeof units !== 'number') return Number.NaN;
  if (own === scale) return units;
  const scaled = units * (POWERS[scale - own] ?? Number.NaN);
  return isSafe(scaled) ? scaled : Number.NaN;
}

function bigUnits({ units, scale: own }: Decimal, scale: number): bigint {
  return own === scale ? BigInt(units) : BigInt(units) * bigPower(scale - own);
}

/** Nearly every amount is a few digits with a point and perhaps a minus. */
export function parsePlain(text: string): Decimal | undefined {
  const start = codeAt(text, 0) === 0x2d ? 1 : 0;
  if (text.length - start > 15) return undefined;
  let units = 0;
  let point = -1;
  for (let index = start; index < text.length; index++) {
    const digit = codeAt(text, index) - 0x30;
    if (digit >= 0 && digit <= 9) units = units * 10 + digit;
    else if (digit === -2 && point < 0) point = index;
    else return undefined;
  }
  if (text.length - start === (point < 0 ? 0 : 1)) return undefined;
  return uncheckedDecimal(start === 1 ? 0 - units : units, point < 0 ? 0 : text.length - point - 1);
}

function parse(text: string): Decimal {
  const [, sign, whole = '', fraction = '', exponent = '0'] = SPELLING.exec(text.trim()) ?? [];
  const digits = whole + fraction;
  if (digits === '') throw new BadRecordError(decimalMessages.notDecimal(show(text)));
  if (digits.length + Math.abs(Number(exponent)) > MAX_DIGITS) {
    throw new BadRecordError(decimalMessages.outOfRange(show(text), MAX_DIGITS));
  }
  const units = sign === '-' ? -BigInt(digits) : BigInt(digits);
  const scale = fraction.length - Number(exponent);
  return scale < 0 ? ofBig(units * bigPower(-scale), 0) : ofBig(units, scale);
}
