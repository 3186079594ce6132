import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runArgs } from '../support/card-posting.js';
import { startZbatch, zbatch } from '../support/cli.js';
import { projectRoot, tempFolder } from '../support/folders.js';

const JOB = join(projectRoot, 'examples/sleepy-batchlet/jobs/sleepy-batchlet.xml');

test('it sees a stop, sleeps its time on a restart, and says each in its exit status', async () => {
  const cwd = tempFolder();
  const { child, printed, ended } = startZbatch(cwd, runArgs(JOB, { 'sleep.time.seconds': 600 }));
  await printed(/Sleeping/);
  child.kill('SIGINT');
  const exitStatus = expect.stringMatching(/^SleepyBatchlet:i=\d+;stopRequested=true$/);
  expect((await ended).json().steps).toMatchObject([{ stepName: 'step1', batchStatus: 'STOPPED', exitStatus }]);

  const { json } = await zbatch(cwd, ['restart', '1', '--json', '-p', 'sleep.time.seconds=1']);
  expect(json().steps).toMatchObject([
    { batchStatus: 'COMPLETED', exitStatus: 'SleepyBatchlet:i=1;stopRequested=false' },
  ]);
});
