// The TOD clock counts 4096 to the microsecond, from 1900.
const MICROS_BEFORE_1970 = 2_208_988_800_000_000n;

export const todOf = (micros: number): bigint => BigInt(Math.round(micros)) << 12n;

export const microsOf = (tod: bigint): number => Number(tod >> 12n);

/** As STCK gives it, so it wraps in 2042. */
export const stckOf = (unixMs: number): bigint =>
  BigInt.asUintN(64, todOf(unixMs * 1000) + (MICROS_BEFORE_1970 << 12n));
