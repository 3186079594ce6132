// Real servants, killed at each stage of a parallel job.
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { jobInFile } from '../../src/operator/job-files.js';
import { jobReport } from '../../src/operator/reports.js';
import { openLocalRuntime } from '../../src/server/local-runtime.js';
import { eventually } from '../support/eventually.js';
import { tempFolder } from '../support/folders.js';
import { BOOKS, EACH_ONCE, INDEX, jobWith, STEPS, stage } from '../support/parallel-application.js';
import { AT_ONCE, topJob61 } from '../support/parallel-job.js';
import { jobStep, props, v, xjcl } from '../support/xjcl.js';

const ROLLBACK = 'rollBack true, afterCompletion ROLLBACK';
const COMMIT = 'beforeCompletion, afterCompletion COMMIT';
const LONG = { timeout: 300_000 };

async function site(job: string, options = {}, files = {}) {
  const folder = tempFolder({ 'index.mjs': INDEX, 'jobs/job.xml': job, ...files });
  const { service, controller, close } = await openLocalRuntime({ home: join(folder, 'home'), ...options });
  onTestFinished(async () => {
    controller.killAll();
    await close();
  });
  const source = { ...jobInFile(join(folder, 'jobs/job.xml')), workFolder: folder };
  const top = { instanceId: 1 };
  const report = () => jobReport(service, 1);
  const states = async () => {
    const { lifeCycle, subJobs } = await report();
    return [lifeCycle, ...subJobs.map((subJob) => subJob.lifeCycle)].map(({ state }) => state).join(' ');
  };
  const scene = stage(folder);
  return {
    ...scene,
    service,
    controller,
    report,
    start: () => service.submit({ source, parameters: {} }),
    startOther: (jobXml: string) => service.submit({ source: { ...source, jobFile: null, jobXml }, parameters: {} }),
    restart: () => service.restart(top, { parameters: {}, keepParameters: true }),
    ask: (request) => service.control(top, request),
    becomes: (wanted: string) => eventually(states, (now) => now === wanted),
    /** Once the top job's execution is over: the states, and the callbacks that it made. */
    async outcome(started) {
      await service.waitFor((await started).executionId);
      return [await states(), scene.synchronized()];
    },
  };
}

test(
  '2.10 a top job that is killed at each stage recovers, and cancels the sub-jobs that outlived it',
  LONG,
  async () => {
    const job = await site(jobWith());
    const killedAt = (call: string, start = job.restart) => job.kill(call) ?? job.outcome(start());
    expect(await killedAt('parameterize', job.start)).toEqual(['restartable', 'parameterize']);
    expect(await killedAt('begin')).toEqual(['restartable', 'parameterize, begin']);
    expect(await killedAt('rollBack true')).toEqual(['restartable', 'rollBack true']);
    expect(await killedAt('afterCompletion ROLLBACK')).toEqual(['restartable', ROLLBACK]);

    job.hold('-record A1', '-record A3', '-record B3');
    job.kill('-analyze A1,A2');
    const restarted = await job.restart();
    await job.reached('-record B3');
    job.release('-record A1');
    expect(await job.outcome(restarted)).toEqual([
      'restartable executing executing',
      'afterCompletion ROLLBACK, parameterize, begin',
    ]);
    await expect(job.service.purge(1)).rejects.toThrow('ZBT3820E');

    job.hold('rollBack true');
    job.kill('beforeCompletion');
    const recovering = await job.restart();
    await job.reached('rollBack true');
    expect((await job.report()).subJobs.map(({ lifeCycle }) => lifeCycle.returnCode)).toEqual([-8, -8]);
    job.release('-record A3', '-record B3', 'rollBack true');
    expect(await job.outcome(recovering)).toEqual(['restartable ended ended', `${ROLLBACK}, begin, beforeCompletion`]);

    expect(await killedAt('afterCompletion COMMIT')).toEqual([
      'restartable ended ended',
      `${ROLLBACK}, begin, ${COMMIT}`,
    ]);
    expect(await job.outcome(job.restart())).toEqual(['ended ended ended', 'afterCompletion COMMIT']);
    expect(await job.books()).toEqual(EACH_ONCE);
  },
);

test(
  '2.8 a sub-job that is killed at each stage is restarted with its top job, and loses and doubles nothing',
  LONG,
  async () => {
    const job = await site(jobWith({ [AT_ONCE]: 1 }));
    job.kill('-create A');
    expect(await job.outcome(job.start())).toEqual(['restartable restartable', `parameterize, begin, ${ROLLBACK}`]);
    // The last of these falls between a commit and the sending of its item.
    for (const call of ['-record A2', '-collect A1,A2', '-committed A2']) {
      job.kill(call);
      expect(await job.outcome(job.restart())).toEqual(['restartable restartable', `begin, ${ROLLBACK}`]);
    }
    expect(await job.outcome(job.restart())).toEqual(['ended ended ended', `begin, ${COMMIT}`]);
    expect(await job.books()).toEqual(EACH_ONCE);
  },
);

test(
  '2.7 with one slot: a sub-job that waits is held until a resume, and a forced cancel reaches it',
  LONG,
  async () => {
    const job = await site(jobWith(), { maxJobs: 1 });
    job.hold('idle', '-record B3');
    await job.start();
    await job.reached('-idle');
    await job.becomes('executing executing submitted');
    await job.ask('suspend');
    await job.becomes('suspended suspended submitted');
    await job.ask('resume');
    await job.becomes('executing executing submitted');
    await eventually(
      () => job.service.execution(3),
      ({ request }) => request === 'resume',
    );

    // Held, it stays where it is even when the slot is free.
    await job.service.control({ instanceId: 3 }, 'suspend');
    const told = new Promise((resolve) =>
      job.controller.on('log', (_, __, { text }) => /ZBT3821I/.test(text) && resolve(0)),
    );
    job.release('idle');
    await told;
    await job.ask('suspend');
    await job.becomes('suspended ended submitted');
    await job.ask('resume');
    await job.reached('-record B3');

    await job.ask('forcedCancel');
    await job.becomes('restartable ended restartable');
    job.release('-record B3');
    job.synchronized();
    expect(await job.outcome(job.restart())).toEqual(['ended ended ended', `${ROLLBACK}, begin, ${COMMIT}`]);
    expect(await job.books()).toEqual(EACH_ONCE);
  },
);

const LEDGER = props({ 'zbatch.exclusiveResources': 'ledger' });
const otherJob = (...parts: string[]) => xjcl(...parts, jobStep('other', 'Nothing'));

test("a job that waits for a top job's slot keeps no sub-job from its place in their class", LONG, async () => {
  const job = await site(jobWith({}, 'job-class="narrow"'), { maxJobs: 1 });
  await (await job.service.scheduler()).jobClasses.set('narrow', { maxConcurrentJob: 1 });
  job.hold('parameterize');
  const top = await job.start();
  await job.reached('parameterize');
  const other = await job.startOther(otherJob().replace('<job ', '<job class="narrow" '));
  await eventually(async () => job.controller.whyWaiting(other.executionId), Boolean);
  job.release('parameterize');
  expect(await job.outcome(top)).toEqual(['ended ended ended', `parameterize, begin, ${COMMIT}`]);
  expect((await job.service.waitFor(other.executionId)).batchStatus).toBe('COMPLETED');
});

test('sub-jobs that outlive their top job keep its resources from all but its own restart', LONG, async () => {
  const job = await site(jobWith({}, '', LEDGER));
  job.hold('-record A1', '-record A3', '-record B1');
  job.kill('-analyze A1,A2');
  const top = await job.start();
  await job.reached('-record B1');
  job.release('-record A1');
  expect((await job.outcome(top))[0]).toBe('restartable executing executing');

  const other = await job.startOther(otherJob(LEDGER));
  expect(await job.service.whyQueued(other.executionId)).toMatch(/ledger, which job instance 1 .* holds/);
  job.hold('rollBack true');
  const restarted = await job.restart();
  await job.reached('rollBack true');
  job.release('-record A3', '-record B1', 'rollBack true');
  expect((await job.outcome(restarted))[0]).toBe('ended ended ended');
  expect((await job.service.waitFor(other.executionId)).batchStatus).toBe('COMPLETED');
  expect(await job.books()).toEqual(EACH_ONCE);
});

test("WSGrid's cancel reaches the sub-jobs of a top job that has died", LONG, async () => {
  const job = await site(jobWith({ [AT_ONCE]: 1 }));
  job.hold('-record A3');
  job.kill('-analyze A1,A2');
  expect((await job.outcome(job.start()))[0]).toBe('restartable executing');
  await (await job.service.gridRequests()).cancel(1);
  expect((await job.service.waitFor(2)).batchStatus).toBe('STOPPED');
});

test(
  "2.9 the 6.1 form takes its classes from xd.spi.properties, and its log holds the sub-jobs' logs",
  LONG,
  async () => {
    const spis = `spi.parallel.Parameterizer=Split\r\nspi.parallel.logicalTX.Synchronization = Sync \r
    spi.parallel.SubJobCollector=Collect\r\nspi.parallel.SubJobAnalyzer=Sum`;
    const job = await site(topJob61(BOOKS), {}, { 'properties/xd.spi.properties': spis });
    const scheduler = await job.service.scheduler();
    await scheduler.savedJobs.save('part', { jobXml: `<job name="${v('jobname')}">${STEPS}</job>` });
    await scheduler.jobClasses.set('Default', { maxConcurrentJob: 1 });
    expect(await job.outcome(job.start())).toEqual(['ended ended ended', `parameterize, begin, ${COMMIT}`]);
    expect(await job.books()).toEqual(EACH_ONCE);

    let log = '';
    for await (const { text } of job.service.log(1)) log += text;
    for (const id of [2, 3]) expect(log).toContain(`Step work started for job instance ${id} `);
  },
);
