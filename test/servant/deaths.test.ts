import { expect, test } from 'vitest';
import { identify, isProvenDead } from '../../src/operator/processes.js';
import { startZbatch, zbatch } from '../support/cli.js';
import { connectTo } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { ALL, sampleApplication, sampleOperator } from '../support/sample-application.js';

test.each([
  ['exit', 'exited with code 7'],
  ['stray', 'from a timer'],
  ['spin', 'made no progress for 1 seconds'],
  ['hang', 'made no progress for 1 seconds'],
  ['unawaited', 'no such table: missing'],
])('a servant that meets "%s" fails its job with the cause, and commits nothing more', async (trouble, cause) => {
  const { folder, run, restart } = await sampleOperator();
  const failed = await run('load', { at: 8, trouble, timeout: cause.includes('progress') ? 1 : 180 });
  const database = connectTo(`sqlite:${folder}/data.db`);
  const rows = async () => (await database.query('SELECT n FROM ledger')).map(({ n }) => n);
  expect(failed).toMatchObject({ batchStatus: 'FAILED', failure: { message: expect.stringContaining(cause) } });
  expect(await rows()).toEqual([1, 2, 3, 4]);
  expect([(await restart(failed)).batchStatus, await rows()]).toEqual(['COMPLETED', ALL]);
});

test('servants end when their controller is gone, and the job shows as FAILED at once', async () => {
  const { folder, holders } = sampleApplication();
  const { child } = startZbatch(folder, ['run', 'side-by-side']);
  const servants = (await holders(3)).map(identify);
  child.kill('SIGKILL');
  await eventually(() => servants.every(isProvenDead), Boolean);
  const status = await zbatch(folder, ['status', '1', '--json']);
  expect(status.json()).toMatchObject({ batchStatus: 'FAILED', error: expect.stringContaining('ZBT6115E') });
});
