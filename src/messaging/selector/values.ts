import type { BrokerMessage } from '../broker.js';

/** `undefined` is SQL's NULL, and the third truth value. Exact numbers are bigints. */
export type Value = string | bigint | number | boolean | undefined;
export type Truth = boolean | undefined;
export type Selectable = Pick<BrokerMessage, 'properties' | 'correlationId' | 'priority'>;

export const DEFAULT_PRIORITY = 4;

/** A header that a message has no field for, such as JMSType, is looked for among its properties. */
export function valueNamed(message: Selectable, name: string): Value {
  if (name === 'JMSPriority') return BigInt(message.priority ?? DEFAULT_PRIORITY);
  if (name === 'JMSCorrelationID') return message.correlationId;
  if (!Object.hasOwn(message.properties, name)) return name === 'JMSDeliveryMode' ? 'PERSISTENT' : undefined;
  const value = message.properties[name];
  return typeof value === 'number' && Number.isSafeInteger(value) ? BigInt(value) : value;
}

const isNumeric = (value: Value) => typeof value === 'bigint' || typeof value === 'number';

export const truthOf = (value: Value): Truth => (typeof value === 'boolean' ? value : undefined);
export const not = (truth: Truth): Truth => (truth === undefined ? undefined : !truth);
export const and = (a: Truth, b: Truth): Truth => (a === false || b === false ? false : a && b);
export const or = (a: Truth, b: Truth): Truth => not(and(not(a), not(b)));

type Numeric = bigint | number;
export const comparisons = {
  '=': (a: Numeric, b: Numeric) => a >= b && a <= b,
  '<>': (a: Numeric, b: Numeric) => !(a >= b && a <= b),
  '<': (a: Numeric, b: Numeric) => a < b,
  '<=': (a: Numeric, b: Numeric) => a <= b,
  '>': (a: Numeric, b: Numeric) => a > b,
  '>=': (a: Numeric, b: Numeric) => a >= b,
};

/** Values of unlike types are never converted: every comparison of them is false. */
export function compare(operator: keyof typeof comparisons, a: Value, b: Value): Truth {
  if (a === undefined || b === undefined) return undefined;
  if (isNumeric(a) && isNumeric(b)) return comparisons[operator](a, b);
  return typeof a === typeof b && operator === (a === b ? '=' : '<>');
}

const arithmetic = {
  '+': { exact: (a: bigint, b: bigint) => a + b, approximate: (a: number, b: number) => a + b },
  '-': { exact: (a: bigint, b: bigint) => a - b, approximate: (a: number, b: number) => a - b },
  '*': { exact: (a: bigint, b: bigint) => a * b, approximate: (a: number, b: number) => a * b },
  '/': { exact: (a: bigint, b: bigint) => a / b, approximate: (a: number, b: number) => a / b },
};
export type ArithmeticOperator = keyof typeof arithmetic;

/** Java's arithmetic on longs and doubles. What Java would refuse is NULL. */
export function calculate(operator: ArithmeticOperator, a: Value, b: Value): Value {
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  if (typeof a === 'number' || typeof b === 'number') return arithmetic[operator].approximate(Number(a), Number(b));
  return operator === '/' && b === 0n ? undefined : BigInt.asIntN(64, arithmetic[operator].exact(a, b));
}
