import { decimalMessages } from '../messages/catalogue/records.js';
import { BadRecordError, BatchError } from '../messages/errors.js';

/** What is cut off: `half` is below, at or above zero as it is less than, exactly or more than half a unit. */
interface Remainder {
  readonly negative: boolean;
  readonly half: number;
  readonly odd: boolean;
}

const movesAwayFromZero = {
  'nearest-away-from-zero': ({ half }) => half >= 0,
  'nearest-even': ({ half, odd }) => half > 0 || (half === 0 && odd),
  'nearest-toward-zero': ({ half }) => half > 0,
  'away-from-zero': () => true,
  'toward-greater': ({ negative }) => !negative,
  'toward-lesser': ({ negative }) => negative,
  truncation: () => false,
  prohibited: () => false,
} satisfies Record<string, (remainder: Remainder) => boolean>;

/** The modes of COBOL's `ROUNDED MODE IS`. A bare `ROUNDED` is `nearest-away-from-zero`. */
export type Rounding = keyof typeof movesAwayFromZero;

export function checkRounding(rounding: Rounding): void {
  if (rounding === 'nearest-away-from-zero' || Object.hasOwn(movesAwayFromZero, rounding)) return;
  throw new BatchError(decimalMessages.badRounding(JSON.stringify(rounding), Object.keys(movesAwayFromZero)));
}

/** Divides whole numbers. `scale` is only for the message when rounding is prohibited. */
export function divideRounded(dividend: bigint, divisor: bigint, rounding: Rounding, scale: number): bigint {
  const quotient = dividend / divisor;
  const rest = dividend % divisor;
  if (rest === 0n) return quotient;
  if (rounding === 'prohibited') throw new BadRecordError(decimalMessages.inexact(scale));

  const negative = dividend < 0n !== divisor < 0n;
  const beyondHalf = 2n * (rest < 0n ? -rest : rest) - (divisor < 0n ? -divisor : divisor);
  const away = movesAwayFromZero[rounding]({ negative, half: Number(beyondHalf), odd: quotient % 2n !== 0n });
  return away ? quotient + (negative ? -1n : 1n) : quotient;
}

/** The same for safe integers and a positive divisor, which bigints would make five times as slow. */
export function divideSmall(dividend: number, divisor: number, rounding: Rounding, scale: number): number {
  const rest = dividend % divisor;
  const quotient = (dividend - rest) / divisor;
  if (rest === 0) return quotient;
  if (rounding === 'prohibited') throw new BadRecordError(decimalMessages.inexact(scale));

  const negative = dividend < 0;
  const away = movesAwayFromZero[rounding]({ negative, half: 2 * Math.abs(rest) - divisor, odd: quotient % 2 !== 0 });
  return away ? quotient + (negative ? -1 : 1) : quotient;
}
