import { randomUUID } from 'node:crypto';
import { Decimal } from '../../records/decimal.js';

/** A number with sixteen digits or more, or a three-digit exponent, may not survive in a double. */
const MAY_LOSE_DIGITS = /(?:^|[:,[])\s*-?(?:[\d.]{16}|[\d.]+[eE][-+]?\d{3})/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?/g;

/** Marks digits while they pass through the built-in JSON functions as a string. No data can know it. */
let marker: string | undefined;

function survivesAsDouble(digits: string): boolean {
  const value = Number(digits);
  if (/^-?\d+$/.test(digits)) return Number.isSafeInteger(value);
  return Number.isFinite(value) && Decimal.from(value).equals(digits);
}

/** Like `JSON.parse`, but a number that a double cannot hold becomes a bigint or, with a fraction, a `Decimal`. */
export function parseExactJson(text: string): unknown {
  const value = JSON.parse(text);
  if (!MAY_LOSE_DIGITS.test(text)) return value;
  marker ??= randomUUID();
  const mark = marker;
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') || survivesAsDouble(token) ? token : `"${mark}${token}"`,
  );
  if (marked.length === text.length) return value;
  return JSON.parse(marked, (_key, member) => {
    if (typeof member !== 'string' || !member.startsWith(mark)) return member;
    const digits = member.slice(mark.length);
    const exact = Decimal.from(digits);
    return /^-?\d+$/.test(digits) ? BigInt(exact.units) : exact;
  });
}

function carefulJson(value: unknown): string {
  marker ??= randomUUID();
  const mark = marker;
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, member) {
    const original = this[key];
    if (original instanceof Uint8Array) return Buffer.from(original).toString('hex');
    const isLost =
      typeof member === 'number' ? !Number.isFinite(member) : member instanceof Map || member instanceof Set;
    if (isLost || (member === null && original instanceof Date)) {
      throw new TypeError(`JSON has no spelling for the value of "${key}"`);
    }
    return typeof member === 'bigint' ? `${mark}${member}` : member;
  });
  return text.includes(mark) ? text.replace(new RegExp(`"${mark}(-?\\d+)"`, 'g'), '$1') : text;
}

function isPlain(value: unknown, depth: number): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object') return typeof value !== 'bigint';
  if (value === null || value instanceof Decimal) return true;
  if (depth === 0 || (value.constructor !== Object && !Array.isArray(value))) return false;
  for (const key in value) if (!isPlain((value as Record<string, unknown>)[key], depth - 1)) return false;
  return true;
}

/** Like `JSON.stringify`, but a bigint keeps its digits, bytes are hexadecimal, and NaN is an error and not null. */
export function exactJson(value: unknown): string {
  return isPlain(value, 8) ? JSON.stringify(value) : carefulJson(value);
}
