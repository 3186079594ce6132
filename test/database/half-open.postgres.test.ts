import { expect, test } from 'vitest';
import { cuttableLink } from '../support/cuttable-link.js';
import { connectTo } from '../support/database.js';
import { usePostgres } from '../support/postgres.js';

const postgres = usePostgres();

/** A transaction that holds a lock, over a link that has since gone silent. */
async function silencedHolder() {
  const [url, link] = [await postgres.newDatabase(), await cuttableLink(postgres.port)];
  const db = connectTo(url.replace(`:${postgres.port}/`, `:${link.port}/`));
  await db.execute('CREATE TABLE t (n INTEGER PRIMARY KEY)');
  await db.takeOver('job', 1);
  await db.begin();
  await db.execute('INSERT INTO t VALUES (1)');
  link.silence();
  return { db, url, link };
}

test('a connection that never answers is given up, and its locks are freed', async () => {
  const { db, url } = await silencedHolder();
  await expect(db.commit()).rejects.toMatchObject({
    sqlState: '08006',
    message: expect.stringContaining('stopped answering'),
  });
  expect(await connectTo(url).execute('INSERT INTO t VALUES (1)')).toBe(1);
  expect(await db.query('SELECT n FROM t')).toEqual([{ n: 1 }]);
});

test('so is one whose server was replaced meanwhile', async () => {
  const { db } = await silencedHolder();
  await postgres.crash();
  const outcome = db.query('SELECT 1').catch((error) => error.sqlState);
  await postgres.start();
  expect(await outcome).toBe('08006');
});

test('an owner that connects again ends its own last session, which the server takes for alive', async () => {
  const { db, link } = await silencedHolder();
  link.cutNearEnds();
  await expect(db.query('SELECT 1')).rejects.toMatchObject({ sqlState: '08006' });
  await db.rollback();
  expect(await db.execute('INSERT INTO t VALUES (1)')).toBe(1);
});

test('a statement that merely takes long is left alone', async () => {
  const db = connectTo(await postgres.newDatabase());
  expect(await db.query('SELECT 1 AS n FROM pg_sleep(4.5)')).toEqual([{ n: 1 }]);
});
