import { expect, test } from 'vitest';
import { sqlBatchlet, sqlReader, sqlWriter } from '../../../src/index.js';
import { usePostgres } from '../../support/postgres.js';
import { readAll, writeAll } from '../../support/stream-conformance.js';
import { fixture, param } from './fixture.js';
import { jobSuite } from './job-suite.js';
import { parameterSuite } from './parameter-suite.js';
import { readerSuite } from './reader-suite.js';
import { writerSuite } from './writer-suite.js';

const postgres = usePostgres();
const newUrl = () => postgres.newDatabase();

readerSuite(newUrl, { bytes: 'BYTEA', caseless: ['CREATE EXTENSION citext', 'CREATE TABLE t (id INTEGER, k CITEXT)'] });
writerSuite(newUrl);
parameterSuite(newUrl);
jobSuite(newUrl);

test('sqlWriter calls a stored procedure for each item, and what it raises blames the record', async () => {
  const { db, context } = await fixture(
    newUrl,
    'CREATE TABLE t (total NUMERIC)',
    'INSERT INTO t VALUES (0)',
    `CREATE PROCEDURE post(amount NUMERIC) LANGUAGE plpgsql AS $$ BEGIN
       IF amount < 0 THEN RAISE 'below zero'; END IF; UPDATE t SET total = total + amount; END $$`,
  );
  const post = (...amounts) =>
    writeAll(
      sqlWriter,
      context({ statement: 'CALL post(:amount::numeric)' }),
      amounts.map((amount) => ({ amount })),
    );
  await post('0.10', '0.20');
  await expect(post('1', '-1')).rejects.toMatchObject({
    blamesRecord: true,
    message: expect.stringContaining('below zero'),
  });
  expect(await db.query('SELECT total::text FROM t')).toEqual([{ total: '0.30' }]);
});

test('a parameter works in a typed literal and after the FROM of a function, but not in a $$ body', async () => {
  const { context } = await fixture(newUrl);
  const [day, n] = [param('day'), param('n')];
  const parameters = { day: '2024-02-28', n: '2' };
  const query = `SELECT DATE '${day}' + ${n} AS a, '${day}'::date + INTERVAL '${n} hours' AS b, substring('a2' FROM ${n}) AS c`;
  expect(await readAll(sqlReader, context({ query, key: 'a' }, parameters))).toEqual([
    { a: '2024-03-01', b: '2024-02-28 02:00:00', c: '2' },
  ]);
  const statement = `DO $$ BEGIN PERFORM ${n}; END $$`;
  await expect(sqlBatchlet(context({ statement }, parameters)).process()).rejects.toThrow('ZBT4101E');
});

test('a stop cancels the running statement of sqlBatchlet, and its session goes on', async () => {
  const { db, dataSource, context } = await fixture(newUrl);
  const stop = new AbortController();
  const running = sqlBatchlet({ ...context({ statement: 'SELECT pg_sleep(3600)' }), signal: stop.signal }).process();
  const sleepers = "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()";
  const watcher = dataSource(undefined, { transactional: false });
  await expect.poll(() => watcher.query(sleepers), { timeout: 30_000 }).toHaveLength(1);
  stop.abort();
  await expect(running).rejects.toMatchObject({ name: 'AbortError' });
  expect(await db.query('SELECT 1 AS one')).toEqual([{ one: 1 }]);
});
