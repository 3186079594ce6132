import { expect, test } from 'vitest';
import { Decimal, fieldsOf } from '../../src/records/index.js';
import { decodeCase } from './published.js';

test.each([
  ['dailytran', 'CVTRA06Y', 300, 'lf'],
  ['acctdata', 'CVACT01Y', 50, 'lf'],
  ['cardxref', 'CVACT03Y', 50, 'lf'],
  ['tcatbal', 'CVTRA01Y', 50, 'crlf'],
])('%s in EBCDIC equals its ASCII twin', (name, copybook, count, lineEnd) => {
  const ebcdic = decodeCase('carddemo', {}, `${name}.ebcdic`, `${copybook}.cpy`);
  const ascii = decodeCase('carddemo', { codepage: 'ascii', recfm: 'text', lineEnd }, `${name}.txt`, `${copybook}.cpy`);
  const expected = ascii.records.map(fieldsOf);
  if (name === 'acctdata') Object.assign(expected[48], { 'ACCT-ADDR-ZIP': 'ZEROAPR' });

  expect(ebcdic.records).toHaveLength(count);
  expect(ebcdic.records.map(fieldsOf)).toEqual(expected);
  expect(ebcdic.encoded.equals(ebcdic.bytes)).toBe(true);
  // The last line of tcatbal.txt has no carriage return.
  expect(ascii.encoded.toString('latin1').trimEnd()).toBe(ascii.bytes.toString('latin1').trimEnd());
});

test('the daily transactions add up to the total that the COBOL program reads', () => {
  const amounts = decodeCase('carddemo', {}, 'dailytran.ebcdic', 'CVTRA06Y.cpy').records.map((record) =>
    Decimal.from(record['DALYTRAN-AMT']),
  );
  expect(amounts.filter((amount) => amount.isNegative())).toHaveLength(50);
  expect(`${amounts.reduce((sum, amount) => sum.plus(amount))}`).toBe('104801.54');
});

test('a posted transaction has the layout of a daily one', () => {
  const values = (copybook) =>
    decodeCase('carddemo', {}, 'dailytran.ebcdic', copybook).records.map((record) => Object.values(record));
  expect(values('CVTRA05Y.cpy')).toEqual(values('CVTRA06Y.cpy'));
});
