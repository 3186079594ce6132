import { chmodSync, existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { perform } from '../../src/cli/doctor/check.js';
import { repositoryCheck } from '../../src/cli/doctor/database-checks.js';
import { folderCheck } from '../../src/cli/doctor/machine-checks.js';
import { openRepository } from '../../src/repository/open-repository.js';
import { zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { jobXml } from '../support/job-xml.js';
import { freePort } from '../support/postgres.js';
import { serverFolder } from '../support/server.js';

const byId = ({ checks }) => Object.fromEntries(checks.map((check) => [check.id, check]));

test('with no tools it says what is missing and what to do, fails nothing, and makes nothing', async () => {
  const cwd = tempFolder();
  const { code, json } = await zbatch(cwd, ['doctor', '--json'], { PATH: cwd, CC: '', ZBATCH_LIBCOB: 'absent.so' });
  expect([code, json().ok, readdirSync(cwd)]).toEqual([0, true, []]);
  expect(byId(json())).toMatchObject({
    node: { status: 'ok', fix: null },
    sqlite: { status: 'ok', detail: expect.stringMatching(/with SQLite 3\./) },
    pg: { status: 'ok' },
    'c-compiler': { status: 'missing', detail: 'cc is not on the PATH', fix: { id: 'ZBT8809W' } },
    cmake: { status: 'missing' },
    'cobol-compiler': { status: 'skipped', detail: 'it needs cobol-runtime' },
    home: { status: 'ok' },
    repository: { status: 'ok' },
  });
});

test("a server's data source that is down fails it, and its password is not shown", async () => {
  const port = await freePort();
  const { folder, env } = serverFolder({
    xml: `<dataSource id="ledger" jndiName="jdbc/ledger"><properties.postgresql serverName="127.0.0.1"
      portNumber="${port}" databaseName="ledger" user="batch" password="not-shown"/></dataSource>`,
  });
  const { code, stdout } = await zbatch(folder, ['doctor', 'test'], env);
  expect(stdout).toMatch(/^ok +configuration /m);
  expect(stdout).toMatch(/^failed +data-source:jdbc\/ledger .*ECONNREFUSED.*\n(.*\n)? +ZBT8815E/m);
  expect(stdout).toMatch(/^To fix: .*jdbc\/ledger/m);
  expect([code, stdout.includes('not-shown')]).toEqual([1, false]);
});

test('a repository is looked at, and never changed', async () => {
  const folder = tempFolder({ 'empty.db': '', 'text.db': 'This is no database, although its name says so.' });
  await (await openRepository(`sqlite:${folder}/whole.db`)).close();
  const look = async (name: string) => {
    const { status, detail } = await perform(repositoryCheck(`sqlite:${folder}/${name}`), []);
    return `${status} ${detail}`;
  };
  expect(await look('whole.db')).toMatch(/^ok .*has every table/);
  expect(await look('empty.db')).toMatch(/^ok .*will be made/);
  expect(await look('empty.db?createTables=false')).toMatch(/^failed .*zbatch ddl/s);
  expect(await look('text.db')).toMatch(/^failed .*not a database/);
  expect(await look('new/absent.db')).toMatch(/^ok .*can be made/);
  expect(existsSync(join(folder, 'new'))).toBe(false);
});

test('the home that a run makes is closed to others', async () => {
  const cwd = tempFolder({ 'job.xml': jobXml('<step id="s"><batchlet ref="absent"/></step>') });
  await zbatch(cwd, ['run', 'job.xml', '--home', 'new/home']);
  expect(statSync(join(cwd, 'new/home')).mode & 0o777).toBe(0o700);
  expect(await perform(folderCheck('home', join(cwd, 'new/home')), [])).toMatchObject({ status: 'ok' });
});

test('a home that others can read, or that cannot be made, is told of', async () => {
  const folder = tempFolder({ 'repository.db': '' });
  const look = (home = folder) => perform(folderCheck('home', home), []);
  chmodSync(join(folder, 'repository.db'), 0o644);
  expect(await look()).toMatchObject({ status: 'ok' });
  chmodSync(folder, 0o755);
  expect(await look()).toMatchObject({
    status: 'warning',
    fix: { text: expect.stringContaining(`chmod o-rwx ${folder}`) },
  });
  expect(await look(join(folder, 'repository.db/home'))).toMatchObject({ status: 'failed', fix: { id: 'ZBT8802E' } });
});
