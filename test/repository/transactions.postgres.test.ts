import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { OrderedConnection } from '../../src/database/ordered-connection.js';
import { sqlWriter, step } from '../../src/index.js';
import { listReader } from '../../src/testing/index.js';
import { Bad, numbers, raise, runOne } from '../support/jobs.js';
import { usePostgres } from '../support/postgres.js';
import { describeTransactions, loading, newLedger } from './transaction-suite.js';

const postgres = usePostgres();

describeTransactions(() => postgres.newDatabase());

/** A way to the server that breaks at its third COMMIT, before the server gets it or before the client hears back. */
async function breakingProxy(url: string, lost: 'request' | 'reply') {
  let commits = 0;
  const proxy = createServer((client) => {
    const server = connect(postgres.port, '127.0.0.1');
    const cut = () => [client, server].map((socket) => socket.destroy());
    let isDoomed = false;
    client.on('data', (bytes) => {
      isDoomed = bytes.includes('COMMIT\0') && ++commits === 3;
      return isDoomed && lost === 'request' ? cut() : server.write(bytes);
    });
    server.on('data', (bytes) => (isDoomed ? cut() : client.write(bytes)));
    for (const socket of [client, server]) socket.setNoDelay().on('error', cut).on('close', cut);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void proxy.close());
  await once(proxy, 'listening');
  return { url: url.replace(`:${postgres.port}/`, `:${proxy.address().port}/`), hasBroken: () => commits > 3 };
}

test.each([
  ['request', 1],
  ['reply', 0],
])("each row is written once when a commit's %s is lost", async (lost, rollbacks) => {
  const { url, rows } = await newLedger(await postgres.newDatabase());
  const proxy = await breakingProxy(url, lost);
  const run = await runOne(loading(proxy.url, 9).itemCount(2).retry('java.sql.SQLTransientException'));
  expect([proxy.hasBroken(), run.metrics.ROLLBACK_COUNT, await rows()]).toEqual([true, rollbacks, numbers(9)]);
});

test('a failed statement that the application swallows cannot pass for a commit', async () => {
  const { url, rows } = await newLedger(await postgres.newDatabase(), 'n INTEGER CHECK (n <> 20)');
  const swallowing = step('s')
    .read(listReader(numbers(3)))
    .map(async (item, { dataSource }) => {
      const insert = (n) => dataSource().execute('INSERT INTO ledger VALUES (?)', [n]);
      await insert(item).catch(() => raise(new Bad()));
      return insert(item * 10).catch(() => 0);
    })
    .write(() => ({ writeItems() {} }));
  const run = await runOne(swallowing.dataSource(url).skip(Bad));
  expect([run.batchStatus, await rows()]).toEqual(['FAILED', []]);
});

test('a connection that is lost between two statements is retried like any other', async () => {
  const { url, database, rows } = await newLedger(await postgres.newDatabase());
  const queries = vi.spyOn(OrderedConnection.prototype, 'query');
  onTestFinished(() => queries.mockRestore());
  let isCut = false;
  const cutOnce = async (item, { dataSource }) => {
    const [{ pid }] = await dataSource().query('SELECT pg_backend_pid() AS pid');
    const connection = queries.mock.contexts.at(-1);
    if (isCut) return item;
    isCut = true;
    await database.query('SELECT pg_terminate_backend(?)', [pid]);
    await vi.waitUntil(() => !connection.inTransaction, { timeout: 60_000 });
    return item;
  };
  const cutting = step('s')
    .read(listReader(numbers(3)))
    .map(cutOnce)
    .write(sqlWriter, { dataSource: url, table: 'ledger' });
  const run = await runOne(cutting.retry('java.sql.SQLTransientException'));
  expect([run.batchStatus, run.metrics.ROLLBACK_COUNT, await rows()]).toEqual(['COMPLETED', 1, numbers(3)]);
});
