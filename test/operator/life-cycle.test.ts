import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { jobInFile } from '../../src/operator/job-files.js';
import { openLocalRuntime } from '../../src/server/local-runtime.js';
import { eventually } from '../support/eventually.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { jobXml } from '../support/job-xml.js';
import { CHECKPOINTED, defaults, every, jobStep, props, results, SUMMED, v, xjcl } from '../support/xjcl.js';

const APPLICATION = `import fs from 'node:fs';
  async function gate(name) {
    fs.writeFileSync(name + '.reached', '');
    while (!fs.existsSync(name)) await new Promise((resolve) => setTimeout(resolve, 10));
  }
  export default { artifacts: {
    Gated: ({ step, properties }) => ({
      async processJobStep() {
        const call = ++step.persistentUserData;
        if (call <= 2) await gate('call' + call);
        return call > 2 ? 'STEP_COMPLETE' : properties.code ?? 'STEP_CONTINUE';
      },
      destroyJobStep: () => Number(properties.rc),
    }),
    Spinning: () => ({ processJobStep() { fs.writeFileSync('spin.reached', ''); for (;;); } }),
    Broken: () => ({ createJobStep() { throw new Error('no table'); }, processJobStep() {} }),
    Work() {
      let release;
      return { run: () => new Promise((resolve) => { release = resolve; fs.writeFileSync('work.reached', ''); }), release: () => release() };
    },
    reader: ({ step }) => ({ async readItem() { await gate('part' + step.partition.index); return step.metrics.READ_COUNT ? null : 1; } }),
    writer: () => ({ writeItems() {} }),
  } };`;

const gated = (more = {}) =>
  xjcl(
    every(1),
    results(),
    defaults({ rc: 0 }),
    jobStep('a', 'Gated', CHECKPOINTED, SUMMED, props({ rc: v('rc'), ...more })),
  );

async function submitted(job: string, given = {}) {
  const folder = tempFolder({ 'index.mjs': APPLICATION, 'jobs/job.xml': job });
  const { service, controller, close } = await openLocalRuntime({ home: join(folder, 'home') });
  onTestFinished(async () => {
    controller.killAll();
    await close();
  });
  const source = { ...jobInFile(join(folder, 'jobs/job.xml')), workFolder: folder };
  const { instanceId } = await service.submit({ source, parameters: {}, ...given });
  const now = async () => {
    const { state, stateCode, returnCode } = await service.lifeCycle(instanceId);
    return [state, stateCode, returnCode];
  };
  return {
    service,
    now,
    becomes: (...expected) => eventually(async () => expect(await now()).toEqual(expected)),
    ask: (request, options?) => service.control({ instanceId }, request, options),
    restart: () => service.restart({ instanceId }, { parameters: {}, keepParameters: false }),
    reached: (gate) => eventually(() => expect(existsSync(join(folder, `${gate}.reached`))).toBe(true)),
    open: (...gates) => writeFiles(folder, Object.fromEntries(gates.map((gate) => [gate, '']))),
    committed: async () => (await service.steps(1))[0].persistentUserData,
  };
}

test('a job is suspended at its next checkpoint, until a resume or for a time', async () => {
  const job = await submitted(gated(), { parameters: { rc: 4 } });
  await job.reached('call1');
  expect(await job.now()).toEqual(['executing', 4, null]);
  await job.ask('suspend');
  expect(await job.now()).toEqual(['suspend_pending', 2, null]);
  job.open('call1');
  await job.becomes('suspended', 5, -4);

  await job.ask('resume');
  await job.reached('call2');
  expect(await job.now()).toEqual(['executing', 4, null]);
  await expect(job.ask('suspend', { seconds: 0.5 })).rejects.toThrow('ZBT6132E');
  await job.ask('suspend', { seconds: 1 });
  const opened = performance.now();
  job.open('call2');
  await job.becomes('ended', 7, 4);
  expect(performance.now() - opened).toBeGreaterThanOrEqual(1000);
});

test.each([
  ['stop', 'STEP_CONTINUE', 'executing', -12, 1],
  ['cancel', 'STEP_CONTINUE', 'cancel_pending', -8, null],
  ['cancel', 'STEP_CONTINUE_FORCE_CHECKPOINT_BEFORE_PROCESSING_CANCEL', 'cancel_pending', -8, 1],
])('%s of a step that returns %s', async (request, code, pending, returnCode, committed) => {
  const job = await submitted(gated({ code }));
  await job.reached('call1');
  await job.ask(request);
  expect((await job.now())[0]).toBe(pending);
  job.open('call1');
  await job.becomes('restartable', 8, returnCode);
  expect(await job.committed()).toBe(committed);
});

test('a failed setup leaves identified work restartable, since it cannot be submitted again', async () => {
  const job = await submitted(xjcl(props({ 'zbatch.identifyingParameters': 'day', day: 1 }), jobStep('a', 'Broken')));
  await job.becomes('restartable', 8, -12);
});

test('a delayed job is pending, and a restart keeps its id and its submitted values', async () => {
  const job = await submitted(gated(), { parameters: { rc: 6 }, startAt: new Date(Date.now() + 3_600_000) });
  expect(await job.now()).toEqual(['pending_submit', 10, null]);
  await job.ask('cancel');
  expect(await job.now()).toEqual(['restartable', 8, -8]);

  job.open('call1', 'call2');
  await job.restart();
  await job.becomes('ended', 7, 6);
  expect((await job.service.lifeCycle(1)).jobId).toBe('Nightly:000001');
  for (const id of ['Nightly:000001', 'Nightly:1']) expect((await job.service.instanceWithId(id)).instanceId).toBe(1);
  for (const id of ['Daily:1', 'Nightly:2', '1'])
    await expect(job.service.instanceWithId(id)).rejects.toThrow('ZBT6130E');
});

test('only an administrator forces a cancel, which ends a job that spins', async () => {
  const job = await submitted(xjcl(jobStep('a', 'Spinning')));
  await job.reached('spin');
  const owner = job.service.as({ ...job.service.caller, roles: ['batchSubmitter'] });
  await expect(owner.control(1, 'forcedCancel')).rejects.toThrow('ZBT7601E');
  await job.ask('forcedCancel');
  await job.becomes('restartable', 8, -10);
});

test('a compute-intensive job is released by a cancel, and stays cancelled', async () => {
  const job = await submitted(xjcl(jobStep('a', 'Work')));
  await job.reached('work');
  await job.ask('cancel');
  await job.becomes('cancelled', 6, -8);
  expect((await job.service.execution(1)).batchStatus).toBe('STOPPED');
  await expect(job.restart()).rejects.toThrow('ZBT6109E');
});

test('a job that fails in its setup is execution failed', async () => {
  const job = await submitted(xjcl(jobStep('a', 'Broken')));
  await job.becomes('execution_failed', 9, -14);
  await expect(job.restart()).rejects.toThrow('ZBT6109E');
});

test('a partitioned JSL job is suspended only when all its partitions are', async () => {
  const chunk = '<chunk item-count="1"><reader ref="reader"/><writer ref="writer"/></chunk>';
  const job = await submitted(jobXml(`<step id="a">${chunk}<partition><plan partitions="2"/></partition></step>`));
  await job.reached('part0');
  await job.reached('part1');
  await job.ask('suspend');
  job.open('part0');
  await eventually(async () => expect((await job.service.steps(1))[0].balance.read).toBe(1));
  expect(await job.now()).toEqual(['suspend_pending', 2, null]);
  job.open('part1');
  await job.becomes('suspended', 5, -4);
  await job.ask('resume');
  await job.becomes('ended', 7, 0);
});
