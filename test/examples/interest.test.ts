import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zbatch } from '../support/cli.js';
import { projectRoot, tempFolder } from '../support/folders.js';

test('a sub-job fails, and the restart brings the totals that the table holds', async () => {
  const cwd = tempFolder();
  const job = join(projectRoot, 'examples/interest/jobs/interest.xml');
  const failed = await zbatch(cwd, ['run', job, '-p', 'failAt=1700']);
  expect(failed.stdout).toMatch(/Interest:000001:000003 +restartable +500 +500 /);
  expect(failed.stderr).toContain('Account 1700 fails');

  const { code, stderr } = await zbatch(cwd, ['restart', '1', '-p', 'failAt=0', '--return-code']);
  expect(stderr).toContain('Interest:000001 COMMIT: 3339916 cents of interest on 2997 accounts.');
  expect(code).toBe(4);
});

test('a dry run is refused before any step', async () => {
  const job = join(projectRoot, 'examples/interest/jobs/interest.xml');
  const { json } = await zbatch(tempFolder(), ['run', job, '--dry-run', '--json']);
  expect(json()).toMatchObject({ error: expect.stringContaining('ZBT3824E'), steps: [] });
});
