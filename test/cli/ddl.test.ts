import { expect, test } from 'vitest';
import { dataSourceDdl, repositoryDdl } from '../../src/repository/migrations/ddl-script.js';
import { integer } from '../../src/repository/migrations/declarations.js';
import { RepositorySchema } from '../../src/repository/migrations/migrate.js';
import { MIGRATIONS } from '../../src/repository/migrations/migrations.js';
import { open, running, runScript } from '../repository/repository-fixture.js';
import { zbatch } from '../support/cli.js';
import { connectTo, newSqliteUrl } from '../support/database.js';
import { tempFolder } from '../support/folders.js';

test('what it prints makes a repository that needs no more', async () => {
  const { stdout, code } = await zbatch(tempFolder(), ['ddl', '--dialect', 'sqlite', '--table-prefix', 'WLP']);
  expect(code).toBe(0);
  const url = newSqliteUrl();
  await runScript(url, stdout);
  const { tables } = await open(`${url}?tablePrefix=WLP&createTables=false`);
  expect(await running(tables)).toMatchObject({ instanceId: 1 });
});

test.each([
  [['--dialect', 'oracle'], 'db2-zos'],
  [['--dialect', 'postgres', '--from', 'one'], 'ZBT6084E'],
  [['--dialect', 'postgres', '--schema', 'a b'], 'ZBT6081E'],
])('%j is refused', async (flags, text) => {
  expect(await zbatch(tempFolder(), ['ddl', ...flags])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(text),
  });
});

test('an upgrade is asked for by its version, and holds only what is new', async () => {
  const url = newSqliteUrl();
  await open(url);
  const later = [...MIGRATIONS, [{ name: 'LATER', columns: { N: integer } }]];
  const schema = new RepositorySchema(connectTo(url), 'test', {}, later);
  await expect(schema.check()).rejects.toThrow(
    `lacks table LATER, and createTables is false. "zbatch ddl --dialect sqlite --from ${MIGRATIONS.length}"`,
  );
  await runScript(url, repositoryDdl('sqlite', {}, MIGRATIONS.length, later));
  await schema.check();
});

test("Db2's DDL fits SPUFI's 72 columns, and lets many instances have no idempotency key", () => {
  const naming = { schema: 'JBATCH', tablePrefix: 'WLP' };
  const zos = repositoryDdl('db2-zos', naming) + dataSourceDdl('db2-zos', naming);
  expect(zos.split('\n').filter((line) => line.length > 72)).toEqual([]);
  expect(zos).toContain('CREATE UNIQUE WHERE NOT NULL INDEX JBATCH.WLPJI_IDEMPOTENCYKEY_IX');
  expect(zos).toContain('CREATE TABLE JBATCH.zbatch_checkpoint');
  expect(repositoryDdl('db2-luw', naming)).toMatch(/\(IDEMPOTENCYKEY\)\s+EXCLUDE\s+NULL\s+KEYS/);
});
