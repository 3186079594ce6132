// What needs a hand on the server, and so runs only on the emulated Db2.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { findInstance } from '../../src/repository/instances.js';
import { repositoryDdl } from '../../src/repository/migrations/ddl-script.js';
import { loadTls } from '../../src/server/security/tls.js';
import { open, runScript, submit } from '../repository/repository-fixture.js';
import { zbatch } from '../support/cli.js';
import { connectTo } from '../support/database.js';
import { useEmulatedDb2 } from '../support/db2.js';
import { tempFolder } from '../support/folders.js';

const { postgres, newUrl } = useEmulatedDb2();
const ONE = 'SELECT 1 AS "one" FROM SYSIBM.SYSDUMMY1';

test('after -913, which undoes only a statement, the whole transaction is rolled back', async () => {
  const url = await newUrl();
  const [holder, db] = [connectTo(url), connectTo(url)];
  await db.execute('CREATE TABLE t (n INTEGER NOT NULL PRIMARY KEY)');
  await db.execute('SET lock_timeout = 50');
  await holder.begin();
  await holder.execute('INSERT INTO t VALUES (1)');
  await db.begin();
  await db.execute('INSERT INTO t VALUES (2)');
  await expect(db.execute('INSERT INTO t VALUES (1)')).rejects.toThrow(/SQLCODE -913/);
  expect(db.inTransaction).toBe(false);
  await expect(db.commit()).rejects.toThrow('ZBT4006E');
  expect(await db.query('SELECT n FROM t')).toEqual([]);
});

test('a restart of the server fails an open transaction, and the repository goes on', async () => {
  const url = await newUrl();
  await runScript(url, repositoryDdl('db2-zos', { schema: 'JBATCH' }));
  const [db, { tables }] = [connectTo(url), await open(`${url}?schema=JBATCH&createTables=false`)];
  await db.begin();
  await db.execute('CREATE TABLE t (n INTEGER)');
  await postgres.crash();
  const submitting = submit(tables);
  await postgres.start();
  await expect(db.commit()).rejects.toMatchObject({ sqlState: '08006' });
  await expect(db.query('SELECT n FROM t')).rejects.toMatchObject({ sqlState: '42704' });
  expect(await findInstance(tables, (await submitting).instanceId)).toMatchObject({ jobName: 'pay' });
});

test('a commit that the server refuses is never taken for a success', async () => {
  const db = connectTo(await newUrl());
  await db.execute('CREATE TABLE t (n INTEGER UNIQUE DEFERRABLE INITIALLY DEFERRED)');
  await db.begin();
  await db.executeMany('INSERT INTO t VALUES (?)', [[1], [1]]);
  await expect(db.commit()).rejects.toThrow(/duplicate key/);
  expect(await db.query('SELECT n FROM t')).toEqual([]);
});

test('a URL with no host attaches locally', async () => {
  vi.stubEnv('PGPORT', String(postgres.port));
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await connectTo((await newUrl()).replace(/@.*\//, '@/')).query(ONE)).toEqual([{ one: 1 }]);
});

test('without ibm_db, the error says how to install it', async () => {
  const { stderr } = await zbatch(tempFolder(), ['jobs', '--repository', await newUrl()], { NODE_PATH: '' });
  expect(stderr).toMatch(/ZBT4002E.*npm install ibm_db/);
});

test('Db2 and PostgreSQL connect by TLS, and only to a server that the certificate vouches for', async () => {
  const [ours, other] = [tempFolder(), tempFolder()];
  for (const generateIn of [ours, other]) await loadTls({ generateIn, hostNames: [] });
  const db2 = await newUrl();
  await postgres.requireTls(...['cert.pem', 'key.pem'].map((name) => readFileSync(join(ours, name), 'utf8')));
  for (const [url, options] of [
    [db2, 'Security=SSL&SSLServerCertificate'],
    [db2.replace('db2:', 'postgres:'), 'sslmode=verify-full&sslrootcert'],
  ]) {
    const trusting = (folder: string) => connectTo(`${url}?${options}=${join(folder, 'cert.pem')}`);
    expect(await trusting(ours).query(ONE)).toEqual([{ one: 1 }]);
    await expect(trusting(other).query(ONE)).rejects.toThrow(/ZBT4003E.*certificate/);
    await expect(connectTo(url).query(ONE)).rejects.toThrow('ZBT4003E');
  }
});
