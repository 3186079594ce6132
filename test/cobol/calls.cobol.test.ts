import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cobolProcessor, Decimal, job, step } from '../../src/index.js';
import { collectingWriter, listReader, runJob, runStep } from '../../src/testing/index.js';
import { cobolProcess } from '../../src/zos/cobol/process-state.js';
import { compile, sourceOf, stubOf, useLibrary } from '../support/cobol.js';
import { tempFolder } from '../support/folders.js';

const library = useLibrary('INTEREST', 'ACT', 'TALLY-UP');

/** A step that hands the loaded program to `use`. */
const using = (name: string, program: string, use, options = {}) =>
  step(name).batchlet(async (context) => {
    const call = await stubOf(program, { sql: false })(context, { library, ...options });
    return { process: async () => void (await use(call, context)) };
  });

async function resultOf(program: string, ...calls: object[]) {
  let results: unknown[];
  const run = await runStep(using('call', program, (call) => (results = calls.map((each) => call(each)))));
  if (run.error) throw run.error;
  return JSON.parse(JSON.stringify(results.at(-1)));
}

test('every kind of field goes in and comes back, with RETURN-CODE', async () => {
  const LOAN = {
    'LOAN-ID': 12,
    HOLDER: 'Zoë',
    BALANCE: Decimal.from('-1000.05'),
    RATE: '-0.125',
    TERM: -70_000,
    FACTOR: 0.75,
  };
  expect(await resultOf('INTEREST', { LOAN: { ...LOAN, 'PAYMENT-COUNT': 1, PAYMENT: ['-9.99'] } })).toEqual({
    LOAN: { ...LOAN, BALANCE: '-1000.05', TERM: -70_001, FACTOR: 1.5, 'PAYMENT-COUNT': 2, PAYMENT: ['-9.99', '-1.50'] },
    OUTCOME: { HOLDER: 'Zoë', 'NEW-BALANCE': '-875.04' },
    returnCode: 12,
  });
});

test('what is left out is spaces and zeros, whatever the call before it held', async () => {
  const result = await resultOf('INTEREST', { LOAN: { HOLDER: 'Ann', BALANCE: 5, RATE: 1 } }, { LOAN: { BALANCE: 2 } });
  expect(result.OUTCOME).toEqual({ HOLDER: '', 'NEW-BALANCE': '2.00' });
});

test.each([
  [{ LOAN: { BALANSE: 1 } }, /ZBT9628E.*INTEREST.*LOAN has no field "BALANSE". Did you mean "BALANCE"/],
  [{ LOAM: { BALANCE: 1 } }, /has no field "LOAM". Did you mean "LOAN"/],
  [{ LOAN: { BALANCE: '10000000' } }, /LOAN.BALANCE.*9999999.99/],
  [{ LOAN: { PAYMENT: [1] } }, /PAYMENT-COUNT is 0/],
])('%j is refused before the program runs', (parameters, message) =>
  expect(resultOf('INTEREST', parameters)).rejects.toThrow(message),
);

test('a number that the program has spoilt is named', () =>
  expect(resultOf('ACT', { ACTION: 'GARBAGE' })).rejects.toThrow(/ZBT9628E.*ACT.*COUNTS.OWN.*2A2A2A2A/));

test('storage lasts through a step and is fresh in the next, also in called programs and EXTERNAL items', async () => {
  const seen = [];
  const count = (call) => seen.push([1, 2].map(() => Object.values(call({ ACTION: 'COUNT' }).COUNTS)).join(' '));
  await runJob(job('two').steps(using('first', 'ACT', count), using('second', 'ACT', count)));
  expect(seen).toEqual(['1,1,1 2,2,2', '1,1,1 2,2,2']);
});

test('the next step runs a new version, also of a called program', async () => {
  const folder = tempFolder({ 'TALLY-UP.cbl': readFileSync(sourceOf('TALLY-UP'), 'utf8').replace('ADD 1', 'ADD 7') });
  for (const name of ['ACT.so', 'TALLY-UP.so']) copyFileSync(join(library, name), join(folder, name));
  const seen = [];
  const count = (call) => seen.push(call({ ACTION: 'COUNT' }).COUNTS.CALLED);
  const replace = async (call) => {
    count(call);
    await compile(folder, 'TALLY-UP.cbl');
    count(call);
  };
  await runJob(
    job('two').steps(
      using('old', 'ACT', replace, { library: folder }),
      using('new', 'ACT', count, { library: folder }),
    ),
  );
  expect(seen).toEqual([1, 2, 7]);
});

test('DISPLAY is in the job log, in order with the rest', async () => {
  const { log } = await runStep(
    using('show', 'ACT', (call, context) => {
      call({ ACTION: 'DISPLAY' });
      context.log.info('AFTER');
    }),
  );
  expect(log.flatMap((line) => /[A-Z ]+$/.exec(line)?.[0].trim() ?? []).join('|')).toContain(
    'ONE LINE|A WARNING|AFTER|LEFT OPEN',
  );
});

test.each([
  ['STOP', /ZBT9614E.*ACT.*STOP RUN with RETURN-CODE 300/],
  ['ABEND', /ZBT9615E.*ACT abended with U0999/],
  ['RANGE', /ZBT9616E.*ACT.cbl:\d+.*subscript of 'CELL' out of bounds: 9/],
  ['MISSING', /ZBT9616E.*ABSENT.*not found/],
  ['SQL', /ZBT9618E/],
])('%s fails its step with the cause, and the next step has a sound container', async (ACTION, cause) => {
  const failing = using('failing', 'ACT', (call) => {
    expect(() => call({ ACTION })).toThrow(cause);
    call({ ACTION: 'COUNT' });
  });
  const run = await runStep(failing);
  expect([run.batchStatus, run.failure]).toEqual(['FAILED', expect.stringMatching(cause)]);
  const again = await resultOf('ACT', { ACTION: 'COUNT' });
  expect(again).toMatchObject({ COUNTS: { OWN: 1, CALLED: 1, SHARED: 1 } });
});

test('steps that share a process take turns, and a call after its step is refused', async () => {
  const calls = [];
  const count = async (call) => {
    calls.push(call);
    for (const expected of [1, 2, 3]) {
      expect(call({ ACTION: 'COUNT' }).COUNTS.OWN).toBe(expected);
      await new Promise(setImmediate);
    }
  };
  const runs = await Promise.all([1, 2].map(() => runStep(using('count', 'ACT', count))));
  expect(runs.map(({ failure }) => failure)).toEqual([null, null]);
  expect(() => calls[0]({ ACTION: 'COUNT' })).toThrow('ZBT9619E');
});

test("the runtime leaves Node's signal handlers in place", async () => {
  const signalled = once(process, 'SIGHUP');
  await runStep(using('signal', 'ACT', () => process.kill(process.pid, 'SIGHUP') && signalled));
  expect((await signalled)[0]).toBe('SIGHUP');
});

test('a module that is missing, no module, or without a runtime is named', async () => {
  const failureWith = async (folder: string) =>
    (await runStep(using('load', 'ACT', () => {}, { library: folder }))).failure;
  const folder = tempFolder();
  expect(await failureWith(folder)).toMatch(`ZBT9612E: No module ACT.so is on the library path (${folder})`);
  writeFileSync(join(folder, 'ACT.so'), 'text');
  expect(await failureWith(folder)).toMatch(/ZBT9613E.*ACT.so: file too short/);
  copyFileSync(join(library, 'TALLY-UP.so'), join(folder, 'ACT.so'));
  expect(await failureWith(folder)).toMatch(/ZBT9613E.*undefined symbol: ACT/);
  vi.stubEnv('ZBATCH_LIBCOB', 'libcob-absent.so');
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await failureWith(library)).toMatch(/ZBT9611E.*libcob-absent.so.*apt-get install gnucobol/);
});

test('a module with its own EXEC SQL runs only as a declared second unit of work', async () => {
  const precompiled = readFileSync(sourceOf('TALLY-UP'), 'utf8').replace(
    'GOBACK',
    "IF CALLS = 9 CALL 'DSNHLI' END-IF GOBACK",
  );
  const folder = tempFolder({ 'TALLY-UP.cbl': precompiled });
  await compile(folder, 'TALLY-UP.cbl');
  const run = (options) => runStep(using('own', 'TALLY-UP', (call) => call(), { library: folder, ...options }));
  expect((await run({})).failure).toMatch('ZBT9625E');
  expect(await run({ secondUnitOfWork: true })).toMatchObject({
    batchStatus: 'COMPLETED',
    log: expect.arrayContaining([expect.stringContaining('ZBT9626W')]),
  });
  const fromSource = step('own').batchlet((context) => stubOf('TALLY-UP', { ownSql: true })(context, { library }));
  expect((await runStep(fromSource)).failure).toMatch('ZBT9625E');
});

test('cobolProcessor fills fields from names spelt otherwise, and acts on RETURN-CODE', async () => {
  const writer = collectingWriter();
  const loans = [0, 4, 8, 2, 16].map((id) => ({ loan_id: `${id}`, Holder: `H${id}`, balance: '100', rate: '0.05' }));
  const properties = { source: sourceOf('INTEREST'), library, successCodes: '0-2', filterCodes: '4', rejectCodes: '8' };
  const chunk = step('interest').read(listReader(loans)).process(cobolProcessor, properties).write(writer).itemCount(2);
  const run = await runStep(chunk.skip(Error));
  expect(JSON.parse(JSON.stringify(writer.items))).toEqual(
    ['H0', 'H2'].map((HOLDER) => ({ HOLDER, 'NEW-BALANCE': '105.00' })),
  );
  expect(run.rejects).toMatchObject([{ recordNumber: 3, cause: expect.stringContaining('ZBT9631E') }]);
  expect(run.failure).toMatch(/ZBT9630E.*RETURN-CODE 16/);
});

test('a module that stays in memory is never run with its old storage', async () => {
  const folder = tempFolder();
  await compile(folder, sourceOf('TALLY-UP'), '-Q', '-Wl,-z,nodelete');
  const count = (name: string) => using(name, 'TALLY-UP', (call) => call(), { library: folder });
  const run = await runJob(job('two').steps(count('first'), count('second')));
  expect([run.step('first').batchStatus, run.failure]).toEqual(['COMPLETED', expect.stringContaining('ZBT9624E')]);
  expect(cobolProcess.stale).toContain(join(folder, 'TALLY-UP.so'));
});
