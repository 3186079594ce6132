import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Decimal, fieldsOf, parseCopybook, recordFormat } from '../../../src/records/index.js';
import { recordReader } from '../../../src/streams/records/record-reader.js';
import { recordWriter } from '../../../src/streams/records/record-writer.js';
import { artifactContext } from '../../support/context.js';
import { checkpointAfter, fatal, partitionContext, planFor, writeParts } from '../../support/file-streams.js';
import { tempFolder } from '../../support/folders.js';
import { describeReader, describeWriter, readAll, writeAll } from '../../support/stream-conformance.js';

const LAYOUTS = `
       01 PAYMENT.
          05 KIND    PIC X.
          05 DETAIL.
             10 NAME   PIC X(6).
             10 AMOUNT PIC S9(3)V99.
       01 HEAD.
          05 KIND    PIC X.
          05 DAY-NO  PIC 9(3).
       01 TAIL.
          05 KIND    PIC X.
          05 RECORDS PIC 9(4) COMP.
          05 TOTAL   PIC S9(5)V99 COMP-3.
`;
const controls = {
  headerLayout: 'HEAD',
  headerRecord: 'KIND=H, DAY-NO=031',
  trailerLayout: 'TAIL',
  trailerRecord: 'KIND=T, RECORDS={count}, TOTAL={sum(AMOUNT)}',
};

const formatFor = (options = {}) => recordFormat({ copybook: parseCopybook(LAYOUTS), record: 'PAYMENT', ...options });
const payment = (name: string, amount: string) => ({ KIND: 'D', DETAIL: { NAME: name, AMOUNT: Decimal.from(amount) } });
const payments = ['1.50', '-0.25', '10.00', '3.00', '4.00'].map((amount, index) => payment(`Zoë ${index}x`, amount));

function setUp(options = {}, content?: Uint8Array) {
  const folder = tempFolder({ 'pay.cpy': LAYOUTS, ...(content && { data: content }) });
  const texts = Object.fromEntries(Object.entries(options).map(([name, value]) => [name, `${value}`]));
  return { path: join(folder, 'data'), copybook: join(folder, 'pay.cpy'), record: 'PAYMENT', ...texts };
}

const read = async (properties, checkpoint = null) =>
  (await readAll(recordReader, artifactContext(properties), checkpoint)).map((item) => item.message ?? fieldsOf(item));

async function written(options, items = payments) {
  const properties = setUp(options);
  await writeAll(recordWriter, artifactContext(properties), items);
  return properties;
}

const FRAMINGS = [
  { recfm: 'F' },
  { recfm: 'V', rdw: 'exclusive' },
  { recfm: 'VB', blksize: 40 },
  { recfm: 'text', codepage: 'ascii' },
];

for (const options of FRAMINGS) {
  const bytes = formatFor(options).encodeAll(payments);
  describeReader(`recordReader on recfm ${options.recfm}`, recordReader, () => ({
    properties: setUp(options, bytes),
    items: payments.map((item) => expect.objectContaining(item)),
  }));
  describeWriter(`recordWriter for recfm ${options.recfm}`, recordWriter, () => {
    const properties = setUp(options);
    const output = () => readFileSync(properties.path);
    return { properties, items: payments, badItem: payment('a', '1000'), output, expected: bytes };
  });
}

describe.each([{ recfm: 'F' }, { recfm: 'V' }, { recfm: 'VB', blksize: 60 }, { recfm: 'VBS', blksize: 16 }])(
  'with %o',
  (framing) => {
    const options = { ...framing, ...controls };

    test('header and trailer are written, verified, and no items', async () => {
      expect(await read(await written(options))).toEqual(payments);
    });

    test.each([2, 3, 7])('%i ranges hold each record once', async (count) => {
      const properties = await written(options);
      const plan = await planFor('recordReader', properties, count);
      const items = [];
      for (let index = 0; index < count; index++) {
        items.push(...(await readAll(recordReader, partitionContext(properties, plan, index))));
      }
      expect(items.map(fieldsOf)).toEqual(payments);
    });

    test("merged parts are a serial run's file, and a lost part is noticed", async () => {
      const [serial, merged] = [await written(options), setUp(options)];
      const checkpoints = await writeParts(recordWriter, merged, [payments.slice(0, 1), [], payments.slice(1)]);
      for (let run = 0; run < 2; run++) {
        await recordWriter.joinPartitions(artifactContext(merged), checkpoints);
        expect(readFileSync(merged.path)).toEqual(readFileSync(serial.path));
      }
      expect(readdirSync(join(merged.path, '..')).sort()).toEqual(['data', 'pay.cpy']);

      const nextDay = await writeParts(recordWriter, merged, [payments.slice(1), payments.slice(0, 1)]);
      rmSync(`${merged.path}.part-0`);
      await expect(recordWriter.joinPartitions(artifactContext(merged), nextDay)).rejects.toThrow('part-0 is missing');
    });
  },
);

test('control records have the bytes of their layouts, filled to the record length', async () => {
  const bytes = readFileSync((await written(controls)).path);
  expect([bytes.toString('hex', 0, 12), bytes.toString('hex', 72)]).toEqual([
    'c8f0f3f14040404040404040',
    'e300050001825c4040404040',
  ]);
});

test.each([
  [
    'a lost record',
    (bytes) => Buffer.concat([bytes.subarray(0, 12), bytes.subarray(24)]),
    'count as 5, but the records come to 4',
  ],
  ['a changed amount', (bytes) => bytes.fill(0xf9, 19, 20), 'sum of AMOUNT as 18.25, but the records come to 918.25'],
  ['an unreadable amount', (bytes) => bytes.fill(0, 19, 24), 'cannot be verified.*AMOUNT'],
  [
    'a lost trailer',
    (bytes) => bytes.subarray(0, 72),
    'Record 6 .* should be the trailer record, "KIND=T", but is "KIND=D"',
  ],
  ["another day's header", (bytes) => bytes.fill(0xf2, 3, 4), 'but is "DAY-NO=32"'],
])('%s is found on opening', async (_, damage, message) => {
  const properties = await written(controls);
  writeFileSync(properties.path, damage(readFileSync(properties.path)));
  const opening = async () => recordReader(artifactContext(properties)).open(null);
  await expect(opening()).rejects.toSatisfy(fatal(message));
});

test.each([
  ['KIND=T, RECORDS={count}, TOTAL={sum(AMONT)}', 'Did you mean "AMOUNT"?'],
  ['KIND=T, RECORDS={count}', 'TOTAL'],
  ['KIND', 'must be a list such as'],
])('the trailer %s is refused before anything is written', (trailerRecord, message) => {
  expect(() => recordWriter(artifactContext(setUp({ ...controls, trailerRecord })))).toThrow(message);
});

test('a bad field is a bad record, or null and a warning', async () => {
  const bytes = formatFor().encodeAll(payments).fill(0, 19, 24);
  const items = await read(setUp({}, bytes));
  expect([items[1], items[2]]).toEqual([expect.stringMatching(/Record 2 .*AMOUNT/), payments[2]]);

  const context = artifactContext(setUp({ lenient: true }, bytes));
  expect((await readAll(recordReader, context))[1].DETAIL.AMOUNT).toBeNull();
  expect(context.logged).toEqual([expect.stringMatching(/^warn .*AMOUNT/)]);
});

test('a truncated last record cannot be skipped, and a restart on the whole file loses nothing', async () => {
  const bytes = formatFor().encodeAll(payments);
  const properties = setUp({}, bytes.subarray(0, -5));
  await expect(read(properties)).rejects.toSatisfy(fatal(/Record 5 .*(truncated|cut)/));
  const checkpoint = await checkpointAfter(recordReader, properties, 4);
  writeFileSync(properties.path, bytes);
  expect(await read(properties, checkpoint)).toEqual(payments.slice(4));
});

test('a last line that has grown since it was read is refused', async () => {
  const properties = setUp({ recfm: 'text', record: 'HEAD' }, Buffer.from('H001'));
  const checkpoint = await checkpointAfter(recordReader, properties, 1);
  writeFileSync(properties.path, 'H0012345\n');
  await expect(read(properties, checkpoint)).rejects.toThrow('has grown');
});
