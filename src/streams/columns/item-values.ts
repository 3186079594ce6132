import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, BatchError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { Decimal } from '../../records/decimal.js';

export type Fields = Readonly<Record<string, unknown>>;

export function hasFields(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false;
  return !(value instanceof Decimal || value instanceof Date || value instanceof Uint8Array);
}

/** The text of a single value, or undefined for one that has none: an object, NaN, an invalid date. */
export function plainText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? `${value}` : undefined;
  if (value instanceof Decimal || typeof value === 'bigint' || typeof value === 'boolean') return value.toString();
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString();
  return value instanceof Uint8Array ? Buffer.from(value).toString('hex') : undefined;
}

/** A field of an item, by its name or by a path such as `payment.amount`. */
export function fieldOf(item: unknown, name: string): unknown {
  if (!hasFields(item)) return undefined;
  if (name in item) return item[name];
  const dot = name.indexOf('.');
  return dot === -1 ? undefined : fieldOf(item[name.slice(0, dot)], name.slice(dot + 1));
}

/** As `fieldOf`, but a field that is not there is a fault of the job. `holder` is what a message calls the item. */
export function requiredField(item: unknown, field: string, holder: string): unknown {
  const value = fieldOf(item, field);
  if (value !== undefined) return value;
  const suggestion = didYouMean(field, hasFields(item) ? Object.keys(item) : []);
  throw new BatchError(fileMessages.noSuchField(holder, field, suggestion));
}

/** A field's value as a term of a control total. */
export function toAmount(value: unknown, field: string, place: string): Decimal | null {
  if (value instanceof Decimal) return value;
  const text = value == null ? '' : plainText(value)?.trim();
  if (text === '') return null;
  if (text && /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d{1,2})?$/i.test(text)) return Decimal.from(text);
  throw new BadRecordError(fileMessages.badValue(place, field, value, 'a number'));
}

/** The value of a summed field in an item that is being written to `path`. */
export function amountOf(item: unknown, field: string, path: string): Decimal | null {
  const place = `an item for ${path}`;
  return toAmount(requiredField(item, field, place), field, place);
}
