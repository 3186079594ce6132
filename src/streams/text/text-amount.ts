import type { Settings } from '../../job/settings.js';
import type { Decimal } from '../../records/decimal.js';
import { parseNumber } from '../columns/numbers.js';

/** A line of text has no named fields, so a sum names character positions: `{sum(11-20)}`. */
export function positionsIn(settings: Settings, fields: readonly string[]): Map<string, readonly [number, number]> {
  return new Map(
    fields.map((field) => {
      const [first = 0, last = 0] = /^(\d+)-(\d+)$/.exec(field)?.slice(1).map(Number) ?? [];
      if (first >= 1 && last >= first) return [field, [first - 1, last]];
      const property = settings.optional('trailerRecord')?.includes(field) ? 'trailerRecord' : 'headerRecord';
      throw settings.invalid(property, 'text in which a sum names character positions, as {sum(11-20)} does');
    }),
  );
}

/** Throws an `UnreadableValue` for text that is no number. */
export function amountAt(line: string, positions: readonly [number, number] | undefined): Decimal | null {
  const text = line.slice(positions?.[0], positions?.[1]).trim();
  return text === '' ? null : parseNumber(text, { decimalMark: 'assumed-point' });
}
