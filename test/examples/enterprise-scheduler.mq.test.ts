import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { projectRoot } from '../support/folders.js';

test('a shell script drives a parallel job through WSGrid on MQ, and restarts it after a failure', {
  timeout: 300_000,
}, async ({ signal }) => {
  const script = join(projectRoot, 'examples/enterprise-scheduler/month-end.sh');
  const { stdout } = await promisify(execFile)(script, { signal });

  expect(stdout.match(/(?<=ZBT870[13]I: ).*|exited with \d+/g)).toEqual([
    'Job [Interest:000001] is submitted.',
    'Job [Interest:000001] is in state restartable, with return code -12.',
    'exited with 244',
    'Job [Interest:000001] is restarted.',
    'Job [Interest:000001] is in state ended, with return code 4.',
    'exited with 4',
  ]);
  expect(new Set(stdout.match(/Interest:000001:\d+/g)).size).toBe(3);
  expect(stdout).toContain('COMMIT: 3339916 cents of interest on 2997 accounts.');
  expect(stdout).toContain('Server GRID stopped.');
});
