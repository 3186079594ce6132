import { join } from 'node:path';
import { expect, test } from 'vitest';
import { csvReader, job, jsonLinesReader, recordReader, step, textReader } from '../../src/index.js';
import { codePage } from '../../src/records/index.js';
import { collectingWriter, listReader, runJob } from '../../src/testing/index.js';
import { zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { Bad, doing, raise } from '../support/jobs.js';
import { parallelJob, subJob61, topJob61 } from '../support/parallel-job.js';
import { GENERIC, jobStep, lines, pattern, props, streams, xjcl } from '../support/xjcl.js';

/** It fails Luhn's check, so only what the records have shown can mask it. */
const CARD = '9000123456789012';
const MASKED = '************9012';

async function rejecting(fields: string, reader, properties = {}, input: string | Uint8Array = '') {
  const folder = tempFolder({ in: input, 'rec.cpy': COPYBOOK });
  const quoting = (item, { log }) => {
    log.info('Working on', item);
    return raise(new Bad(`No account for ${JSON.stringify(item)}, or for card${CARD}.`));
  };
  const work = step('a')
    .read(reader, { path: join(folder, 'in'), ...properties })
    .map(quoting);
  const steps = work.write(collectingWriter()).skip([Error]);
  const run = await runJob(job('nightly').properties({ 'zbatch.sensitiveFields': fields }).steps(steps), { folder });
  expect(JSON.stringify([run.log, run.rejects])).not.toMatch(/90001234|F9F0F0F0F1F2/);
  return run;
}

const COPYBOOK = `       01 REC.
          05 CARD-NUM PIC 9(16).
          05 AMOUNT   PIC 9(3).
          05 PINS     PIC X(2) OCCURS 2.
`;

test.each([
  ['CSV', 'card num, cvv', csvReader, `id,Card-Num,cvv\n1,"${CARD}",123\n`, `1,"${MASKED}",***`],
  [
    'JSON Lines',
    '*card, cvv',
    jsonLinesReader,
    `{"by":{"payingCard":"${CARD}","cvv":123}}\n`,
    `{"by":{"payingCard":"${MASKED}","cvv":***}}`,
  ],
  [
    'JSON with lists, wide spacing and names of any letters',
    'card, pins, Prüf Ziffer',
    jsonLinesReader,
    `{"card":"${CARD}","pins":["12",{"a]":34}],"prüf ziffer"  :  "567","n":8}\n`,
    `{"card":"${MASKED}","pins":["**",{"*]":**}],"prüf ziffer"  :  "***","n":8}`,
  ],
  ['text', '3-18', textReader, `01${CARD}77\n`, `01${MASKED}77`],
])('%s is masked in the reject, its cause and the log', async (_name, fields, reader, input, raw) => {
  const { rejects, log } = await rejecting(fields, reader, {}, input);
  expect(rejects).toMatchObject([{ raw, masked: true, cause: expect.stringContaining(`card${MASKED}`) }]);
  expect(log.join('\n')).not.toMatch(/cvv\W+123/);
});

test('EBCDIC is masked in its own code page, and so are the bytes that an error quotes', async () => {
  const input = codePage('037').encode(`${CARD}100abcd${CARD.replace('5', 'x')}100abcd`);
  const { rejects } = await rejecting('CARD-NUM,PINS', recordReader, { copybook: 'rec.cpy' }, input);

  expect(rejects.map(({ raw }) => codePage('037').decode(raw))).toEqual([
    `${MASKED}100****`,
    '****************100****',
  ]);
  expect(rejects[1].cause).toContain(`bytes X'${'*'.repeat(32)}'`);
});

test.each([
  ['a row with a field too few', csvReader, `id,card,amount\n1,2,3\n${CARD},5\n4,5,6\n`],
  ['a row under a record that is taken for the header', csvReader, `1,${CARD}\n1,${CARD}\n`],
  ['broken JSON', jsonLinesReader, `{"id":1}\n{"card" "${CARD}"}\n`],
])('%s is withheld, as its fields cannot be found', async (_name, reader, input) => {
  const folder = tempFolder({ in: input });
  const work = step('a')
    .read(reader, { path: join(folder, 'in') })
    .write(collectingWriter())
    .skip([Error]);
  const run = await runJob(job('nightly').properties({ 'zbatch.sensitiveFields': 'card' }).steps(work));

  expect(run.rejects).toMatchObject([{ raw: null, masked: true }]);
  expect(JSON.stringify([run.log, run.rejects])).not.toContain('0001234');
});

test('a file that has lost its header is not quoted', async () => {
  const path = join(tempFolder({ in: `1,${CARD},5\n` }), 'in');
  const work = step('a').read(csvReader, { path, types: 'amount:decimal' }).write(collectingWriter());
  const run = await runJob(job('nightly').steps(work));

  expect(run.failure).toContain('ZBT5319E');
  expect(run.log.join('\n')).not.toContain(CARD);
});

test('a packed card number is masked where it has slipped to', async () => {
  const copybook = '       01 REC.\n          05 CARD PIC 9(16) COMP-3.\n          05 OTHER-DATA PIC 9(10).\n';
  const folder = tempFolder({ in: Buffer.from(`${'f1'.repeat(10)}04111111111111111f`, 'hex'), 'rec.cpy': copybook });
  const work = step('a')
    .read(recordReader, { path: 'in', copybook: 'rec.cpy' })
    .write(collectingWriter())
    .skip([Error]);
  const run = await runJob(job('nightly').properties({ 'zbatch.sensitiveFields': 'card' }).steps(work), { folder });

  expect(codePage('037').decode(run.rejects[0].raw)).toBe(`${'*'.repeat(9)}1${'*'.repeat(9)}`);
});

test("a writer's failure is masked, for any item of a large chunk", async () => {
  const items = Array.from({ length: 5000 }, (_, id) => ({ holder: `Holder ${id} Smith` }));
  const writer = () => ({ writeItems: (all) => raise(new Bad(`Duplicate: ${all[0].holder}.`)) });
  const work = step('a').read(listReader(items)).write(writer).itemCount(5000);
  const run = await runJob(job('nightly').properties({ 'zbatch.sensitiveFields': 'holder' }).steps(work));

  expect([run.failure, run.step('a').failure.message]).toEqual(
    Array(2).fill(expect.stringContaining('Duplicate: **************.')),
  );
  expect(run.log.join('\n')).not.toContain('Smith');
});

test('a long value is masked to its end, and where an error has cut it short', async () => {
  const memo = Array.from({ length: 60 }, (_, index) => `secret${index}`).join(' ');
  const work = step('a')
    .read(listReader([{ memo, key: Buffer.from('zz') }]))
    .map((item, { log }) => log.info(item) ?? raise(new Bad(`${memo.slice(0, 64)}... of ${memo}`)))
    .write(collectingWriter());
  const run = await runJob(job('nightly').properties({ 'zbatch.sensitiveFields': 'memo, key' }).steps(work));

  expect(run.failure).toContain('*... of *');
  expect(run.log.join('\n')).not.toMatch(/secret|7a 7a/);
});

test.each([
  ['Failing row contains (1, 123, a)b) (SQLSTATE 23514)', 'Failing row contains (***********) (SQLSTATE 23514)'],
  ['Key (id, cvv)=(1, 123) already exists', 'Key (id, cvv)=(******) already exists'],
  ['Key (id)=(123) already exists', 'Key (id)=(123) already exists'],
])("PostgreSQL's detail %s shows no short value", async (detail, shown) => {
  const work = doing('a', () => raise(new Bad(detail)));
  const run = await runJob(job('nightly').properties({ 'zbatch.sensitiveFields': 'cvv' }).steps(work));
  expect(run.failure).toContain(shown);
});

test("a saved sub-job has its top job's sensitive fields", async () => {
  const top = topJob61().replace('<job-step', `${props({ 'zbatch.sensitiveFields': 'cvv' })}<job-step`);
  const parallel = await parallelJob({ record: () => raise(new Bad('cvv=123')) }, top, subJob61());
  await parallel.run();
  expect((await parallel.report(2)).error).toContain('cvv=***');
});

test('in xJCL, the records of its streams are masked', async () => {
  const folder = tempFolder({ 'in.txt': `01${CARD}\n` });
  const artifacts = { Lines: lines, Work: () => ({ processRecord: (line) => raise(new Bad(line.slice(2))) }) };
  const files = streams(
    ['inputStream', pattern('TextFileReader'), { IMPLCLASS: 'Lines', FILENAME: 'in.txt' }],
    ['outputStream', pattern('TextFileWriter'), { IMPLCLASS: 'Lines', FILENAME: 'out.txt' }],
  );
  const text = xjcl(
    props({ 'zbatch.sensitiveFields': '3-18' }),
    jobStep('a', GENERIC, files, props({ BATCHRECORDPROCESSOR: 'Work' })),
  );
  const failed = await runJob(text, { application: { artifacts }, folder });
  const done = await failed.restart({ override: { reason: 'test', rejectFailedRecord: true } });

  expect([failed.failure, done.rejects[0].raw]).toEqual([expect.stringContaining(`Bad: ${MASKED}`), `01${MASKED}`]);
});

test('what a servant prints, what its child prints and the error that it dies of are masked', async () => {
  const folder = tempFolder({
    'job.ts': `import { execSync } from 'node:child_process';
      import { job, step } from 'zbatch';
      const items = [{ card: '${CARD}' }];
      export default job('nightly').properties({ 'zbatch.sensitiveFields': 'card' }).steps(
        step('a').read(() => ({ readItem: () => items.pop() ?? null })).write(() => ({
          writeItems: ([{ card }]) => new Promise(() => {
            console.log(card);
            execSync('echo 4111 1111 1111 1111', { stdio: 'inherit' });
            setImmediate(() => { throw new Error(card); });
          }),
        })));`,
  });
  const failed = await zbatch(folder, ['run', 'job.ts', '--json']);
  const { stdout: log } = await zbatch(folder, ['logs', '1']);

  expect(failed.json().error).toContain(MASKED);
  expect(log).toContain('***************1111');
  expect(log + failed.stdout + failed.stderr).not.toMatch(/90001234|4111/);
});

test('a misspelt field is named, and a bad list is refused', async () => {
  const work = step('a')
    .read(listReader([{ cardNumber: CARD }]))
    .write(collectingWriter());
  const run = (fields) => runJob(job('nightly').properties({ 'zbatch.sensitiveFields': fields }).steps(work));

  expect((await run('cardNumbr')).log.join('\n')).toMatch(/ZBT3200W.*"cardNumbr".*"cardNumber"/);
  for (const fields of ['26-11', 'card;cvv']) await expect(run(fields)).rejects.toThrow('zbatch.sensitiveFields');
});
