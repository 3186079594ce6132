import { expect, test } from 'vitest';
import { connectTo } from '../support/database.js';
import { ALL, sampleOperator } from '../support/sample-application.js';

test('flows and partitions run at once in servants of their own, outside the limit on jobs', async () => {
  const { operator, holders, release } = await sampleOperator({ maxJobs: 1 });
  const executionId = await operator.start('side-by-side');
  expect(new Set(await holders(3)).size).toBe(3);
  release();
  expect((await operator.waitFor(executionId)).batchStatus).toBe('COMPLETED');
  const steps = await operator.getStepExecutions(executionId);
  expect(String(steps.find(({ stepName }) => stepName === 'two').persistentUserData)).toBe('0.20');
});

test('after a partition of a file is killed, a restart resumes only that one', async () => {
  const { operator, run, restart, output } = await sampleOperator();
  const failed = await run('copy-parts', { at: 19, trouble: 'kill' });
  expect(failed.failure.message).toMatch(/Partition 1 of step copy failed.*killed by SIGKILL/);
  const [{ partitions }] = await operator.getStepExecutions((await restart(failed)).executionId);
  expect([partitions, output()]).toMatchObject([[{ partitionNumber: 1, batchStatus: 'COMPLETED' }], ALL]);
});

test('partitions take turns on one SQLite file, and keep their key ranges when the table changes', async () => {
  const { folder, run, restart, output } = await sampleOperator();
  expect((await restart(await run('load-parts', { at: 7, trouble: 'kill' }))).batchStatus).toBe('COMPLETED');

  const failed = await run('unload-parts', { at: 17, trouble: 'kill' });
  const added = ALL.map((n) => n + 20);
  await connectTo(`sqlite:${folder}/data.db`).executeMany(
    'INSERT INTO ledger VALUES (?)',
    added.map((n) => [n]),
  );
  await restart(failed);
  expect(output()).toEqual([...ALL, ...added]);
});
