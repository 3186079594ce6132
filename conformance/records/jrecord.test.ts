import { expect, test } from 'vitest';
import { Decimal } from '../../src/records/index.js';
import { decodeCase, published, restyle } from './published.js';

const total = (amounts) => `${amounts.reduce((sum, amount) => sum.plus(amount), Decimal.ZERO)}`;

test('signed packed sales with no 01 level', () => {
  const { records, bytes, encoded } = decodeCase('jrecord-sales-comp3');
  expect([{ DTAR020: restyle(records) }]).toEqual(published('jrecord-sales-comp3', 'expected.json'));
  expect(total(records.map((record) => record['DTAR020-SALE-PRICE']))).toBe('2996.75');
  expect(encoded.equals(bytes)).toBe(true);
});

test.each(['V', 'VB'])('a z/OS variable file read as %s', (recfm) => {
  const { records } = decodeCase('jrecord-vb-odo', { recfm });
  const [{ CUSTOMER_DATA: expected }] = published('jrecord-vb-odo', 'expected.json');
  for (const customer of expected) customer.TRANSACTIONS.TRANSACTION ??= [];
  expect(restyle(records)).toEqual(expected);
  const transactions = records.flatMap((record) => record.TRANSACTIONS.TRANSACTION);
  expect(total(transactions.map((each) => each['TRANSACTION-AMOUNT']))).toBe('44280.34');
});

test('the variable file is rebuilt from its records, and from their JSON alone', () => {
  const { format, records, bytes, encoded } = decodeCase('jrecord-vb-odo', { recfm: 'V' });
  expect(encoded.equals(bytes)).toBe(true);
  expect(format.encodeAll(JSON.parse(JSON.stringify(records))).equals(bytes)).toBe(true);
});
