import pg from 'pg';
import { test } from 'vitest';
import { resolveDatabase } from '../../src/database/resolve-database.js';
import { writeFiles } from '../support/folders.js';
import { usePostgres } from '../support/postgres.js';
import { fixturesOf, readFixture, unpack } from './fixtures.js';
import { expectRestarts } from './restarts.js';

const postgres = usePostgres();

test.each(fixturesOf('postgres'))('the jobs in %s restart, and each record takes effect once', async (name) => {
  const fixture = readFixture(name);
  const { folder, moved } = unpack(fixture);
  const url = await postgres.newDatabase();
  // A step refuses to restart with another data source, so the dump is told that it ran in this one.
  const dump = moved(fixture.dump).replaceAll(fixture.identity, resolveDatabase(url, folder).identity);
  const client = new pg.Client(url);
  await client.connect();
  await client.query(dump).finally(() => client.end());
  writeFiles(folder, { '.zbatch/data-sources.json': JSON.stringify({ data: url }) });

  await expectRestarts(folder, url, `${url}?${fixture.naming}`);
});
