// The compiled decoder against one written by hand for a single layout. Both check every digit and sign, trim text
// and give the same objects. Only the compiled one also keeps each record's bytes, for encoding.
import { deepStrictEqual } from 'node:assert';
import { Decimal, fieldsOf, parseCopybook, recordFormat } from '../../dist/records/index.js';
import { compare } from '../compare.mjs';
import { LAYOUT, LENGTH, packed, payment, scratch, translate, zoned } from '../payments.mjs';

export const target = 0.9;
export const compares = 'The compiled decoder, against one written by hand for that layout';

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

export async function measure({ quick }) {
  const format = recordFormat({ copybook: parseCopybook(LAYOUT) });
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
