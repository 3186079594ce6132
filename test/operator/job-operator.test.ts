import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import * as zbatch from '../../dist/index.js';
import { eventually } from '../support/eventually.js';
import { ALL, sampleOperator } from '../support/sample-application.js';

test('a job is visible and running as soon as start returns, and stops at a checkpoint', async () => {
  const { operator, holders, output, restart } = await sampleOperator();
  const executionId = await operator.start('copy', { at: 6 });
  expect(await operator.getJobNames()).toEqual(['copy']);
  expect(await operator.getRunningExecutions('copy')).toEqual([executionId]);
  await expect(operator.abandon(executionId)).rejects.toThrow(zbatch.JobExecutionIsRunningException);
  await expect(operator.restart(executionId)).rejects.toThrow(zbatch.JobRestartException);

  await holders();
  await operator.stop(executionId);
  const stopped = await operator.waitFor(executionId);
  expect([stopped.batchStatus, output()]).toEqual(['STOPPED', ALL.slice(0, 6)]);
  await expect(operator.stop(executionId)).rejects.toThrow(zbatch.JobExecutionNotRunningException);

  const done = await restart(stopped);
  expect([done.batchStatus, output()]).toEqual(['COMPLETED', ALL]);
  expect(await operator.getParameters(executionId)).toEqual({ at: '6' });
  expect(await operator.getParameters(done.executionId)).toEqual({});
  expect(await operator.getStepExecutions(done.executionId)).toMatchObject([{ metrics: { READ_COUNT: 14 } }]);
  expect(await operator.getJobExecutions(await operator.getJobInstance(executionId))).toMatchObject([done, stopped]);
  await expect(operator.restart(executionId)).rejects.toThrow(zbatch.JobExecutionNotMostRecentException);
  await expect(operator.restart(done.executionId)).rejects.toThrow(zbatch.JobExecutionAlreadyCompleteException);
});

test('cancel gives up the open chunk, and an abandoned job cannot restart', async () => {
  const { operator, holders, output } = await sampleOperator();
  const executionId = await operator.start('copy', { at: 6 });
  await holders();
  await operator.cancel(executionId);
  expect([(await operator.waitFor(executionId)).batchStatus, output()]).toEqual(['STOPPED', [1, 2, 3, 4]]);
  await operator.abandon(executionId);
  expect((await operator.getJobExecution(executionId)).batchStatus).toBe('ABANDONED');
  await expect(operator.restart(executionId)).rejects.toThrow(zbatch.JobRestartException);
});

test('what does not exist gives a typed error', async () => {
  const { operator } = await sampleOperator();
  const ofExecution = [
    'restart',
    'stop',
    'abandon',
    'getJobInstance',
    'getJobExecution',
    'getParameters',
    'getStepExecutions',
  ];
  for (const name of ofExecution) await expect(operator[name](9)).rejects.toThrow(zbatch.NoSuchJobExecutionException);
  for (const name of ['getJobInstanceCount', 'getJobInstances', 'getRunningExecutions']) {
    await expect(operator[name]('copy', 0, 1)).rejects.toThrow(zbatch.NoSuchJobException);
  }
  await expect(operator.getJobExecutions(9)).rejects.toThrow(zbatch.NoSuchJobInstanceException);
  await expect(operator.start('cpoy')).rejects.toThrow(zbatch.JobStartException);
  await expect(operator.start('copy', { at: {} })).rejects.toThrow(zbatch.BatchRuntimeException);
  expect(await operator.getJobNames()).toEqual([]);
});

test('every start makes an instance; those past maxJobs wait, and close stops them all', async () => {
  const { operator, holders } = await sampleOperator({ maxJobs: 1 });
  const ids = [];
  for (const _ of [1, 2, 3]) ids.push(await operator.start('copy', { at: 1 }));
  await holders();
  const statuses = async (of) =>
    (await Promise.all(ids.map((id) => of.getJobExecution(id)))).map((found) => found.batchStatus);
  expect(await statuses(operator)).toEqual(['STARTED', 'STARTING', 'STARTING']);
  expect(await operator.getJobInstanceCount('copy')).toBe(3);
  expect(await operator.getJobInstances('copy', 1, 5)).toMatchObject([{ instanceId: 2 }, { instanceId: 1 }]);

  await operator.close();
  const later = await zbatch.createJobOperator({ home: '.zbatch' });
  onTestFinished(() => later.close());
  expect(await statuses(later)).toEqual(['STOPPED', 'STOPPED', 'STOPPED']);
});

test('of 20 restarts at once, through two operators, one wins and the rest get a typed conflict', async () => {
  const { operator, run, output } = await sampleOperator();
  const other = await zbatch.createJobOperator({ home: '.zbatch' });
  onTestFinished(() => other.close());
  const { executionId } = await run('copy', { at: 6, trouble: 'throw' });
  const attempts = await Promise.allSettled(ALL.map((n) => (n % 2 ? operator : other).restart(executionId)));

  const winners = attempts.flatMap(({ value }) => value ?? []);
  const conflicts = attempts.filter(({ reason }) =>
    /^Job(Restart|ExecutionNotMostRecent)Exception$/.test(reason?.name),
  );
  expect([winners.length, conflicts.length]).toEqual([1, 19]);
  await operator.waitFor(winners[0]);
  expect(output()).toEqual(ALL);
});

test.each(['copy', 'copy-parts'])(
  'a stop at any instant leaves %s stopped and restartable, or completed',
  async (name) => {
    const { operator, run, restart, output } = await sampleOperator();
    // Warm servants make the job short enough for the delays to span it.
    await run(name);
    const before = performance.now();
    await run(name);
    const duration = performance.now() - before;

    for (const instant of ALL) {
      const executionId = await operator.start(name);
      await sleep((duration * (instant - 1)) / ALL.length);
      await operator.stop(executionId).catch((error) => expect(error.name).toBe('JobExecutionNotRunningException'));
      const ended = await operator.waitFor(executionId);
      const final = ended.batchStatus === 'STOPPED' ? await restart(ended) : ended;
      expect([final.batchStatus, output()]).toEqual(['COMPLETED', ALL]);
    }
  },
);

test('a suspended job waits at a checkpoint until it is resumed', async () => {
  const { operator, holders, release, output } = await sampleOperator();
  const executionId = await operator.start('copy', { at: 6 });
  await holders();
  await operator.suspend(executionId);
  release();
  await eventually(() => output().length >= 8, Boolean);
  expect([(await operator.getJobExecution(executionId)).batchStatus, output().length]).toEqual(['STARTED', 8]);
  await operator.resume(executionId);
  expect([(await operator.waitFor(executionId)).batchStatus, output()]).toEqual(['COMPLETED', ALL]);
});
