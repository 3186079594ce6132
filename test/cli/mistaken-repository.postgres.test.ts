import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { open } from '../repository/repository-fixture.js';
import { zbatch } from '../support/cli.js';
import { connectTo, newSqliteUrl } from '../support/database.js';
import { tempFolder } from '../support/folders.js';
import { usePostgres } from '../support/postgres.js';

const postgres = usePostgres();

const command = (url: string, ...args: string[]) => zbatch(tempFolder(), [...args, '--repository', url]);
const refusal = (pattern: RegExp) => ({ code: 2, stderr: expect.stringMatching(pattern) });
const objectsIn = (url: string) =>
  connectTo(url).query('SELECT oid FROM pg_class UNION SELECT oid FROM pg_namespace ORDER BY 1');

test('a forgotten schema is named, and no second repository is made', async () => {
  const url = await postgres.newDatabase();
  await open(`${url}?schema=JBATCH&tablePrefix=WLP`);
  const before = await objectsIn(url);
  const named = refusal(/ZBT8015E.* It has one at \?schema=jbatch&tablePrefix=WLP\. /);

  for (const line of ['jobs', 'status 1', 'stop 1', 'restart 1', 'takeover --all', 'schedule list'])
    expect(await command(url, ...line.split(' ')), line).toMatchObject(named);
  for (const query of ['tablePrefix=WLP', 'schema=JBTACH&tablePrefix=WLP', 'createTables=false'])
    expect(await command(`${url}?${query}`, 'jobs'), query).toMatchObject(named);
  expect(await command(`${url}?schema=JBATCH`, 'jobs')).toMatchObject(refusal(/ZBT8013E/));
  expect((await command(url, 'jobs')).stderr).not.toContain(postgres.password);
  expect(await objectsIn(url)).toEqual(before);

  expect((await command(`${url}?schema=jbatch&tablePrefix=WLP`, 'jobs', '--json')).json()).toEqual([]);
});

test("a database with only another product's tables is refused, until a command has something to keep", async () => {
  const url = await postgres.newDatabase();
  await connectTo(url).execute('CREATE TABLE other_schemaversion (version INTEGER)');
  expect(await command(url, 'jobs')).toMatchObject(refusal(/ZBT8014E/));
  expect((await command(url, 'class', 'set', 'night', '--max-job', '5')).code).toBe(0);
  expect((await command(url, 'class', 'list')).stdout).toContain('night');
});

test('a mistyped SQLite file is not made, and a forgotten prefix is named', async () => {
  const file = join(tempFolder(), 'mistyped.db');
  expect(await command(`sqlite:${file}`, 'jobs')).toMatchObject(refusal(/ZBT8014E.*mistyped\.db/));
  expect(existsSync(file)).toBe(false);

  const url = newSqliteUrl();
  for (const prefix of ['DAY_', 'NIGHT_']) await open(`${url}?tablePrefix=${prefix}`);
  expect(await command(url, 'jobs')).toMatchObject(refusal(/ZBT8015E.*\?tablePrefix=DAY_ and .*\?tablePrefix=NIGHT_/));
});
