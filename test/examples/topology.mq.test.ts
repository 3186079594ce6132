import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zbatch } from '../support/cli.js';
import { projectRoot } from '../support/folders.js';

test('npm run topology runs both sample jobs through the queue, and the monitor gets their logs', {
  timeout: 300_000,
}, async () => {
  const script = join(projectRoot, 'scripts/topology.mjs');
  const { code, stdout, stderr } = await zbatch(projectRoot, ['--any-ports', '--sleep', '1'], {}, script);

  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/"jobName":"sleepy-batchlet".*"serverId":"[^"]*JSREXEC[12]"/);
  expect(stdout).toMatch(/"jobName":"SimpleBonusPayoutJob".*"serverId":"[^"]*JSREXEC2"/);
  expect(stdout).toMatch(/^JobLogEvents\/sleepy-batchlet\/.*\/part1\.log$/m);
});
