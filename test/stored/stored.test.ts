import { expect, test } from 'vitest';
import { zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { fixturesOf, readFixture, unpack } from './fixtures.js';
import { expectRestarts } from './restarts.js';

test.each(fixturesOf('sqlite'))('the jobs in %s restart, and each record takes effect once', async (name) => {
  const { folder } = unpack(readFixture(name));
  await expectRestarts(folder, `sqlite:${folder}/data.db`);
});

test.each(fixturesOf('smf'))('the dump in %s gives the report that its own version made', async (name) => {
  const { dump, keys, report } = readFixture(name);
  const folder = tempFolder({ dump: Buffer.from(dump, 'latin1') });
  const charges = (await zbatch(folder, ['smf', 'report', 'dump', '--by', keys, '--json'])).json();

  expect(charges).toMatchObject(report);
  const each = { application: 'nightly', accounting: 'D42,P7', executions: 1 };
  expect(charges).toMatchObject([
    { ...each, jobName: 'csv', failed: 1, read: 0, written: 0 },
    { ...each, jobName: 'records', failed: 0, read: 20, written: 20 },
    { ...each, jobName: 'rows', failed: 0, read: 20, written: 20 },
  ]);
});
