// A mainframe record for the benchmarks, and the pieces of a decoder written by hand for it.
import { codePage, Decimal } from '../dist/records/index.js';

export const LENGTH = 150;
export const LAYOUT = `
       01  PAYMENT.
           05  PAYMENT-ID    PIC X(16).
           05  ACCOUNT       PIC 9(11).
           05  KIND          PIC X(2).
           05  BRANCH        PIC S9(4) COMP.
           05  AMOUNT        PIC S9(9)V99 COMP-3.
           05  BALANCE       PIC S9(10)V99.
           05  BOOKED        PIC 9(8).
           05  PAYEE.
               10  NAME      PIC X(30).
               10  CITY      PIC X(20).
           05  REFERENCE-NO  PIC 9(9) COMP.
           05  NOTE          PIC X(25).
           05  FILLER        PIC X(14).
`;

const LATIN_1 = Buffer.from(codePage('037').decode(Uint8Array.from({ length: 256 }, (_, byte) => byte)), 'latin1');
export const scratch = Buffer.alloc(LENGTH);

/** Translates a text field into the scratch record, and gives its end without the trailing spaces. */
export function translate(bytes, offset, start, limit) {
  let end = limit;
  while (end > start && bytes[offset + end - 1] === 0x40) end--;
  for (let at = start; at < end; at++) scratch[at] = LATIN_1[bytes[offset + at]];
  return end;
}

export function zoned(bytes, start, length) {
  const last = start + length - 1;
  let value = 0;
  for (let at = start; at < last; at++) {
    const digit = bytes[at] - 0xf0;
    if (digit < 0 || digit > 9) throw new Error(`Bad digit at ${at}`);
    value = value * 10 + digit;
  }
  return signed(value, bytes[last] & 0xf, bytes[last] >> 4);
}

export function packed(bytes, start, length) {
  const last = start + length - 1;
  let value = 0;
  for (let at = start; at < last; at++) {
    const [high, low] = [bytes[at] >> 4, bytes[at] & 0xf];
    if (high > 9 || low > 9) throw new Error(`Bad digit at ${at}`);
    value = value * 100 + high * 10 + low;
  }
  return signed(value, bytes[last] >> 4, bytes[last] & 0xf);
}

function signed(value, digit, sign) {
  if (digit > 9 || sign < 0xa) throw new Error('Bad sign');
  return sign === 0xd || sign === 0xb ? 0 - (value * 10 + digit) : value * 10 + digit;
}

export function payment(n) {
  return {
    'PAYMENT-ID': `P${`${n * 7919}`.padStart(15, '0')}`,
    ACCOUNT: (n * 104_729) % 1e11,
    KIND: ['CR', 'DB', 'FE'][n % 3],
    BRANCH: n % 9000,
    AMOUNT: Decimal.fromUnits(((n * 613) % 2_000_000) - 500_000, 2),
    BALANCE: Decimal.fromUnits(((n * 48_271) % 900_000_000) - 1_000_000, 2),
    BOOKED: 20_250_101 + (n % 28),
    PAYEE: { NAME: `Müller & Söhne ${n % 997}`, CITY: ['Oslo', 'Frankfurt am Main', 'São Paulo'][n % 3] },
    'REFERENCE-NO': (n * 31) % 1e9,
    NOTE: n % 4 === 0 ? '' : `Invoice ${n}`,
  };
}
