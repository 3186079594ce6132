import { describe, expect, test } from 'vitest';
import { Decimal, keyRangeMapper, sqlBatchlet, sqlReader, sqlWriter } from '../../src/index.js';
import { expectCopyThroughKill } from '../repository/killed-job.js';
import { fixture, param } from '../streams/sql/fixture.js';
import { connectTo } from '../support/database.js';
import { useDb2 } from '../support/db2.js';
import { numbers } from '../support/jobs.js';
import { readAll, writeAll } from '../support/stream-conformance.js';

const newUrl = useDb2();
const LEDGER = 'CREATE TABLE t (n INTEGER NOT NULL PRIMARY KEY)';
const add = (db, n: number) => db.execute('INSERT INTO t VALUES (?)', [n]);
const all = async (db) => (await db.query('SELECT n FROM t ORDER BY n')).map(({ N }) => N);

describe('values', () => {
  test('decimals of any width, big integers, bytes and text come back exactly', async () => {
    const columns = 'id INTEGER, narrow DECIMAL(15,2), wide DECIMAL(31,4), big BIGINT, bytes BLOB(1M), words CLOB(1M)';
    const { db } = await fixture(newUrl, `CREATE TABLE t (${columns})`);
    const rows = [
      ['9999999999999.99', '0.0001', 1, Buffer.from([0, 255, 1]), 'é😀'],
      ['-0.10', '-123456789012345678901234567.8901', 2n ** 63n - 1n, Buffer.alloc(0), ''],
      ['0.00', '900719925474.0993', -(2 ** 53) + 1, Buffer.alloc(70_000, 7), 'é'.repeat(70_000)],
    ].map(([narrow, wide, ...rest], id) => [id, Decimal.from(narrow), Decimal.from(wide), ...rest]);
    rows.push([3, null, null, null, null, null]);
    await db.executeMany('INSERT INTO t VALUES (?, ?, ?, ?, ?, ?)', rows);
    expect((await db.query('SELECT * FROM t ORDER BY id DESC')).map(Object.values)).toEqual(rows.toReversed());
    expect((await db.query('SELECT * FROM t WHERE id = ?', [0])).map(Object.values)).toEqual([rows[0]]);
  });

  test('a wide decimal that cannot be read again as text is refused, never rounded', async () => {
    const { db } = await fixture(newUrl, 'CREATE TABLE t (wide DECIMAL(20,2))');
    const insert = 'SELECT wide FROM FINAL TABLE (INSERT INTO t VALUES (?))';
    await expect(db.query(insert, ['123456789012345678.91'])).rejects.toThrow(/ZBT4054E.*CAST\(WIDE AS VARCHAR/);
  });

  test('a Date is stored in UTC, and text with a NUL blames its record', async () => {
    const { db } = await fixture(newUrl, 'CREATE TABLE t (moment TIMESTAMP, words VARCHAR(9))');
    await db.execute('INSERT INTO t VALUES (?, ?)', [new Date('2024-02-29T23:59:59.123Z'), 'a']);
    expect((await db.query('SELECT moment FROM t'))[0].MOMENT).toMatch(/^2024-02-29 23:59:59\.1230*$/);
    await expect(db.execute('UPDATE t SET words = ?', ['a\0b'])).rejects.toMatchObject({ blamesRecord: true });
  });
});

describe('transactions', () => {
  test('the one after a commit or a rollback is a transaction too', async () => {
    const { db } = await fixture(newUrl, LEDGER);
    for (const [n, end] of ['commit', 'rollback', 'rollback', 'commit'].entries()) {
      await db.begin();
      await add(db, n);
      await db[end]();
    }
    await add(db, 4);
    await db.rollback();
    expect(await all(db)).toEqual([0, 3, 4]);
  });

  test('a duplicate blames its record, and the latest savepoint undoes the rest of its call', async () => {
    const { db } = await fixture(newUrl, LEDGER);
    await db.begin();
    for (const n of [1, 2]) await db.savepoint().then(() => add(db, n));
    await expect(add(db, 1)).rejects.toMatchObject({ sqlState: '23505', blamesRecord: true });
    await db.rollbackToSavepoint();
    await add(db, 3);
    await db.commit();
    expect(await all(db)).toEqual([1, 3]);
  });

  test("a deadlock's victim keeps nothing, and nothing more runs outside its transaction", async () => {
    const url = await newUrl();
    const sessions = [connectTo(url), connectTo(url)];
    await sessions[0].execute(LEDGER);
    for (const [n, db] of sessions.entries()) await db.begin().then(() => add(db, n));
    const errors = await Promise.all(
      sessions.map((db, n) =>
        add(db, 1 - n).then(
          () => undefined,
          (error) => error,
        ),
      ),
    );
    const victim = errors.findIndex(Boolean);
    expect(errors[victim]).toMatchObject({ sqlState: expect.stringMatching(/40001|57033/), blamesRecord: false });
    await expect(add(sessions[victim], 9)).rejects.toThrow('ZBT4006E');
    await expect(sessions[victim].commit()).rejects.toThrow('ZBT4006E');
    await sessions[1 - victim].commit();
    expect(await all(sessions[victim])).toEqual([0, 1]);
  });
});

describe('streams', () => {
  const ACCOUNTS = 'CREATE TABLE t (id INTEGER NOT NULL PRIMARY KEY, branch INTEGER, balance DECIMAL(25,2))';
  const accounts = numbers(20).map((id) => ({
    id,
    branch: id % 3,
    balance: Decimal.from(`1000000000000000000.${id + 10}`),
  }));

  test('sqlWriter inserts and upserts, and sqlReader pages by a key of wide decimals', async () => {
    const { context } = await fixture(newUrl, ACCOUNTS);
    await writeAll(
      sqlWriter,
      context({ table: 't' }),
      accounts.slice(0, 9).map((account) => ({ ...account, branch: 9 })),
    );
    await writeAll(sqlWriter, context({ table: 't', upsert: 'true' }), accounts);
    const items = await readAll(
      sqlReader,
      context({ query: 'SELECT * FROM t', key: 'branch, balance', pageSize: '3' }),
    );
    expect(items.map(Object.values)).toEqual(accounts.toSorted((a, b) => a.branch - b.branch).map(Object.values));
  });

  test('a parameter in arithmetic stays exact, and keyRangeMapper splits a query', async () => {
    const { db, context } = await fixture(newUrl, ACCOUNTS);
    await writeAll(sqlWriter, context({ table: 't' }), accounts);
    const statement = `UPDATE t SET balance = balance + ${param('bonus')} WHERE id = ${param('id')}`;
    await sqlBatchlet(context({ statement }, { bonus: '0.07', id: '1' })).process();
    expect(await db.query('SELECT balance FROM t WHERE id = 1')).toEqual([
      { BALANCE: Decimal.from('1000000000000000000.18') },
    ]);
    const reader = context({ query: 'SELECT * FROM t', key: 'id' });
    expect(await keyRangeMapper(context({ partitions: '4' }, {}, { reader })).mapPartitions()).toMatchObject({
      partitions: 4,
    });
  });

  test('a killed job with its repository and its data in Db2 writes each row once', async () => {
    await expectCopyThroughKill(await newUrl());
  });
});
