import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { nativeCall } from '../../../src/streams/grid/jdbc-call.js';
import { runJob } from '../../../src/testing/index.js';
import { numbers } from '../../support/jobs.js';
import { usePostgres } from '../../support/postgres.js';
import { CHECKPOINTED, every, GENERIC, jobStep, pattern, props, streams, xjcl } from '../../support/xjcl.js';

const postgres = usePostgres();

function Rows({ properties }) {
  const { query = 'SELECT id FROM account WHERE id > ? ORDER BY id', change = 'INSERT INTO posting VALUES (?)' } =
    properties;
  let last = 0;
  return {
    getInitialLookupQuery: () => ({ sql: query, values: [0] }),
    getRestartQuery: (token) => ({ sql: query, values: [Number(token)] }),
    getRestartTokens: () => String(last),
    fetchRecord: (row) => (last = row.id),
    getSQLQuery: () => change,
    writeRecord: (statement, id) => statement.setObject(1, id),
  };
}

const Work = ({ dataSource, properties }) => ({
  async processRecord(id) {
    if (properties.visits) await dataSource().execute('UPDATE account SET visits = visits + 1 WHERE id = ?', [id]);
    return id;
  },
});

async function bank(rows: number) {
  const url = await postgres.newDatabase();
  const client = new pg.Client(url);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`CREATE TABLE account AS SELECT id, 0 AS visits FROM generate_series(1, ${rows}) AS id;
    CREATE TABLE posting (id integer);
    CREATE FUNCTION accounts_after(last integer) RETURNS TABLE (id integer)
      AS 'SELECT id FROM account WHERE id > last ORDER BY id' LANGUAGE sql;
    CREATE PROCEDURE post(id integer) AS 'INSERT INTO posting VALUES (id)' LANGUAGE sql`);
  const sql = async (text: string) => (await client.query({ text, rowMode: 'array' })).rows?.flat();
  const local = {
    jdbc_url: `jdbc:postgresql://127.0.0.1:${postgres.port}${new URL(url).pathname}`,
    userid: 'zbatch',
    pswd: postgres.password,
  };
  const stream = (name: string, [className, more = {}]) =>
    [
      name,
      pattern(className),
      { IMPLCLASS: 'Rows', ...(className.startsWith('Local') ? local : { ds_jndi_name: 'jdbc/bank' }), ...more },
    ] as const;
  const application = { artifacts: { Rows, Work }, dataSources: { 'jdbc/bank': url } };
  function run(input, output, { count = 2, step = {}, ...options } = {}) {
    const both = streams(stream('inputStream', input), stream('outputStream', output));
    const settings = props({ BATCHRECORDPROCESSOR: 'Work', ...step });
    return runJob(xjcl(every(count), jobStep('a', GENERIC, CHECKPOINTED, both, settings)), { application, ...options });
  }
  return { sql, run, posted: () => sql('SELECT id FROM posting ORDER BY id') };
}

const CALLS = { query: '{call accounts_after(?)}', change: '{ CALL post(?) }' };

test.each([
  ['JDBCReader', 'JDBCWriter', {}],
  ['CursorHoldableJDBCReader', 'JDBCWriter', {}],
  ['LocalJDBCReader', 'LocalJDBCWriter', {}],
  ['JDBCCallableStatementReader', 'JDBCCallableStatementWriter', CALLS],
  ['LocalJDBCCallableStatementReader', 'LocalJDBCCallableStatementWriter', CALLS],
])('%s and %s take each row once, through a failure and a stop', async (reader, writer, sql) => {
  const { run, posted } = await bank(7);
  const failed = await run([reader, sql], [writer, sql], { failAt: { item: 4, after: 'write' } });
  const stopped = await failed.restart({ stopAt: 3 });

  expect(await posted(), stopped.failure).toEqual(numbers(5));
  await stopped.restart();
  expect(await posted()).toEqual(numbers(7));
});

test('a skipped write spoils neither the transaction nor the SQL before it', async () => {
  const { run, posted, sql } = await bank(4);
  await sql('ALTER TABLE posting ADD CHECK (id <> 2)');
  const output = ['JDBCWriter', { 'com.ibm.batch.bds.skip.count': 1 }];
  const result = await run(['JDBCReader'], output, { count: 3, step: { visits: true } });

  expect([await posted(), await sql('SELECT visits FROM account')]).toEqual([
    [1, 3, 4],
    [1, 1, 1, 1],
  ]);
  expect(result.rejects).toMatchObject([{ recordNumber: 2, phase: 'write' }]);
});

test('a retry after a failed batch writes each row once', async () => {
  const { run, posted, sql } = await bank(5);
  await sql("CREATE SEQUENCE tries; ALTER TABLE posting ADD CHECK (nextval('tries') <> 4)");
  const result = await run(['JDBCReader'], ['JDBCWriter'], { step: { 'com.ibm.batch.step.retry.count': 1 } });

  expect([result.step('a').metrics.ROLLBACK_COUNT, await posted()]).toEqual([1, numbers(5)]);
});

test.each([
  'SELECT id FROM account WHERE id > ? ORDER BY id',
  'SELECT id, rank() OVER (ORDER BY id DESC) FROM account WHERE id > ?',
])('more rows than a page are all read by %s', async (query) => {
  const { run, sql } = await bank(5003);
  await run(['JDBCReader', { query }], ['JDBCWriter', { batch_interval: 1000 }], { count: 2000 });

  expect(await sql('SELECT count(*)::int, count(DISTINCT id)::int FROM posting')).toEqual([5003, 5003]);
});

test('a call needs no brackets, and on Db2 it stays a call when it gives rows', () => {
  expect(nativeCall('{call BANK.ACCOUNTS}', 'db2', 'rows')).toBe('CALL BANK.ACCOUNTS()');
});
