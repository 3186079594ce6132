import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { RollbackLogicalTXException } from '../../../src/index.js';
import { SubJobDesk } from '../../../src/operator/parallel/sub-job-desk.js';
import { withSpis } from '../../../src/servant/spi-file.js';
import { runJob } from '../../../src/testing/index.js';
import { tempFolder } from '../../support/folders.js';
import { failing, raise } from '../../support/jobs.js';
import { ALL_RECORDS, AT_ONCE, gate, parallelJob, run, runForm, WSSPI, workStep } from '../../support/parallel-job.js';
import { CHECKPOINTED, every, guard, jobStep, props, results, SUMMED, v, xjcl } from '../../support/xjcl.js';

const IN_TURN = runForm({ [AT_ONCE]: 1 });
const failsAt = (at: string, fail = failing(new Error('bad'))) => ({
  record: (name) => (name === at ? fail() : undefined),
});

describe('the built-in Parameterizer', () => {
  const builtIn = (more) =>
    `<run instances="multiple">${props({
      'com.ibm.websphere.batch.parallel.parameterizer': 'com.ibm.ws.batch.parallel.BuiltInParameterizer',
      [`${WSSPI}.jobs`]: 2,
      ...more,
    })}</run>`;
  const saying = (said) => ({
    artifacts: {
      Say: ({ properties }) => ({
        processJobStep: () => said.push(properties.text) && 'STEP_COMPLETE',
        destroyJobStep: () => Number(properties.rc ?? 0),
      }),
    },
  });

  test('in a <run> inside a step, whose guard and results are for the step as a whole', async () => {
    const said = [];
    const parallel = (name, variable, more) =>
      jobStep(name, 'Say', SUMMED, builtIn(more), props({ text: `${name} ${v(variable)}`, rc: v('rc') }));
    const job = xjcl(
      results(),
      parallel('one', 'x', { x: 'all', rc: 0, [`${WSSPI}.prop.x.2`]: 'own', [`${WSSPI}.prop.rc.1`]: 4 }),
      jobStep('between', 'Say', guard('AND', ['one', 'eq', 4]), props({ text: 'between' })),
      parallel('two', 'y', { y: v('parallelY'), rc: 2 }),
    );
    const { exitStatus } = await runJob(job, { application: saying(said), parameters: { parallelY: 'given' } });
    expect([exitStatus, ...said.slice(0, 2).sort(), ...said.slice(2)].join()).toBe(
      '4,one all,one own,between,two given,two given',
    );
  });

  test('refuses a value for a sub-job that does not exist', async () => {
    const job = xjcl(builtIn({ [`${WSSPI}.prop.x.3`]: 'lost' }), jobStep('a', 'Say'));
    expect((await runJob(job, { application: saying([]) })).failure).toMatch(/prop\.x\.3.*from 1 to 2/);
  });
});

test.each([
  ['no Parameterizer', xjcl('<run instances="multiple"/>', every(2), results(), workStep()), /2:1.*ZBT3801E/],
  ['a misspelt analyzer', runForm().replace('"Sum"', '"Summ"'), /"Summ".*Did you mean "Sum"/],
  ["a misspelt class of the sub-jobs'", runForm().replace('>Work<', '>Wrok<'), /"Wrok"/],
  ['a <run> in a <run>', xjcl(run(), every(2), results(), workStep('work', run())), /ZBT3802E/],
  ['an open variable in <run>', xjcl(every(2), results(), workStep('work', run({ a: v('nowhere') }))), /nowhere/],
])('%s is refused at submission', async (_, jobXml, message) => {
  await expect((await parallelJob({}, jobXml)).start()).rejects.toThrow(message);
});

test.each([
  [{}, 'subJobCount is undefined'],
  [{ subJobCount: 1001 }, 'from 0 to 1000'],
  [{ subJobCount: 2, subJobProperties: [{}] }, 'a list of 2'],
  [{ subJobCount: 1, subJobProperties: [new Map()] }, 'a plain object'],
  [{ subJobCount: 1, subJobProperties: [{ part: Number.NaN }] }, '"part" of sub-job 1 is NaN'],
])('parameters of %o start nothing', async (answer, fault) => {
  const job = await parallelJob({ parameterize: () => answer });
  expect(await job.run()).toMatchObject({ error: expect.stringContaining(fault), subJobs: [] });
  expect(job.calls).toEqual(['parameterize']);
});

test('no sub-jobs at all is a logical transaction that commits', async () => {
  const job = await parallelJob({ parameterize: () => ({ subJobCount: 0 }) });
  expect((await job.run()).lifeCycle).toMatchObject({ state: 'ended', returnCode: 0 });
  expect(job.calls.at(-1)).toBe('afterCompletion COMMIT');
});

test.each([
  ['ALL', 'its directive is undefined'],
  [{ directive: 'LIST', subJobIds: ['Other:1'] }, "'Other:1' is not one of its sub-jobs"],
])('instructions of %o leave the transaction in doubt', async (answer, fault) => {
  const job = await parallelJob({ ...failsAt('A1'), rollBack: () => answer }, IN_TURN);
  expect((await job.run()).restartable).toBe(true);
  expect(job.log.join('\n')).toContain(fault);
  expect(job.calls.at(-1)).toBe('rollBack true');
});

test('an analyzer that fails gets the same item after a restart, with its context as it was', async () => {
  const fail = failing(new Error('bug'));
  const job = await parallelJob({ analyze: (_name, _tx, _id, [first]) => first === 'A3' && fail() });
  expect((await job.run()).error).toBe('Error: bug');
  await job.restart();
  expect(await job.gathered()).toEqual(ALL_RECORDS);
});

test('a cancel reaches the sub-jobs while the analyzer waits for one of them', async () => {
  const [isAnalyzing, wasCancelled] = [gate(), gate()];
  const job = await parallelJob(
    {
      analyze: () => isAnalyzing.open() ?? wasCancelled.opened,
      record(name, { signal }) {
        signal.addEventListener('abort', wasCancelled.open);
        return name === 'A3' ? wasCancelled.opened : undefined;
      },
    },
    IN_TURN,
  );
  await job.start().then(() => isAnalyzing.opened);
  await job.ask('cancel');
  expect((await job.ended()).lifeCycle).toMatchObject({ state: 'restartable', returnCode: -8 });
});

test('an analyzer that objects to every bad return code does not stand in the way of a restart', async () => {
  const analyzeReturnCode = (_name, _tx, _id, code) => code !== 0 && raise(new RollbackLogicalTXException('bad'));
  const job = await parallelJob({ ...failsAt('B2'), analyzeReturnCode });
  await job.run();
  expect((await job.restart()).batchStatus).toBe('COMPLETED');
});

test.each(['A2', 'A4'])("a retry at %s puts the sub-job's context back, so nothing is collected twice", async (at) => {
  const retried = props({ part: v('part'), 'com.ibm.batch.step.retry.count': 1 });
  const job = await parallelJob(failsAt(at), xjcl(run(), every(2), jobStep('work', 'Work', CHECKPOINTED, retried)));
  expect((await job.run()).batchStatus).toBe('COMPLETED');
  expect(await job.gathered()).toEqual(ALL_RECORDS);
});

test('items go on being numbered in a later step, after a restart that passes over the first', async () => {
  const fail = failing(new Error('bad'));
  const record = (name, { step }) => (name === 'A1' && step.stepName === 'second' ? fail() : undefined);
  const job = await parallelJob({ record }, xjcl(run(), every(2), results(), workStep(), workStep('second')));
  await job.run();
  await job.restart();
  expect(await job.gathered()).toEqual([...ALL_RECORDS, ...ALL_RECORDS].sort());
});

test.each([
  ['job', IN_TURN],
  ['step', xjcl(every(2), results(), workStep('work', run({ [AT_ONCE]: 1 })))],
])('a restart is refused if the <run> of a %s has been added or taken away', async (_, parallel) => {
  const plain = parallel.replace(/<run.*<\/run>/, '');
  let calls = 0;
  const artifacts = {
    Work: () => ({ processJobStep: () => (++calls > 2 ? raise(new Error('bad')) : 'STEP_CONTINUE') }),
  };
  for (const [before, after] of [
    [parallel, plain],
    [plain, parallel],
  ]) {
    calls = 0;
    const job = await parallelJob({ artifacts });
    const jobFile = join(job.folder, 'job.xml');
    writeFileSync(jobFile, before);
    await job.start({ part: 'A' }, { source: { ...job.source, jobFile, jobXml: null } }).then(job.ended);
    writeFileSync(jobFile, after);
    expect(await job.restart()).toMatchObject({ error: expect.stringContaining('ZBT3818E'), restartable: true });
  }
});

test('a sub-job cannot be restarted, abandoned or purged alone, and is abandoned with its top job', async () => {
  const { service, ...job } = await parallelJob(failsAt('B1'), IN_TURN);
  await job.run();
  const subJob = { instanceId: 3 };
  await expect(service.restart(subJob, { parameters: {}, keepParameters: true })).rejects.toThrow('ZBT3819E');
  await expect(service.abandon(subJob)).rejects.toThrow('ZBT3819E');
  await expect(service.purge(2)).rejects.toThrow('To purge it, purge its top job, instance 1.');
  await service.abandon({ instanceId: 1 });
  expect((await job.report()).subJobs.map(({ batchStatus }) => batchStatus)).toEqual(['COMPLETED', 'ABANDONED']);
});

test("sub-jobs are the submitter's, in the class of <run>, and keep the top job's secrets", async () => {
  const parameterize = (_name, _tx, { pin }) => ({
    subJobCount: 1,
    subJobProperties: [{ part: 'A', url: `x:${pin}` }],
  });
  const job = await parallelJob({ parameterize }, runForm({ pin: v('key') }, 'job-class="night"'));
  const ann = job.service.as({ name: 'ann', groups: [], roles: ['batchSubmitter'] });
  await ann.submit({ source: job.source, parameters: { key: 'opensesame' }, secretNames: ['key'] }).then(job.ended);

  expect((await ann.instance(2)).submitter).toBe('ann');
  expect(JSON.stringify(await job.report(2))).not.toContain('opensesame');
  expect(await job.service.auditTrail({ offset: 0, limit: 9 })).toContainEqual(
    expect.objectContaining({ user: 'ann', address: 'job instance 1', action: 'submit', instanceId: 2 }),
  );
  const terms = await job.tables.selectFrom('JOBTERMS').select('CLASSNAME').orderBy('FK_JOBEXECID').execute();
  expect(terms.map(({ CLASSNAME }) => CLASSNAME)).toEqual(['Default', 'night']);
});

test('the same order makes one sub-job, and a top job that has ended makes none', async () => {
  const done = gate();
  const job = await parallelJob({ parameterize: () => ({ subJobCount: 0 }), begin: () => done.opened });
  const { executionId } = await job.start();
  const top = await job.service.instance(1);
  const desk = new SubJobDesk({ ...job, launcher: job.service.launcher, top, executionId });
  const order = (number) => ({
    link: { form: 'job', topInstanceId: 1, topJobName: 'Nightly', txId: 'tx', stepName: 'other', number, round: 1 },
    values: { part: 'A' },
  });
  const id = 'Nightly:000001:000002';
  expect(await Promise.all([desk.submit(order(1)), desk.submit(order(1))])).toEqual([id, id]);
  await job.service.waitFor(2);
  done.open();
  await job.ended();
  await expect(desk.submit(order(2))).rejects.toThrow('ZBT6003E');
  expect(await job.service.count({})).toBe(2);
});

describe('xd.spi.properties', () => {
  const Split = () => ({});
  const read = (content) => withSpis({ artifacts: { Split } }, tempFolder({ 'xd.spi.properties': content }));
  const LINE = '# ours\r\nspi.parallel.Parameterizer = Split \r\n';

  test.each([LINE, `\uFEFF${LINE}\x1a`, Buffer.from(`\uFEFF${LINE}`, 'utf16le')])(
    'is read however it was saved: %#',
    async (content) => {
      expect((await read(content)).artifacts['spi.parallel.Parameterizer']).toBe(Split);
    },
  );

  test.each([
    ['spi.parallel.Parametrizer=Split', 'Did you mean "spi.parallel.Parameterizer"'],
    ['spi.parallel.Parameterizer=Spilt', 'no artifact "Spilt"'],
    [`${LINE}spi.parallel.Parameterizer=Other`, 'two classes'],
    ['spi.job.LifeCycle=Split', 'with lifeCycle()'],
  ])('%s is refused', (content, fault) => expect(read(content)).rejects.toThrow(fault));
});
