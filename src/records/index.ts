export { Decimal, type DecimalLike } from './decimal.js';
export type { Rounding } from './rounding.js';
