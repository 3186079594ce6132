// What a step's transaction must do on every database.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { OrderedConnection } from '../../src/database/ordered-connection.js';
import { SqlError, sqlWriter, step, textWriter } from '../../src/index.js';
import { listReader } from '../../src/testing/index.js';
import { connectTo } from '../support/database.js';
import { tempFolder } from '../support/folders.js';
import { Bad, Busy, doing, failing, numbers, raise, runOne } from '../support/jobs.js';

const INSERT = 'INSERT INTO ledger VALUES (?)';
const lostReply = () => new SqlError({ id: 'ZBT0000E', text: 'The connection was lost.' }, '08006');

export async function newLedger(url: string, column = 'n INTEGER') {
  const database = connectTo(url);
  await database.execute(`CREATE TABLE ledger (${column})`);
  const rows = async () => (await database.query('SELECT n AS "n" FROM ledger ORDER BY n')).map(({ n }) => n);
  return { url, database, rows };
}

export const loading = (url: string, count: number) =>
  step('s')
    .read(listReader(numbers(count).map((n) => ({ n }))))
    .write(sqlWriter, { dataSource: url, table: 'ledger' });

/** Makes the data source's commit number `count` throw. */
function breakCommit(count: number, { takesEffect, readable = true }) {
  const { defer, commit, query } = OrderedConnection.prototype;
  let [commits, victim, isDown] = [0, undefined, false];
  const isChosen = (sql: string) => sql.startsWith('UPDATE zbatch_checkpoint SET state') && ++commits === count;
  async function loseReply(connection: OrderedConnection, end: () => Promise<unknown>) {
    await (takesEffect ? end() : connection.rollback());
    [victim, isDown] = [undefined, !readable];
    throw lostReply();
  }
  vi.spyOn(OrderedConnection.prototype, 'defer').mockImplementation(function (sql, ...rest) {
    if (isChosen(sql)) victim = this;
    return defer.call(this, sql, ...rest);
  });
  vi.spyOn(OrderedConnection.prototype, 'commit').mockImplementation(function () {
    return this === victim ? loseReply(this, () => commit.call(this)) : commit.call(this);
  });
  vi.spyOn(OrderedConnection.prototype, 'query').mockImplementation(function (sql, values) {
    if (!isDown || !sql.includes('zbatch_checkpoint')) return query.call(this, sql, values);
    isDown = false;
    return Promise.reject(lostReply());
  });
  onTestFinished(() => void vi.restoreAllMocks());
}

export function describeTransactions(
  newUrl: () => string | Promise<string>,
  returning = (change: string) => `${change} RETURNING n`,
) {
  const ledger = async (column?: string) => newLedger(await newUrl(), column);
  const processing = (url, count, process) =>
    step('s')
      .read(listReader(numbers(count)))
      .map(process)
      .write(() => ({ writeItems() {} }))
      .dataSource(url);

  test('SQL and persistent user data roll back together, in a retry and in a failure', async () => {
    const { url, rows } = await ledger();
    const busy = failing(new Busy());
    const summing = processing(url, 9, async (item, { step, dataSource }) => {
      await dataSource().execute(INSERT, [item]);
      step.persistentUserData += item;
      return (item === 5 && busy()) || item;
    });
    const failed = await runOne(summing.itemCount(3).retry(Busy, { mode: 'chunk' }), {
      failAt: { item: 8, after: 'write' },
    });
    expect([await rows(), failed.step('s').persistentUserData]).toEqual([numbers(6), 21]);
    expect([(await failed.restart()).step('s').persistentUserData, await rows()]).toEqual([45, numbers(9)]);
  });

  test('a skipped call leaves no SQL, and its listener can run some', async () => {
    const { url, rows } = await ledger('n INTEGER CHECK (n < 100)');
    const twice = processing(url, 3, async (item, { dataSource }) => {
      await dataSource().execute(INSERT, [item]);
      return dataSource().execute(INSERT, [item === 2 ? 200 : item * 10]);
    });
    const noting = ({ dataSource }) => ({ onSkipProcessItem: (item) => dataSource().execute(INSERT, [-item]) });
    const run = await runOne(twice.skip('java.sql.SQLException').listener(noting));
    expect([await rows(), run.metrics.ROLLBACK_COUNT]).toEqual([[-2, 1, 3, 10, 30], 0]);
  });

  test.each([
    ['halving', (s) => s.skip(SqlError, { isolate: true })],
    ['a retry', (s) => s.skip(SqlError).retry(SqlError)],
  ])('hunting bad items by %s puts each good one once in a table without keys', async (_, configure) => {
    const { url, rows } = await ledger('n INTEGER CHECK (n <> 7 AND n <> 8)');
    const run = await runOne(configure(loading(url, 20).itemCount(12)));
    expect(await rows()).toEqual(numbers(20).filter((n) => n !== 7 && n !== 8));
    expect(run.rejects.map(({ raw }) => raw)).toEqual(['{"n":7}', '{"n":8}']);
  });

  test('a record that fails only in the commit is found and rejected', async () => {
    const { url, database, rows } = await ledger('n INTEGER PRIMARY KEY');
    await database.executeMany(INSERT, [[1], [2], [4], [5]]);
    await database.execute('ALTER TABLE ledger RENAME TO known');
    await database.execute('CREATE TABLE ledger (n INTEGER REFERENCES known (n) DEFERRABLE INITIALLY DEFERRED)');
    expect([(await runOne(loading(url, 5))).error.sqlState, await rows()]).toEqual(['23503', []]);

    const run = await runOne(loading(url, 5).skip(SqlError));
    expect([await rows(), run.balance]).toEqual([[1, 2, 4, 5], { read: 5, written: 4, filtered: 0, skipped: 1 }]);
    expect(run.rejects).toMatchObject([{ recordNumber: 3, phase: 'write' }]);
  });

  test.each([
    ['execute', 'INSERT INTO ledger VALUES (1)', 1],
    ['query', returning('INSERT INTO ledger VALUES (1)'), 1],
    ['query', returning('UPDATE ledger AS l SET n = 2'), 1],
    ['query', 'SELECT n AS last_update FROM ledger', 0],
  ])("outside the step's data source, %s of %s gives %i warning", async (method, sql, count) => {
    const { url } = await ledger();
    const { batchStatus, log } = await runOne(doing('s', ({ dataSource }) => dataSource(url)[method](sql)));
    expect([batchStatus, log.filter((line) => line.startsWith('ZBT6007W')).length]).toEqual(['COMPLETED', count]);
  });

  test("a batchlet's SQL stays only if its step completes", async () => {
    const { url, rows } = await ledger();
    const afterStep = failing(new Bad());
    const inserting = doing('s', ({ dataSource }) => dataSource().execute(INSERT, [1]));
    const failed = await runOne(inserting.dataSource(url).listener(() => ({ afterStep })));
    expect(await rows()).toEqual([]);
    await failed.restart();
    expect(await rows()).toEqual([1]);
  });

  test('a restart with another data source is refused, and then works with the right one', async () => {
    const [right, wrong] = [await ledger(), await ledger()];
    const failed = await runOne(loading('bank', 5).itemCount(2), { dataSources: { bank: right.url }, failAt: 3 });
    const refused = await failed.restart({ dataSources: { bank: wrong.url } });
    expect([refused.failure, await wrong.rows()]).toEqual([expect.stringContaining('ZBT3009E'), []]);
    await refused.restart({ dataSources: { bank: right.url } });
    expect(await right.rows()).toEqual(numbers(5));
  });

  test('partitions that have not begun are refused another data source too', async () => {
    const [right, wrong] = [await ledger(), await ledger()];
    const inTurn = loading('bank', 3).partitions(2, { threads: 1 });
    const stopped = await runOne(inTurn, { dataSources: { bank: right.url }, stopAt: 2 });
    const refused = await stopped.restart({ dataSources: { bank: wrong.url } });
    expect([refused.failure, await wrong.rows()]).toEqual([expect.stringContaining('ZBT3009E'), []]);
  });

  test.each(['DELETE FROM zbatch_checkpoint', 'DROP TABLE zbatch_checkpoint'])('no restart follows %s', async (sql) => {
    const { url, database, rows } = await ledger();
    const failed = await runOne(loading(url, 5).itemCount(2), { failAt: 3 });
    await database.execute(sql);
    const again = await (await failed.restart()).restart();
    expect([again.failure, await rows()]).toEqual([expect.stringContaining('ZBT6008E'), [1, 2]]);
  });

  test('a completed step leaves no row of ours in the data source', async () => {
    const { url, database } = await ledger('n INTEGER CHECK (n <> 2)');
    expect((await runOne(loading(url, 3).itemCount(1).skip(SqlError))).rejects).toHaveLength(1);
    const left = 'SELECT step_name FROM zbatch_checkpoint UNION SELECT step_name FROM zbatch_reject';
    expect(await database.query(left)).toEqual([]);
  });

  test('an owner whose fence has been passed commits nothing, and does not retry', async () => {
    const { url, database, rows } = await ledger();
    let chunks = 0;
    const usurper = () => ({
      beforeChunk: () => ++chunks === 2 && database.execute('UPDATE zbatch_checkpoint SET fence = fence + 1'),
    });
    const run = await runOne(loading(url, 6).itemCount(2).retry(Error, { limit: 5 }).listener(usurper));
    expect([run.failure, chunks, await rows()]).toEqual([expect.stringContaining('ZBT6003E'), 2, [1, 2]]);
  });

  describe('an error from a commit', () => {
    test('that took effect is no error', async () => {
      const { url, rows } = await ledger();
      breakCommit(2, { takesEffect: true });
      const run = await runOne(loading(url, 9).itemCount(3));
      expect([run.batchStatus, run.metrics.ROLLBACK_COUNT, await rows()]).toEqual(['COMPLETED', 0, numbers(9)]);
    });

    test('that did not is retried', async () => {
      const { url, rows } = await ledger();
      breakCommit(2, { takesEffect: false });
      const run = await runOne(loading(url, 9).itemCount(3).retry(SqlError));
      expect([run.batchStatus, run.metrics.ROLLBACK_COUNT, await rows()]).toEqual(['COMPLETED', 1, numbers(9)]);
    });

    test.each([true, false])('whose effect (%s) cannot be read is left to a restart', async (takesEffect) => {
      const { url, rows } = await ledger();
      const path = join(tempFolder(), 'out.txt');
      const both = step('s')
        .read(listReader(numbers(9)))
        .map(async (item, { dataSource }) =>
          item === 5 ? raise(new Bad()) : (await dataSource().execute(INSERT, [item])) && `${item}`,
        )
        .write(textWriter, { path })
        .listener(({ step }) => ({ afterStep: () => Object.assign(step, { persistentUserData: 'ended' }) }));
      breakCommit(2, { takesEffect, readable: false });
      const failed = await runOne(
        both.dataSource(url).itemCount(3).skip(Bad).retry('java.lang.Exception', { except: Bad }),
      );
      expect(failed.failure).toContain('ZBT6010E');

      const good = numbers(9).filter((n) => n !== 5);
      expect((await failed.restart()).rejects).toMatchObject([{ recordNumber: 5 }]);
      expect([await rows(), readFileSync(path, 'utf8')]).toEqual([good, `${good.join('\n')}\n`]);
    });
  });

  describe('a statement that nobody awaits', () => {
    test('is not undone with a later call that is skipped', async () => {
      const { url, rows } = await ledger();
      const careless = processing(url, 6, (item, { dataSource }) => {
        if (item === 5) throw new Bad();
        dataSource().execute(INSERT, [item]);
        return item;
      });
      await runOne(careless.skip(Bad));
      expect(await rows()).toEqual([1, 2, 3, 4, 6]);
    });

    test('commits with its own chunk, and so do those that follow from it', async () => {
      const { url, rows } = await ledger();
      const insert = async (source, item) => void (await source.execute(INSERT, [item]));
      const careless = ({ dataSource }) => ({
        writeItems: (items) =>
          items.forEach(async (item) => {
            for (const part of numbers(10)) await insert(dataSource(), (item - 1) * 10 + part);
          }),
      });
      const chunk = step('s')
        .read(listReader(numbers(5)))
        .write(careless)
        .dataSource(url)
        .itemCount(2);
      const failed = await runOne(chunk, { failAt: { item: 3, after: 'write' } });
      expect(await rows()).toEqual(numbers(20));
      await failed.restart();
      expect(await rows()).toEqual(numbers(50));
    });
  });
}
