import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Decimal } from '../../../src/records/decimal.js';
import { jsonLinesReader } from '../../../src/streams/json-lines/json-lines-reader.js';
import { jsonLinesWriter } from '../../../src/streams/json-lines/json-lines-writer.js';
import { artifactContext } from '../../support/context.js';
import { fatal, readContent } from '../../support/file-streams.js';
import { tempFolder } from '../../support/folders.js';
import { writeAll } from '../../support/stream-conformance.js';

const read = (content, properties = {}) => readContent(jsonLinesReader, content, properties);

async function write(items) {
  const path = join(tempFolder(), 'out.jsonl');
  await writeAll(jsonLinesWriter, artifactContext({ path }), items);
  return readFileSync(path, 'utf8');
}

test('a number that a double cannot hold keeps its digits', async () => {
  const line =
    '{"a":9007199254740993,"b":[-12345678901234567.89],"c":0.30000000000000004,"d":"\\":9007199254740993","e":1e400}';
  expect(await read(line)).toEqual([
    {
      a: 9007199254740993n,
      b: [Decimal.from('-12345678901234567.89')],
      c: 0.30000000000000004,
      d: '":9007199254740993',
      e: Decimal.from('1e400'),
    },
  ]);
});

test('a bigint is written as a number, a Decimal as text and bytes as hexadecimal', async () => {
  expect(await write([{ a: [-(2n ** 70n)], b: Decimal.from('1.50'), c: Buffer.of(1, 255), d: null }])).toBe(
    '{"a":[-1180591620717411303424],"b":"1.50","c":"01ff","d":null}\n',
  );
});

test.each([Number.NaN, Infinity, new Date(Number.NaN), new Map([[1, 2]])])('%o is refused and not lost', async (a) => {
  await expect(write([{ a }])).rejects.toThrow('no spelling for the value of "a"');
});

test('typed fields take numbers and text alike', async () => {
  const types = 'id:integer, paid.sum:decimal, day:date';
  expect(await read('{"id":"7","paid":{"sum":1.5},"day":"31 Jan 2024"}\n{"id":null}\n{"id":[]}\n', { types })).toEqual([
    { id: 7, paid: { sum: Decimal.from('1.5') }, day: '2024-01-31' },
    { id: null },
    expect.stringContaining('not a single value'),
  ]);
});

test('a line that is not JSON, or is null, is a bad record and does not end the input', async () => {
  expect(await read('\ufeff{"a":1}\r\n\r\n{"a":\r\nnull\r\n{"a":2}')).toEqual([
    { a: 1 },
    expect.stringMatching(/line 3 .* not JSON/),
    expect.stringMatching(/line 4 .* it is null/),
    { a: 2 },
  ]);
});

test('a last line that breaks off is a truncated file', async () => {
  await expect(read('{"a":1}\n{"a":2')).rejects.toSatisfy(fatal('line 2 .* is truncated'));
});

test.each(['[{"a":1},{"a":2}]\n', '[\n{"a":1}\n]\n', '{\n"a":1\n}\n'])(
  'the JSON document %j is refused',
  async (content) => {
    await expect(read(content)).rejects.toSatisfy(fatal('not JSON Lines'));
  },
);

test('a typed field under another spelling gives one warning, and an optional one none', async () => {
  const logged = [];
  await readContent(
    jsonLinesReader,
    '{"Amount":1.1}\n{"Amount":2}\n',
    { types: 'amount:decimal, fee:decimal' },
    logged,
  );
  expect(logged).toEqual([expect.stringMatching(/^warn .*no "amount".* has "Amount"/)]);
});
