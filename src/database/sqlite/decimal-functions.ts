import type { Database } from 'better-sqlite3';
import { Decimal, type DecimalLike } from '../../records/decimal.js';

type Argument = DecimalLike | null;
const OPTIONS = { deterministic: true, safeIntegers: true };

/** SQLite's own arithmetic goes through doubles. These give exact text, and NULL for a NULL argument. */
export function addDecimalFunctions(handle: Database): void {
  const define = (name: string, compute: (left: Decimal, right: DecimalLike) => Decimal | bigint) =>
    handle.function(name, OPTIONS, (left: Argument, right: Argument) => {
      if (left === null || right === null) return null;
      const result = compute(Decimal.from(left), right);
      return typeof result === 'bigint' ? result : result.toString();
    });
  define('decimal_add', (left, right) => left.plus(right));
  define('decimal_sub', (left, right) => left.minus(right));
  define('decimal_mul', (left, right) => left.times(right));
  define('decimal_cmp', (left, right) => BigInt(left.compare(right)));
  define('decimal_round', (value, places) => value.round(Number(places)));
  define('decimal_trunc', (value, places) => value.truncate(Number(places)));
  handle.function('decimal_div', OPTIONS, (left: Argument, right: Argument, places: Argument) =>
    left === null || right === null || places === null
      ? null
      : Decimal.from(left).dividedBy(right, Number(places)).toString(),
  );
  handle.aggregate<Argument>('decimal_sum', {
    ...OPTIONS,
    start: null,
    step: (total, next: Argument) => (next === null ? total : Decimal.from(total ?? 0).plus(next)),
    result: (total) => total?.toString() ?? null,
  });
}
