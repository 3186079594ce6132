import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { resolveDatabase } from '../../src/database/resolve-database.js';
import { Decimal } from '../../src/records/decimal.js';
import { connectTo, newSqliteUrl } from '../support/database.js';
import { tempFolder } from '../support/folders.js';
import { connectionSuite } from './connection-suite.js';

const types = { bytes: 'BLOB', exact: 'DECIMAL_TEXT' };
describe('in a file', () => connectionSuite(newSqliteUrl, types));
describe('in memory', () => connectionSuite(() => 'sqlite::memory:', types));

async function withTable(columns: string, url = newSqliteUrl()) {
  const database = resolveDatabase(url, '/');
  const db = connectTo(database);
  await db.execute(`CREATE TABLE t (${columns})`);
  return { db, database };
}

test('a file is made with its folder, durable and with foreign keys on', async () => {
  const folder = tempFolder();
  const database = resolveDatabase('sqlite:new/folder/a.db', folder);
  expect(existsSync(join(folder, 'new'))).toBe(false);
  const settings = await connectTo(database).query(
    'SELECT * FROM pragma_journal_mode, pragma_synchronous, pragma_foreign_keys',
  );
  expect(settings).toEqual([{ journal_mode: 'wal', synchronous: 2, foreign_keys: 1 }]);
  expect(existsSync(join(folder, 'new/folder/a.db'))).toBe(true);
});

test('every spelling of a file has one identity', () => {
  const folder = tempFolder();
  mkdirSync(join(folder, 'real'));
  symlinkSync('real', join(folder, 'link'));
  const urls = ['sqlite:real/a.db', 'SQLITE:./link/a.db', `sqlite://${folder}/link/a.db`, 'sqlite://real/a.db'];
  for (const url of urls) expect(resolveDatabase(url, folder).identity).toBe(`sqlite:${folder}/real/a.db`);
});

test('a file that is no database is named', async () => {
  const folder = tempFolder({ 'a.csv': 'id,name\n'.repeat(100) });
  await expect(connectTo(`sqlite:${folder}/a.csv`).query('SELECT 1')).rejects.toThrow(/a\.csv: file is not a database/);
});

describe('waiting for a lock', () => {
  test.each([newSqliteUrl, () => 'sqlite::memory:'])('writers take turns (%#)', async (newUrl) => {
    const { db, database } = await withTable('n INTEGER', newUrl());
    await db.execute('INSERT INTO t VALUES (0)');
    const count = async (connection) => {
      for (let round = 0; round < 10; round++) {
        await connection.begin();
        const [{ n }] = await connection.query('SELECT n FROM t');
        await new Promise(setImmediate);
        await connection.execute('UPDATE t SET n = ?', [n + 1]);
        await connection.commit();
        await connection.execute('UPDATE t SET n = n + 1');
      }
    };
    await Promise.all([db, connectTo(database), connectTo(database)].map(count));
    expect(await db.query('SELECT n FROM t')).toEqual([{ n: 60 }]);
  });

  test('the switch to WAL waits too, and reports the wait', async () => {
    const file = join(tempFolder(), 'a.db');
    const holder = new Sqlite(file).exec('CREATE TABLE t (n); BEGIN EXCLUSIVE; INSERT INTO t VALUES (1)');
    const db = connectTo(`sqlite:${file}`, { whileWaiting: () => holder.exec('COMMIT').close() });
    expect(await db.query('SELECT * FROM t, pragma_journal_mode')).toEqual([{ n: 1, journal_mode: 'wal' }]);
  });

  test('when a wait is given up, the calls behind the begin do not run on their own', async () => {
    const { db, database } = await withTable('n INTEGER');
    await db.begin();
    const whileWaiting = () => {
      void db.rollback();
      throw new Error('enough');
    };
    const waiter = connectTo(database, { whileWaiting });
    const [begun, inserted] = await Promise.allSettled([waiter.begin(), waiter.execute('INSERT INTO t VALUES (1)')]);
    expect([begun.reason.message, inserted.reason.id]).toEqual(['enough', 'ZBT4006E']);
    expect(await waiter.query('SELECT * FROM t')).toEqual([]);
  });
});

test('once SQLite has rolled back by itself, nothing runs until the rollback', async () => {
  const { db } = await withTable('id INTEGER PRIMARY KEY');
  await db.begin();
  await expect(db.execute('INSERT OR ROLLBACK INTO t VALUES (1), (1)')).rejects.toMatchObject({ sqlState: '23505' });
  expect(db.inTransaction).toBe(false);
  for (const call of [db.execute('INSERT INTO t VALUES (2)'), db.rollbackToSavepoint(), db.commit()]) {
    await expect(call).rejects.toMatchObject({ id: 'ZBT4006E', blamesRecord: false });
  }
  expect(await db.query('SELECT * FROM t')).toEqual([]);
});

test('a full disk is named, and does not blame the record', async () => {
  const { db } = await withTable('b BLOB');
  await db.query('PRAGMA max_page_count = 10');
  const error = await db.insert({ table: 't', columns: ['b'] }, [[Buffer.alloc(1e6)]]).catch((thrown) => thrown);
  expect(error).toMatchObject({ sqlState: '53100', blamesRecord: false });
  expect(error.message).toMatch(/disk is full.*test\.db/);
});

test('a trigger is one statement, and what it raises blames the record', async () => {
  const { db } = await withTable('n INTEGER');
  await db.execute(`CREATE TRIGGER guard BEFORE INSERT ON t BEGIN
    SELECT CASE WHEN new.n < 0 THEN RAISE(ABORT, 'below zero') END; SELECT 1; END;`);
  await expect(db.execute('INSERT INTO t VALUES (-1)')).rejects.toMatchObject({ sqlState: 'P0001' });
});

describe('decimals', () => {
  const wide = Decimal.from('12345678901234567.89');

  test.each(['DECIMAL(19,2)', 'NUMERIC', 'REAL', 'INTEGER'])('a %s column may not round one', async (type) => {
    const { db } = await withTable(`id INTEGER, amount ${type}`);
    await db.execute('INSERT INTO t VALUES (1, 0)');
    const attempts = [
      db.insert({ table: 't', columns: ['amount'] }, [[wide]]),
      db.execute('INSERT INTO t VALUES (abs(?), ?)', [1, wide]),
      db.execute('INSERT OR REPLACE INTO main.[t] (amount, id) VALUES (0, 1), (?, 2)', [wide]),
      db.execute('UPDATE t SET id = ?, "amount" = ? WHERE id = 1', [1, wide]),
    ];
    for (const attempt of attempts)
      await expect(attempt).rejects.toThrow(/round 12345678901234567.89 in column amount/);
    expect(await db.execute('UPDATE t SET id = 2 WHERE amount = ?', [wide])).toBe(0);
  });

  test('digits that came as text are guarded too, and wide whole numbers are kept', async () => {
    const { db } = await withTable('amount DECIMAL(19,2)');
    const insert = (value) => db.insert({ table: 't', columns: ['amount'] }, [[value]]);
    await expect(insert('12345678901234567.89')).rejects.toThrow('ZBT4016E');
    await expect(insert(10n ** 19n + 1n)).rejects.toThrow('ZBT4016E');
    const kept = ['12345678901234567.00', '9999999999999.99', '5.00', '1.234'].map(Decimal.from);
    for (const value of kept) await insert(value);
    expect(await db.query('SELECT amount FROM t')).toEqual(kept.map((amount) => ({ amount })));
  });

  test('any of 15 digits is read back, and found by its value', async () => {
    const { db } = await withTable('amount NUMERIC');
    const most = 10 ** 15 - 1;
    const decimals = fc.tuple(fc.integer({ min: -most, max: most }), fc.nat(18));
    const property = fc.asyncProperty(decimals, async ([units, scale]) => {
      const value = Decimal.fromUnits(units, scale);
      await db.insert({ table: 't', columns: ['amount'] }, [[value]]);
      const [{ amount }] = await db.query('DELETE FROM t WHERE amount = ? RETURNING amount', [value]);
      expect(Decimal.from(amount).equals(value)).toBe(true);
    });
    await db.begin();
    await fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  test('the noise of SQL arithmetic is not read', async () => {
    const { db } = await withTable('a DECIMAL(12,2), b NUMERIC');
    await db.execute('INSERT INTO t VALUES (1000000.10 - 1000000, 0.1 + 0.2)');
    expect(await db.query('SELECT * FROM t')).toEqual([{ a: Decimal.from('0.10'), b: Decimal.from('0.3') }]);
  });

  test('the decimal functions are exact', async () => {
    const { db } = await withTable('amount DECIMAL_TEXT');
    await db.insert({ table: 't', columns: ['amount'] }, [[wide], [null], [Decimal.from('0.11')]]);
    const [row] = await db.query(`SELECT decimal_sum(amount), decimal_add('0.1', 0.2), decimal_sub(1, '0.10'),
      decimal_mul('1.5', '1.5'), decimal_div(2, 3, 2), decimal_round('2.345', 2), decimal_trunc('2.349', 2),
      decimal_cmp('9', '10.0'), decimal_add(NULL, 1) FROM t`);
    expect(Object.values(row)).toEqual([
      '12345678901234568.00',
      '0.3',
      '0.90',
      '2.25',
      '0.67',
      '2.35',
      '2.34',
      -1,
      null,
    ]);
    await expect(db.query("SELECT decimal_add('abc', 1)")).rejects.toMatchObject({ sqlState: '22P02' });
  });
});
