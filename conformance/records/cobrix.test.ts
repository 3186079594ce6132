import { expect, test } from 'vitest';
import { bytesOf, codePage } from '../../src/records/index.js';
import { decodeCase, published, restyle, without } from './published.js';

/** Cobrix shows what is not printable ASCII as spaces, and trims both ends. */
const asCobrix = (record) => restyle(record, (text) => text.replace(/[^ -~]/g, ' ').trim());

test('195 fields of every type', () => {
  const { records, bytes, encoded } = decodeCase('cobrix-type-variety', { float: 'ieee' });
  const single = (record) => ({ ...record, FLOAT_01: Math.fround(Number(record.FLOAT_01.slice(1))) });
  expect(records).toHaveLength(30);
  expect(records.map(asCobrix).map(single)).toEqual(published('cobrix-type-variety', 'expected.jsonl').map(single));
  expect(encoded.equals(bytes)).toBe(true);
});

test('OCCURS DEPENDING ON in fixed records', () => {
  const { records, bytes, encoded } = decodeCase('cobrix-odo-fixed');
  const textViews = ['COMPANY_ID_STR', 'ACCOUNT_TYPE_X'];
  expect(without(records.map(asCobrix), textViews)).toEqual(
    without(published('cobrix-odo-fixed', 'expected.jsonl'), textViews),
  );
  expect(encoded.equals(bytes)).toBe(true);
});

test('nested OCCURS DEPENDING ON with no framing', () => {
  const { records, bytes, encoded } = decodeCase('cobrix-nested-odo', { codepage: 'ascii', recfm: 'unframed' });
  expect(records.map((record) => ({ RECORD: asCobrix(record) }))).toEqual(
    published('cobrix-nested-odo', 'expected.jsonl'),
  );
  expect(encoded.equals(bytes)).toBe(true);
});

test('three kinds of record in a fixed file', () => {
  const typeFields = { 'SEGMENT-ID': { C: 'COMPANY', P: 'PERSON', B: 'PO-BOX' } };
  const { records, bytes, encoded } = decodeCase('cobrix-fixed-segments', { typeFields });
  expect(records.map(asCobrix)).toEqual(published('cobrix-fixed-segments', 'expected.json'));
  expect(encoded.equals(bytes)).toBe(true);
});

test.each([
  ['data-be.dat', 'exclusive'],
  ['data-le.dat', 'little-endian-exclusive'],
])('variable records in %s', (data, rdw) => {
  const typeFields = {
    'SEGMENT-ID': { C: 'STATIC-DETAILS', P: 'CONTACTS' },
    'TAXPAYER-TYPE': { A: 'TAXPAYER-STR', N: 'TAXPAYER-NUM' },
  };
  const { records, bytes, encoded } = decodeCase('cobrix-rdw-redefines', { recfm: 'V', rdw, typeFields }, data);
  const expected = without(published('cobrix-rdw-redefines', 'expected.jsonl'), ['File_Id', 'Record_Id', 'Seg_Id0']);
  for (const taxpayer of expected.flatMap((record) => record.STATIC_DETAILS?.TAXPAYER ?? [])) {
    delete taxpayer[taxpayer.TAXPAYER_TYPE === 'A' ? 'TAXPAYER_NUM' : 'TAXPAYER_STR'];
  }

  expect(records).toHaveLength(1000);
  const sample = records
    .slice(0, 60)
    .map((record) => asCobrix({ Record_Byte_Length: bytesOf(record)?.length, ...record }));
  expect(sample).toEqual(expected);
  expect(encoded.equals(bytes)).toBe(true);
  expect(() => decodeCase('cobrix-rdw-redefines', { recfm: 'V' }, data)).toThrow(`--rdw ${rdw},`);
});

test.each(['273', '500', '1140', '1141', '1148'])('arbitrary bytes in code page %s', (codepage) => {
  const { records, bytes, encoded } = decodeCase('cobrix-code-pages', { codepage });
  // C1 controls that Cobrix shows as spaces. X'1A' is one of them, though the notes of the case leave it out.
  const blanked = codePage(codepage).decode(
    Buffer.from('040608090a14171a1b202122232428292a2b2c30313334353638393a3b3eff', 'hex'),
  );
  const shown = (character) =>
    ({ '\r': '\n', '\n': '\r' })[character] ?? (blanked.includes(character) ? ' ' : character);
  const untrimmed = (record) => ({
    ...record,
    CURRENCY: record.CURRENCY.padEnd(3),
    SIGNATURE: record.SIGNATURE.padEnd(8),
    'COMPANY-NAME-NP': record['COMPANY-NAME-NP'].padEnd(15),
    'COMPANY-ID': record['COMPANY-ID'].padEnd(10),
  });

  expect(records).toHaveLength(1000);
  const sample = records
    .slice(0, 60)
    .map((record) => restyle(untrimmed(record), (text) => [...text].map(shown).join('')));
  expect(sample).toEqual(published('cobrix-code-pages', `expected-cp${codepage}.jsonl`));
  expect(encoded.equals(bytes)).toBe(true);
});
