import { expect } from 'vitest';
import { completes, range, runsTo } from '../tck-job.js';

const CHUNK_JOB = 'chunksize5commitinterval5';
const UNTIL_STOPPED = 3_600_000;

const SUCCEEDS = { 'app.arraysize': '30', 'app.writepoints': '0,5,10,15,20,25,30' };
const FAILS_ONCE = { ...SUCCEEDS, 'readrecord.fail': '12', 'app.next.writepoints': '10,15,20,25,30' };

async function failAndRestart(job, added = {}) {
  const first = await job.run(FAILS_ONCE);
  const second = await first.restart({ ...FAILS_ONCE, ...added });
  expect([first.status, second.status]).toEqual(['FAILED/FAILED', 'COMPLETED/COMPLETED']);
  return [first, second];
}

const expectError = (operation: Promise<unknown>, name: string) => expect(operation).rejects.toMatchObject({ name });

const refusesUnknownName =
  (operation: string, ...more: number[]) =>
  async (job) => {
    await job.run(SUCCEEDS);
    await expectError(job.operator[operation]('no job has this name', ...more), 'NoSuchJobException');
  };

/** Starts the job `times` over without waiting, and gives the instances that this added, newest first. */
async function addInstances(job, times: number) {
  const { operator } = job;
  const known = (await operator.getJobNames()).includes(CHUNK_JOB);
  const before = known ? await operator.getJobInstanceCount(CHUNK_JOB) : 0;
  const started = [];
  for (const _ of range(times)) started.push(await job.start(SUCCEEDS));
  expect(await operator.getJobInstanceCount(CHUNK_JOB)).toBe(before + times);
  const runs = await Promise.all(started.map(job.finish));
  return runs.map(({ instanceId }) => ({ instanceId })).reverse();
}

export const JobOperatorTests = {
  testJobOperatorStart: completes('step1'),
  testJobOperatorRestart: failAndRestart,
  async testJobOperatorRestartAlreadyCompleteException(job) {
    const [, completed] = await failAndRestart(job);
    await expectError(completed.restart(FAILS_ONCE), 'JobExecutionAlreadyCompleteException');
  },
  async testJobOperatorAbandonJobDuringARestart(job) {
    const failed = await job.run({ 'execution.number': 1 });
    const live = await job.operator.restart(failed.executionId, { 'sleep.time': String(UNTIL_STOPPED) });
    await expectError(job.operator.abandon(live), 'JobExecutionIsRunningException');
    await job.stop(live);
  },
  async testJobOperatorRestartJobAlreadyAbandoned(job) {
    const failed = await job.run({ 'execution.number': 1 });
    expect(failed.batchStatus).toBe('FAILED');
    await job.operator.abandon(failed.executionId);
    await expectError(failed.restart({ 'execution.number': 2 }), 'JobRestartException');
  },
  async testInvokeJobWithUserStop(job) {
    const executionId = await job.start({ 'run.indefinitely': true });
    await job.untilNoted(executionId, 'waiting');
    expect((await job.stop(executionId)).batchStatus).toBe('STOPPED');
  },
  testJobOperatorGetStepExecutions: runsTo({ steps: [{ batchStatus: 'COMPLETED' }] }),
  async testJobOpGetJobNames(job) {
    const executionId = await job.start();
    expect(await job.operator.getJobNames()).toContain('job_unique_get_job_names');
    await job.finish(executionId);
  },
  async testAbandoned(job) {
    const { batchStatus, executionId } = await job.run();
    await job.operator.abandon(executionId);
    expect([batchStatus, (await job.operator.getJobExecution(executionId)).batchStatus]).toEqual([
      'COMPLETED',
      'ABANDONED',
    ]);
  },
  testJobOpgetJobInstanceCount: (job) => addInstances(job, 1),
  testJobOpgetJobInstanceCountException: refusesUnknownName('getJobInstanceCount'),
  async testJobOpgetJobInstances(job) {
    const added = await addInstances(job, 10);
    expect(await job.operator.getJobInstances(CHUNK_JOB, 0, 10)).toMatchObject(added);
  },
  testJobOpgetJobInstancesException: refusesUnknownName('getJobInstances', 0, 12),
  async testJobOperatorGetParameters(job) {
    const added = { N1: 'V1', N2: 'V2' };
    const runs = await failAndRestart(job, added);
    const expected = [FAILS_ONCE, { ...FAILS_ONCE, ...added }];
    expect(await Promise.all(runs.map(({ executionId }) => job.operator.getParameters(executionId)))).toEqual(expected);
    expect(runs.map(({ jobParameters }) => jobParameters)).toEqual(expected);
  },
  async testJobOperatorGetJobInstances(job) {
    const added = await addInstances(job, 4);
    expect(await job.operator.getJobInstances(CHUNK_JOB, 0, 3)).toMatchObject(added.slice(0, 3));
    expect(await job.operator.getJobInstances(CHUNK_JOB, 1, 3)).toMatchObject(added.slice(1));
  },
  async testJobOperatorGetRunningJobExecutions(job) {
    const slow = { 'app.timeinterval': UNTIL_STOPPED };
    const live = [await job.start(slow), await job.start(slow)];
    expect(new Set(await job.operator.getRunningExecutions('job_batchlet_step_listener'))).toEqual(new Set(live));
    await Promise.all(live.map(job.stop));
  },
  testJobOperatorGetRunningJobInstancesException: refusesUnknownName('getRunningExecutions'),
  async testJobOperatorGetJobExecution(job) {
    const failed = await job.run(FAILS_ONCE);
    const executionId = await job.operator.restart(failed.executionId, FAILS_ONCE);
    await job.finish(executionId);
    expect(executionId).not.toBe(failed.executionId);
    expect(await job.operator.getJobExecution(executionId)).toMatchObject({ executionId, batchStatus: 'COMPLETED' });
  },
  async testJobOperatorGetJobExecutions(job) {
    const ids = (await failAndRestart(job)).map(({ executionId }) => executionId);
    const instance = await job.operator.getJobInstance(ids[0]);
    const executions = await job.operator.getJobExecutions(instance);
    expect(executions.map(({ executionId }) => executionId).sort((a, b) => a - b)).toEqual(ids);
    expect([instance, ...executions]).toMatchObject(Array(3).fill({ jobName: CHUNK_JOB }));
  },
};
