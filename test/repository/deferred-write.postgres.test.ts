// sqlWriter's rows travel with the commit, and a large chunk's first rows go before its last are encoded.
import { expect, onTestFinished, test, vi } from 'vitest';
import { Exchange } from '../../src/database/postgres/exchange.js';
import { sqlWriter, step } from '../../src/index.js';
import { listReader } from '../../src/testing/index.js';
import { numbers, runOne } from '../support/jobs.js';
import { usePostgres } from '../support/postgres.js';
import { loading, newLedger } from './transaction-suite.js';

const postgres = usePostgres();

const ledger = async (column?: string) => newLedger(await postgres.newDatabase(), column);
/** By INSERT, by COPY, and by a COPY in two pieces. */
const SIZES = [3, 20, 200];

test.each(SIZES)('a chunk of %i takes one round trip', async (size) => {
  const ends = vi.spyOn(Exchange.prototype, 'end');
  onTestFinished(() => ends.mockRestore());
  const tripsFor = async (chunks: number) => {
    const { url, rows } = await ledger();
    ends.mockClear();
    await runOne(loading(url, chunks * size).itemCount(size));
    const trips = ends.mock.calls.length;
    expect(await rows()).toEqual(numbers(chunks * size));
    return trips;
  };
  expect((await tripsFor(7)) - (await tripsFor(2))).toBe(5);
});

test.each(SIZES)('a refused row fails its chunk of %i as a write, and a restart goes on from there', async (size) => {
  const { url, database, rows } = await ledger(`n INTEGER CONSTRAINT odd CHECK (1 / (n - ${size + 1}) < 9)`);
  const onWriteError = vi.fn();
  const failed = await runOne(
    loading(url, 3 * size)
      .itemCount(size)
      .listener(() => ({ onWriteError })),
  );
  // The checkpoint's own guard raises this state too.
  expect(failed.error.sqlState).toBe('22012');
  expect(failed.step('s').failure.detail).toContain(`While writing records ${size + 1} to ${2 * size}.`);
  expect([onWriteError.mock.calls.length, failed.metrics.WRITE_COUNT, await rows()]).toEqual([1, size, numbers(size)]);

  await database.execute('ALTER TABLE ledger DROP CONSTRAINT odd');
  expect([(await failed.restart()).batchStatus, await rows()]).toEqual(['COMPLETED', numbers(3 * size)]);
});

test.each([
  [Number.NaN, /NaN/],
  ['a\0b', /low-values/i],
])('%j late in a large chunk is named, and takes back the rows sent before it', async (bad, cause) => {
  const { url, rows } = await ledger('n INTEGER, note TEXT');
  const items = numbers(400).map((n) => ({ n, note: n === 390 ? bad : 'fine' }));
  const run = await runOne(
    step('s').read(listReader(items)).write(sqlWriter, { dataSource: url, table: 'ledger' }).itemCount(200),
  );
  expect([run.error.message, await rows()]).toEqual([expect.stringMatching(cause), numbers(200)]);
});

test.each(SIZES)('a statement for each of %i items is counted, and its refusal takes back its chunk', async (size) => {
  const { url, rows } = await ledger(`n INTEGER CHECK (n <> -${size + 2})`);
  await runOne(loading(url, 2 * size));
  const items = [0, ...numbers(2 * size - 1).map((n) => n + 1)].map((n) => ({ n }));
  const negating = step('s')
    .read(listReader(items))
    .write(sqlWriter, { dataSource: url, statement: 'UPDATE ledger SET n = -n WHERE n = :n' });
  const run = await runOne(negating.itemCount(size));
  expect(run.log.join('\n')).toContain(`changed ${size - 1} rows for ${size} items`);
  expect([run.error.sqlState, (await rows()).filter((n) => n < 0).length]).toEqual(['23514', size - 1]);
});

test('a wrapper and an afterWrite listener learn of a refusal in time', async () => {
  const { url } = await ledger('n INTEGER CHECK (n <> 2)');
  const afterWrite = vi.fn();
  await runOne(loading(url, 3).listener(() => ({ afterWrite })));
  expect(afterWrite).not.toHaveBeenCalled();

  const wrapping = (context) => {
    const writer = sqlWriter(context);
    return {
      ...writer,
      writeItems: (items) => writer.writeItems(items).catch(() => Promise.reject(new Error('seen'))),
    };
  };
  const wrapped = step('s')
    .read(listReader([{ n: 2 }]))
    .write(wrapping, { dataSource: url, table: 'ledger' });
  expect((await runOne(wrapped)).error.message).toBe('seen');
});

test.each(SIZES)('a session that ends between a write of %i and its commit loses that chunk only', async (size) => {
  const { url, database, rows } = await ledger();
  let chunks = 0;
  const cutOff = (context) => ({
    ...sqlWriter(context),
    async prepareCheckpoint() {
      if (++chunks !== 2) return;
      await database.query(`SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity
        WHERE datname = current_database() AND pid <> pg_backend_pid()`);
    },
  });
  const items = numbers(3 * size).map((n) => ({ n }));
  const failed = await runOne(
    step('s').read(listReader(items)).write(cutOff, { dataSource: url, table: 'ledger' }).itemCount(size),
  );
  expect([failed.error.sqlState, await rows()]).toEqual(['08006', numbers(size)]);
  expect([(await failed.restart()).batchStatus, await rows()]).toEqual(['COMPLETED', numbers(3 * size)]);
});
