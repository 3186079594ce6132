import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { codePage, loadCopybook, recordFormat } from '../../src/records/index.js';
import { zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { GENERIC, jobStep, pattern, props, streams, v, xjcl } from '../support/xjcl.js';

const COPYBOOK = `       01 REC.
          05 KIND PIC X.
          05 ID   PIC 9(3).
          05 NAME PIC X(4).
`;

/** Refuses the names that begin with "b", unless the file is that of the rejects. */
const INDEX = `export default { artifacts: {
  Work: ({ properties }) => {
    const check = (item) => {
      if (properties.input === 'in' && /(^|")b/.test(JSON.stringify(item))) throw new Error('refused');
      return JSON.stringify(item);
    };
    return { processItem: check, processRecord: check };
  },
  Twice: ({ grid }) => ({
    async processJobStep() {
      const name = await grid.getBatchDataStream('in').read();
      for (const side of name ? ['debit', 'credit'] : []) await grid.getBatchDataStream('out').write(name + side);
      return name ? 'STEP_CONTINUE' : 'STEP_COMPLETE';
    },
  }),
  Picky: () => ({
    write(entry) { if (entry.startsWith('b')) throw new Error('refused'); },
    externalizeCheckpointInformation: () => '',
  }),
  Lines: () => ({
    processHeader: (input) => void input.readLine(),
    fetchRecord: (input) => input.readLine(),
    writeRecord(output, record) { output.write(record); output.newLine(); },
  }),
} };`;

const propertiesOf = (values: object) =>
  `<properties>${Object.entries(values)
    .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
    .join('')}</properties>`;

const INPUT = "#{jobParameters['input']}";
const jsl = (reader: string, values: object, jobProperties = {}) =>
  `
<job id="load" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">${propertiesOf(jobProperties)}
  <step id="a"><chunk item-count="2">
    <reader ref="${reader}">${propertiesOf({ path: INPUT, ...values })}</reader>
    <processor ref="Work">${propertiesOf({ input: INPUT })}</processor>
    <writer ref="textWriter">${propertiesOf({ path: `${INPUT}.out` })}</writer>
    <skippable-exception-classes><include class="java.lang.Exception"/></skippable-exception-classes>
  </chunk><fail on="COMPLETED"/></step>
</job>`.trim();

function application(job: string, input: string | Uint8Array) {
  const folder = tempFolder({
    'jobs/load.xml': job,
    'index.js': INDEX,
    'package.json': '{"type":"module"}',
    'rec.cpy': COPYBOOK,
    in: input,
  });
  const command = (...args: string[]) => zbatch(folder, args);
  const run = (file: string) => command('run', 'load', '-p', `input=${file}`, '--json');
  const exported = (...more: string[]) => command('rejects', '1', '--format', 'raw', '-o', 'again', ...more);
  const names = (file = 'again.out') => readFileSync(join(folder, file), 'utf8').match(/b\S\w*|ann|cy/g);
  return { folder, command, run, exported, names };
}

const records = (options) => {
  const copybook = loadCopybook(join(tempFolder({ 'rec.cpy': COPYBOOK }), 'rec.cpy'));
  const rows = [
    ['H', 'head'],
    ['D', 'ann'],
    ['D', 'bob'],
    ['D', 'cy'],
    ['D', 'bea'],
  ];
  return recordFormat({ copybook, ...options }).encodeAll(rows.map(([KIND, NAME], ID) => ({ KIND, ID, NAME })));
};

const framed = (options) => () => [
  'recordReader',
  { copybook: 'rec.cpy', headerRecord: 'KIND=H', ...options },
  records(options),
];

test.each([
  [
    'CSV with a title, in UTF-16',
    () => [
      'csvReader',
      { skipLines: 1 },
      Buffer.from('\ufeffTitle\r\nid;name\r\n1;ann\r\n2;bob\r\n3;cy\r\n4;"bea"', 'utf16le'),
    ],
  ],
  [
    'text in EBCDIC with a header line',
    () => [
      'textReader',
      { encoding: 'IBM-037', headerRecord: 'HDR{*}' },
      codePage('037').encode('HDR1\nann\nbob\ncy\nbea\n'),
    ],
  ],
  ['fixed records', framed({ recfm: 'F' })],
  ['blocked variable records', framed({ recfm: 'VB' })],
])('the rejects of %s run through the same job', async (_name, given) => {
  const [reader, values, input] = given();
  const { run, exported, names } = application(jsl(reader, values), input);
  await run('in');
  await exported();

  expect((await run('again')).json().steps[0].balance).toMatchObject({ read: 2, written: 2 });
  expect(names()).toEqual(['bob', 'bea']);
});

test.each([
  ['textReader', { trailerRecord: 'T{count:3}{*}' }, 'ann\nbob\ncy\nbea\nT004 end\n'],
  [
    'recordReader',
    { copybook: 'rec.cpy', recfm: 'text', trailerRecord: 'KIND=T, ID={count}' },
    'D001ann\nD002bob\nD003cy\nD004bea\nT004\n',
  ],
])('the trailer for the rejects of %s must be given its totals', async (reader, values, input) => {
  const { folder, run, exported, names } = application(jsl(reader, values), input);
  await run('in');
  await exported();
  expect((await run('again')).json().steps[0]).toMatchObject({ batchStatus: 'FAILED', balance: { read: 0 } });

  const again = join(folder, 'again');
  writeFileSync(again, readFileSync(again, 'utf8').replace('T000', 'T002'));
  await run('again');
  expect(names()).toEqual(['bob', 'bea']);
});

test("an xJCL pattern's header goes with its rejects", async () => {
  const files = streams(
    ['inputStream', pattern('TextFileReader'), { IMPLCLASS: 'Lines', FILENAME: v('input') }],
    ['outputStream', pattern('TextFileWriter'), { IMPLCLASS: 'Lines', FILENAME: `${v('input')}.out` }],
  );
  const text = xjcl(jobStep('a', GENERIC, files, props({ BATCHRECORDPROCESSOR: 'Work', input: v('input') })));
  const { command, run, exported, names } = application(text, 'HEADER\nann\nbob\ncy\n');
  await run('in');
  await command('restart', '1', '--reject-record', '--reason', 'test');
  await exported();
  await run('again');

  expect([names('in.out'), names()]).toEqual([['ann', 'cy'], ['bob']]);
});

test('a record is exported once, however many of its writes were skipped', async () => {
  const files = streams(
    ['in', pattern('TextFileReader'), { IMPLCLASS: 'Lines', FILENAME: v('input') }],
    ['out', 'Picky', { 'com.ibm.batch.bds.skip.count': 9 }],
  );
  const { folder, run, exported } = application(xjcl(jobStep('a', 'Twice', files)), 'HEADER\nbob\nbob\ncy\n');
  await run('in');
  await exported();
  expect(readFileSync(join(folder, 'again'), 'utf8')).toBe('HEADER\nbob\nbob\n');
});

test('a step that is rerun gives each reject once, and sensitive ones need a reason', async () => {
  const job = jsl('csvReader', {}, { 'zbatch.sensitiveFields': 'name' });
  const { folder, command, run, exported } = application(job, 'id,name\n1,ann\n2,bob\n');
  await run('in');
  await command('restart', '1', '--rerun-from', 'a', '--reason', 'test');
  const [again, listed] = [join(folder, 'again'), (await command('rejects', '1', '--json')).json()];
  expect(listed).toMatchObject([
    { raw: '2,***', superseded: true },
    { raw: '2,***', masked: true },
  ]);
  expect(await exported()).toMatchObject({ code: 2, stderr: expect.stringContaining('--reveal') });

  await exported('--reveal', 'INC-7');
  expect([readFileSync(again, 'utf8'), statSync(again).mode & 0o777]).toEqual(['id,name\n2,bob\n', 0o600]);
  expect((await command('audit')).stdout).toMatch(/reveal rejects.*because: INC-7/);
});

test('a decimal comma that the rejects might not show is warned of', async () => {
  const { run } = application(
    jsl('csvReader', { types: 'amount:decimal' }),
    'name,amount\nann,"1.234,50"\nbob,1.200\n',
  );
  const { stdout, stderr } = await run('in');
  expect(stdout + stderr).toContain('ZBT5320W');
});
