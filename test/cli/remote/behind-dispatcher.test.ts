import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zbatch } from '../../support/cli.js';
import { tempFolder } from '../../support/folders.js';
import { batchlets } from '../../support/server-jobs.js';
import { DISPATCHER, executor, topology } from '../../support/topology.js';

test('a job that no executor could read is shown and found by the name that it was submitted as', async () => {
  const repository = `sqlite:${join(tempFolder(), 'repository.db')}`;
  const site = topology(repository, batchlets({ post: '' }));
  const [dispatcher] = [await site.start('front', DISPATCHER), await site.start('back', executor())];
  await dispatcher.endOf(await dispatcher.submit('misspelt'));

  const remote = ['--server', dispatcher.url, '--ca', dispatcher.certificateFile, '--token-file', dispatcher.tokenFile];
  const run = (command: string, place = remote) => zbatch(site.workFolder, [...command.split(' '), ...place]);
  for (const place of [remote, ['--repository', `${repository}?tablePrefix=WLP`]]) {
    expect((await run('jobs --name miss* --app a*', place)).stdout).toMatch(/^1 +misspelt +FAILED/m);
    expect((await run('jobs --submitter nobody', place)).stdout).toBe('No jobs.\n');
  }
  const { stdout } = await run('status 1');
  expect(stdout).toMatch(/^Job misspelt, instance 1, execution 1: FAILED/);
  expect(stdout).not.toContain('To see the log');
  expect((await run('logs 1')).stderr).toMatch(/^ZBT8011I.*ZBT6103E/);
});
