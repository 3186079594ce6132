// The compiled decoder against one written by hand for a single layout. Both check every digit and sign, trim text
// and give the same objects. Only the compiled one also keeps each record's bytes, for encoding.
import { deepStrictEqual } from 'node:assert';
import { codePage, Decimal, fieldsOf, parseCopybook, recordFormat } from '../../dist/records/index.js';
import { compare } from '../compare.mjs';

export const target = 0.9;

const LENGTH = 150;
const copybook = parseCopybook(`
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
`);

const LATIN_1 = Buffer.from(codePage('037').decode(Uint8Array.from({ length: 256 }, (_, byte) => byte)), 'latin1');
const scratch = Buffer.alloc(LENGTH);

/** Translates a text field into the scratch record, and gives its end without the trailing spaces. */
function translate(bytes, offset, start, limit) {
  let end = limit;
  while (end > start && bytes[offset + end - 1] === 0x40) end--;
  for (let at = start; at < end; at++) scratch[at] = LATIN_1[bytes[offset + at]];
  return end;
}

function zoned(bytes, start, length) {
  const last = start + length - 1;
  let value = 0;
  for (let at = start; at < last; at++) {
    const digit = bytes[at] - 0xf0;
    if (digit < 0 || digit > 9) throw new Error(`Bad digit at ${at}`);
    value = value * 10 + digit;
  }
  return signed(value, bytes[last] & 0xf, bytes[last] >> 4);
}

function packed(bytes, start, length) {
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

// One string for the record, sliced into fields, which is faster than a string made for each.
function decodeByHand(bytes, offset) {
  const idEnd = translate(bytes, offset, 0, 16);
  const kindEnd = translate(bytes, offset, 27, 29);
  const nameEnd = translate(bytes, offset, 57, 87);
  const cityEnd = translate(bytes, offset, 87, 107);
  const noteEnd = translate(bytes, offset, 111, 136);
  const text = scratch.latin1Slice(0, noteEnd);
  return {
    'PAYMENT-ID': text.slice(0, idEnd),
    ACCOUNT: zoned(bytes, offset + 16, 11),
    KIND: text.slice(27, kindEnd),
    BRANCH: bytes.readInt16BE(offset + 29),
    AMOUNT: Decimal.fromUnits(packed(bytes, offset + 31, 6), 2),
    BALANCE: Decimal.fromUnits(zoned(bytes, offset + 37, 12), 2),
    BOOKED: zoned(bytes, offset + 49, 8),
    PAYEE: { NAME: text.slice(57, nameEnd), CITY: text.slice(87, cityEnd) },
    'REFERENCE-NO': bytes.readUInt32BE(offset + 107),
    NOTE: text.slice(111, noteEnd),
  };
}

function payment(n) {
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

export async function measure({ quick }) {
  const format = recordFormat({ copybook });
  const count = 20_000;
  const file = format.encodeAll(Array.from({ length: count }, (_, n) => payment(n)));
  const compiled = (bytes, offset) => format.decode(bytes, offset, LENGTH);
  for (let at = 0; at < file.length; at += 97 * LENGTH)
    deepStrictEqual(fieldsOf(compiled(file, at)), decodeByHand(file, at));

  // Records are kept for a while, as in a chunk, so that neither decoder's work can be optimised away.
  const chunk = new Array(1024);
  const passes = quick ? 3 : 15;
  const rateOf = (decode) => () => {
    const start = performance.now();
    for (let pass = 0; pass < passes; pass++)
      for (let n = 0; n < count; n++) chunk[n & 1023] = decode(file, n * LENGTH);
    return (passes * count * 1000) / (performance.now() - start);
  };
  const [subject, baseline] = [rateOf(compiled), rateOf(decodeByHand)];
  subject();
  baseline();
  return compare({ subject, baseline, rounds: quick ? 7 : 11, unit: 'records a second' });
}
