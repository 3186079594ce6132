import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Decimal } from '../../../src/records/decimal.js';
import { csvLine } from '../../../src/streams/csv/csv-format.js';
import { csvReader } from '../../../src/streams/csv/csv-reader.js';
import { csvWriter } from '../../../src/streams/csv/csv-writer.js';
import { artifactContext } from '../../support/context.js';
import { fatal, readContent } from '../../support/file-streams.js';
import { tempFolder } from '../../support/folders.js';
import { writeAll } from '../../support/stream-conformance.js';

async function write(items, properties = {}, logged = []) {
  const context = artifactContext({ path: join(tempFolder(), 'out.csv'), ...properties });
  await writeAll(csvWriter, context, items);
  logged.push(...context.logged);
  return readFileSync(context.properties.path, 'utf8');
}

test('writes every kind of single value', async () => {
  const item = { a: null, b: 1.5, c: 2n ** 70n, d: true, e: new Date(0), f: Decimal.from('-0.10'), g: Buffer.of(255) };
  expect(await write([item], { header: 'false' })).toBe(
    ',1.5,1180591620717411303424,true,1970-01-01T00:00:00.000Z,-0.10,ff\n',
  );
});

test('writes for a spreadsheet in another locale', async () => {
  const options = { delimiter: ';', decimalMark: ',', lineEnd: 'crlf', byteOrderMark: 'true' };
  expect(await write([{ a: Decimal.from('1.50'), b: '1.5' }], options)).toBe('\ufeffa;b\r\n1,50;1.5\r\n');
  expect(await write([{ a: 1.5 }], { decimalMark: ',' })).toBe('a\n"1,5"\n');
});

test('takes fields by name, and spreads groups and arrays over columns', async () => {
  expect(await write([{ a: 1, b: 2 }, { b: 4, a: 3 }, { b: 5 }])).toBe('a,b\n1,2\n3,4\n,5\n');
  expect(await write([{ id: 1, to: { lines: ['x', 'y'] } }])).toBe('id,to.lines.0,to.lines.1\n1,x,y\n');
  expect(await write([[1, 2]], { columns: 'a,b' })).toBe('a,b\n1,2\n');
});

test('drops a field only when the columns are declared', async () => {
  const items = [{ a: 1 }, { a: 2, b: 3 }];
  await expect(write(items)).rejects.toSatisfy(fatal('field "b", which the first item lacked'));
  expect(await write(items, { columns: 'a' })).toBe('a\n1\n2\n');
});

test('warns of a declared column that the items lack', async () => {
  const logged = [];
  await write([{ amount: 1 }], { columns: 'amont' }, logged);
  expect(logged).toEqual([expect.stringContaining('Did you mean "amount"?')]);
});

test('with no items writes the declared header', async () => {
  expect([await write([], { columns: 'a,b' }), await write([])]).toEqual(['a,b\n', '']);
});

test('refuses what it cannot write faithfully', async () => {
  await expect(write([{ a: 'x,y' }], { quote: 'none' })).rejects.toThrow('holds the delimiter');
  await expect(write([{ a: '日' }], { encoding: 'windows-1252' })).rejects.toThrow('"日" (U+65E5)');
});

test.each([
  [{}, '=a,b\n=1+1,-12.5\n@x,-2+3\n', 1],
  [{ escapeFormulas: 'false' }, '=a,b\n=1+1,-12.5\n@x,-2+3\n', 0],
  [{ escapeFormulas: 'true' }, "'=a,b\n'=1+1,-12.5\n'@x,'-2+3\n", 0],
])('treats formulas as %o says', async (properties, expected, warnings) => {
  const logged = [];
  const items = [
    { '=a': '=1+1', b: '-12.5' },
    { '=a': '@x', b: '-2+3' },
  ];
  expect(await write(items, properties, logged)).toBe(expected);
  expect(logged).toHaveLength(warnings);
});

test('a line of an export never holds a formula', () => {
  expect(csvLine(['=cmd|x', ' +a', '\tb', 'c;=1', -1, null, 'say "hi"'])).toBe(
    `'=cmd|x,' +a,"'\tb","c;=1",-1,,"say ""hi"""\n`,
  );
});

test('any text reads back as it was written', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...',;\t"\'\n\r aé😀\u00a0\x1a'), maxLength: 4 });
  const rows = fc
    .integer({ min: 1, max: 3 })
    .chain((width) => fc.array(fc.array(cell, { minLength: width, maxLength: width })));
  const property = fc.asyncProperty(
    rows,
    fc.constantFrom(',', ';', 'tab', 'space'),
    fc.constantFrom('lf', 'crlf'),
    async (cells, delimiter, lineEnd) => {
      const items = cells.map((row) => Object.fromEntries(row.map((value, index) => [`c${index}`, value])));
      const content = await write(items, { delimiter, lineEnd });
      expect(await readContent(csvReader, content, { delimiter, skipLines: '0' })).toEqual(items);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 300 });
});

test('writes the same in UTF-8, which has a fast path, as in any other encoding', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a1 ,;"=-\n\té😀'), maxLength: 4 });
  const units = fc.oneof(fc.integer({ min: -1100, max: 1100 }), fc.integer(), fc.maxSafeInteger());
  const decimal = fc.tuple(units, fc.nat(12)).map(([digits, scale]) => Decimal.fromUnits(digits, scale));
  const value = fc.oneof(text, units, decimal, fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constant(null));
  const items = fc.sample(fc.record({ a: value, b: value }), { seed: 3, numRuns: 3000 });
  for (const properties of [{}, { escapeFormulas: 'true', delimiter: ';', lineEnd: 'crlf' }]) {
    const context = artifactContext({ path: join(tempFolder(), 'wide.csv'), encoding: 'utf-16le', ...properties });
    await writeAll(csvWriter, context, items);
    expect(await write(items, properties)).toBe(readFileSync(context.properties.path, 'utf16le'));
  }
});
