import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';
import { Decimal } from '../../records/decimal.js';
import type { ControlKind } from './formats.js';

/** The number of records between header and trailer, and the sums of some of their fields. */
export interface Totals {
  readonly count: number;
  readonly sums: ReadonlyMap<string, Decimal>;
}

/** `{count}`, `{count+2}` for a count that takes in the header and trailer, or `{sum(FIELD)}`. */
export type Total = { readonly extra: number } | { readonly field: string };

/** A total as a header or trailer record states it. */
export interface Claim {
  readonly total: Total;
  readonly value: Decimal;
}

export const NO_TOTALS: Totals = { count: 0, sums: new Map() };

/** `text` is what stands between the braces. */
export function parseTotal(text: string): Total | undefined {
  const [matched, extra, field] = /^(?:count(?:\+(\d))?|sum\((.+)\))$/.exec(text) ?? [];
  if (matched === undefined) return undefined;
  return field === undefined ? { extra: Number(extra ?? 0) } : { field: field.trim() };
}

export function summedFieldsOf(totals: readonly Total[]): string[] {
  return [...new Set(totals.flatMap((total) => ('field' in total ? [total.field] : [])))];
}

export function figureOf(total: Total, { count, sums }: Totals): Decimal {
  return 'field' in total ? (sums.get(total.field) ?? Decimal.ZERO) : Decimal.from(count + total.extra);
}

export function sumOf<Item>(items: readonly Item[], amount: (item: Item) => Decimal | null): Decimal {
  let sum = Decimal.ZERO;
  for (const item of items) sum = sum.plus(amount(item) ?? Decimal.ZERO);
  return sum;
}

export function addTotals(a: Totals, b: Totals): Totals {
  const count = a.count + b.count;
  if (b.sums.size === 0) return { count, sums: a.sums };
  const sums = new Map(a.sums);
  for (const [field, sum] of b.sums) sums.set(field, sum.plus(sums.get(field) ?? Decimal.ZERO));
  return { count, sums };
}

export function verifyClaims(path: string, kind: ControlKind, claims: readonly Claim[], found: Totals): void {
  for (const { total, value } of claims) {
    const actual = figureOf(total, found);
    if (actual.equals(value)) continue;
    const what = 'field' in total ? `the sum of ${total.field}` : 'the record count';
    throw new FileError(fileMessages.totalDiffers(path, kind, what, `${value}`, `${actual}`));
  }
}
