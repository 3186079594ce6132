export { Decimal, type DecimalLike } from './records/decimal.js';
export type { Rounding } from './records/rounding.js';
