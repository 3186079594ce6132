import { message } from '../message.js';

export const decimalMessages = {
  notDecimal: message(
    'ZBT1001E',
    (shown: string) =>
      `${shown} is not a decimal number. Write digits with an optional sign and point, as in -1234.50.`,
  ),
  outOfRange: message(
    'ZBT1002E',
    (shown: string, limit: number) => `${shown} is too long for a Decimal, which is read from at most ${limit} digits.`,
  ),
  divisionByZero: message('ZBT1003E', (dividend: string) => `${dividend} cannot be divided by zero.`),
  inexact: message(
    'ZBT1004E',
    (scale: number) => `The result needs more than ${scale} decimal places, and rounding is prohibited.`,
  ),
  badScale: message(
    'ZBT1005E',
    (shown: string, limit: number) => `The number of decimal places is ${shown}, but must be from 0 to ${limit}.`,
  ),
  badRounding: message(
    'ZBT1006E',
    (shown: string, known: readonly string[]) => `${shown} is not a rounding mode. There are: ${known.join(', ')}.`,
  ),
  implicitNumber: message(
    'ZBT1007E',
    (value: string) =>
      `The Decimal ${value} was used with an operator such as + or <, which would lose digits. ` +
      'Use plus, minus, times, dividedBy or compare; toString() gives text and toNumber() a double.',
  ),
};
