import { expect, test } from 'vitest';
import { csvReader } from '../../../src/streams/csv/csv-reader.js';
import { fatal, readContent } from '../../support/file-streams.js';

async function column(type: string, values: string[], properties = {}, delimiter = ';') {
  const content = [`id${delimiter}x`, ...values.map((value) => `1${delimiter}"${value}"`), ''].join('\n');
  const rows = await readContent(csvReader, content, { types: `x:${type}`, ...properties });
  return rows.map((row) => (typeof row === 'string' ? row : type === 'decimal' && row.x ? `${row.x}` : row.x));
}

test.each([
  ['1234.50', '1234.50'],
  ['1234,50', '1234.50'],
  ['1,234.50', '1234.50'],
  ['1.234,50', '1234.50'],
  ['1\u00a0234,50', '1234.50'],
  ["1'234.50", '1234.50'],
  ['1,234,567', '1234567'],
  ['12,34,567.5', '1234567.5'],
  ['0,125', '0.125'],
  ['(12.05)', '-12.05'],
  ['12.05-', '-12.05'],
  ['\u221212.05', '-12.05'],
  ['-$12.05', '-12.05'],
  ['12,05 €', '12.05'],
  ['+.5', '0.5'],
  ['1.2345E+03', '1234.5'],
  ['１２.５', '12.5'],
  ['1234567890123456789012345678.901', '1234567890123456789012345678.901'],
  [' ', null],
])('the decimal %s is %s', async (text, expected) => {
  expect(await column('decimal', [text])).toEqual([expected]);
});

test.each(['n/a', 'NaN', '#DIV/0!', '1,23,4', '12 kg', '1.2.3', '--1', '(-1)', '5%', '10²', '-', '.', '1 2', '1e999'])(
  '%s is no number',
  async (text) => {
    expect(await column('decimal', [text])).toEqual([expect.stringMatching(/line 2 .* which is not a number/)]);
  },
);

test('a mark before three digits needs other values or an option to settle it', async () => {
  await expect(column('decimal', ['1.234'])).rejects.toSatisfy(fatal('ambiguous.* Set decimalMark'));
  await expect(column('decimal', ['1,234'], {}, ',')).rejects.toSatisfy(fatal('ambiguous'));
  await expect(column('decimal', ['1,234', '1,5', '1.5'])).rejects.toSatisfy(fatal('ambiguous'));
  expect(await column('decimal', ['1.234'], {}, ',')).toEqual(['1.234']);
  expect(await column('decimal', ['1.234', '1,5'])).toEqual(['1234', '1.5']);
  expect(await column('decimal', ['1,234', '1.5'])).toEqual(['1234', '1.5']);
  expect(await column('decimal', ['1,234', '1.5'], { decimalMark: ',' })).toEqual([
    '1.234',
    expect.stringContaining('not a number with "," as decimal mark'),
  ]);
});

test('whole numbers lose no digits', async () => {
  expect(await column('integer', ['007', '-0', '12.0', '1.5', '9007199254740993', '1.23457E+15'])).toEqual([
    7,
    0,
    12,
    expect.stringContaining('not a whole number'),
    expect.stringContaining('use bigint or decimal'),
    expect.stringContaining('with all its digits'),
  ]);
  expect(await column('bigint', ['9007199254740993'])).toEqual([9007199254740993n]);
});

test('booleans are read in any case', async () => {
  expect(await column('boolean', ['TRUE', 'n', 'maybe'])).toEqual([true, false, expect.stringContaining('not true')]);
});

test.each([
  '2024-01-31',
  '2024/1/31',
  '20240131',
  '31/01/2024',
  '1/31/2024 0:00',
  '31.01.2024',
  '31 Jan 2024',
  '31-JAN-2024',
  'January 31st, 2024',
  '2024-01-31T00:00:00',
])('%s is a date', async (text) => {
  expect(await column('date', [text])).toEqual(['2024-01-31']);
});

test.each(['2023-02-29', '1900-02-29', '2024-13-01', '31/01/24', '45322', '2024-01-31 23:00', '1 Foo 2024'])(
  '%s is no date',
  async (text) => {
    expect(await column('date', [text])).toEqual([expect.stringContaining('which is not a date')]);
  },
);

test('day and month are told apart by other values or an option, and never guessed', async () => {
  await expect(column('date', ['01/02/2024'])).rejects.toSatisfy(
    fatal('as 2024-02-01 or as 2024-01-02. Set dateOrder'),
  );
  expect(await column('date', ['01/02/2024', '13/02/2024'])).toEqual(['2024-02-01', '2024-02-13']);
  expect(await column('date', ['01/02/2024', '02/29/2024'])).toEqual(['2024-01-02', '2024-02-29']);
  expect(await column('date', ['01/02/2024', '13/02/2024'], { dateOrder: 'mdy' })).toEqual([
    '2024-01-02',
    expect.stringContaining('with the month first'),
  ]);
});

test('an amount that a spreadsheet has rounded is refused, and its dash is zero', async () => {
  expect(await column('decimal', ['1.23457E+11', '1.2345678901E+11', ' $ -   '])).toEqual([
    expect.stringContaining('a spreadsheet has rounded it'),
    '123456789010',
    '0',
  ]);
});

test('a date may come with midnight, but with no other time', async () => {
  expect(await column('date', ['1/31/2024 12:00:00 AM', '2024-01-31T00:00:00.000Z', '1/31/2024 12:00:00 PM'])).toEqual([
    '2024-01-31',
    '2024-01-31',
    expect.stringContaining('not a date'),
  ]);
});
