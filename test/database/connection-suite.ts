import { expect, test } from 'vitest';
import { resolveDatabase } from '../../src/database/resolve-database.js';
import { SqlError } from '../../src/messages/errors.js';
import { Decimal } from '../../src/records/decimal.js';
import { connectTo } from '../support/database.js';

/** What a connection does on every database. `types` spells the column types that differ. */
export function connectionSuite(newUrl: () => string | Promise<string>, types: { bytes: string; exact: string }) {
  async function setUp(columns = 'id INTEGER PRIMARY KEY, name VARCHAR(20)') {
    const database = resolveDatabase(await newUrl(), '/');
    const db = connectTo(database);
    await db.execute(`CREATE TABLE t (${columns})`);
    const ids = async (from = db) => (await from.query('SELECT id FROM t ORDER BY id')).map(({ id }) => id);
    const add = (id: number) => db.execute('INSERT INTO t (id) VALUES (?)', [id]);
    return { db, other: connectTo(database), ids, add };
  }

  test.each([
    ['execute', 1],
    ['executeMany', 2],
    ['insert', 1],
    ['insert', 20],
  ])('values come back as %s stored them, in %i rows', async (method, count) => {
    const { db } = await setUp(
      `small INTEGER, big BIGINT, money DECIMAL(12,2), wide ${types.exact}, ratio DOUBLE PRECISION, words TEXT,
       code TEXT, bytes ${types.bytes}, day DATE, moment TIMESTAMP, absent TEXT`,
    );
    const row = {
      small: -7,
      big: 9223372036854775807n,
      money: Decimal.from('-1234.50'),
      wide: Decimal.from('12345678901234567890123456789.01'),
      ratio: 0.1 + 0.2,
      words: `it's "a\\b", {NULL} ? é😀\n\\.\r\n\t\\N`,
      code: 'NULL',
      bytes: Buffer.from([0, 255, 92, 34]),
      day: '2024-02-29',
      moment: '2024-03-31 02:30:00.123456',
      absent: null,
    };
    const [columns, values] = [Object.keys(row), Object.values(row)];
    const sql = `INSERT INTO t VALUES (${columns.map(() => '?')})`;
    const rows = Array(count).fill(values);
    if (method === 'insert') await db.insert({ table: 't', columns }, rows);
    else await db[method](sql, method === 'execute' ? values : rows);
    expect(await db.query('SELECT * FROM t')).toEqual(Array(count).fill(row));
  });

  test('a last update commits its transaction only if it changes one row', async () => {
    const { db, other, ids, add } = await setUp();
    const end = async (id: number, from: number) => {
      await db.begin();
      await add(id);
      try {
        await db.defer('UPDATE t SET name = ? WHERE id >= ?', ['changed', from], () => new Error('not one'));
        await db.commit();
        return true;
      } catch (error) {
        expect(error.message).toBe('not one');
        await db.rollback();
        return false;
      }
    };
    expect([await end(1, 1), await end(2, 9), await end(3, 1), await end(4, 4)]).toEqual([true, false, false, true]);
    expect([db.inTransaction, await ids(other)]).toEqual([false, [1, 4]]);
  });

  test('a deferred statement keeps its place, and its error names it and fails its transaction', async () => {
    const { db, other, ids } = await setUp();
    const insert = (id: number) => db.defer('INSERT INTO t (id) VALUES (?)', [id]);
    await insert(1);
    expect(await ids(other)).toEqual([1]);

    await db.begin();
    await insert(2);
    expect(await db.execute('UPDATE t SET name = ?', ['both'])).toBe(2);
    await insert(3);
    await db.rollback();

    await db.begin();
    const failing = insert(1)
      .then(() => db.defer('DELETE FROM t WHERE id = ?', [1]))
      .then(() => db.commit());
    await expect(failing).rejects.toMatchObject({
      sqlState: '23505',
      message: expect.stringContaining('INSERT INTO t'),
    });
    await db.rollback();
    expect(await ids(other)).toEqual([1]);

    await db.begin();
    await insert(4);
    await db.defer('DELETE FROM t WHERE id = ?', [1]);
    await db.commit();
    expect(await ids(other)).toEqual([4]);
  });

  test('integers are numbers while safe, and bind as integers', async () => {
    const { db } = await setUp('n BIGINT, code TEXT');
    await db.executeMany('INSERT INTO t VALUES (?, ?)', [
      [2 ** 53 - 1, 12],
      [2n ** 53n + 1n, 13n],
    ]);
    await db.insert({ table: 't', columns: ['n', 'code'] }, [[true, 14]]);
    expect(await db.query('SELECT * FROM t ORDER BY code')).toEqual([
      { n: 2 ** 53 - 1, code: '12' },
      { n: 2n ** 53n + 1n, code: '13' },
      { n: 1, code: '14' },
    ]);
    expect(await db.query('SELECT count(*) / ? AS n FROM t', [2])).toEqual([{ n: 1 }]);
  });

  test.each([
    [undefined, '07006', 'Value 2 is of type undefined'],
    [{ a: 1 }, '07006', 'Value 2 is an object'],
    [[1], '07006', 'Value 2 is an array'],
    [Number.NaN, '22003', 'Value 2 is NaN'],
    [new Date('never'), '22007', 'Invalid Date'],
  ])('%o is refused as a value', async (value, sqlState, text) => {
    const { db, ids } = await setUp();
    const refusal = { sqlState, message: expect.stringContaining(text) };
    await expect(db.execute('INSERT INTO t VALUES (?, ?)', [1, value])).rejects.toMatchObject(refusal);
    await expect(db.insert({ table: 't', columns: ['id', 'name'] }, [[1, value]])).rejects.toMatchObject({ sqlState });
    expect(await ids()).toEqual([]);
  });

  test('a ? in a string, a name or a comment is no placeholder', async () => {
    const { db } = await setUp();
    const rows = await db.query(`SELECT 'it''s ?;' AS "a?", /* ?; */ ? AS b -- ?;\n;`, ['x']);
    expect(rows).toEqual([{ 'a?': "it's ?;", b: 'x' }]);
    await expect(db.query('SELECT ?, ?', [1])).rejects.toMatchObject({ sqlState: '07001' });
  });

  test('transaction control and second statements are refused, and the transaction goes on', async () => {
    const { db, ids, add } = await setUp();
    await db.begin();
    await add(1);
    const control = ['COMMIT', 'end', ' /* x */ commit;', '-- x\nROLLBACK', ';COMMIT', 'BEGIN', 'SAVEPOINT a'];
    for (const sql of [...control, 'RELEASE zbatch', 'ABORT', 'START TRANSACTION', "PREPARE TRANSACTION 'a'"]) {
      await expect(db.execute(sql)).rejects.toThrow('ZBT4010E');
      await expect(db.query(sql)).rejects.toThrow('ZBT4010E');
    }
    for (const sql of ['SELECT 1; COMMIT', '', '-- nothing']) await expect(db.query(sql)).rejects.toThrow('ZBT4009E');
    await expect(db.query("SELECT 'open")).rejects.toThrow('ZBT4012E');
    expect(db.inTransaction).toBe(true);
    await db.rollback();
    expect(await ids()).toEqual([]);
  });

  test('a commit keeps the work, and a rollback undoes it', async () => {
    const { db, other, ids, add } = await setUp();
    await db.begin();
    await add(1);
    await db.commit();
    await db.begin();
    await add(2);
    expect(await ids()).toEqual([1, 2]);
    await db.rollback();
    expect([db.inTransaction, await ids(other)]).toEqual([false, [1]]);
  });

  test('the latest savepoint can be returned to, after an error and more than once', async () => {
    const { db, ids, add } = await setUp();
    await db.begin();
    await db.savepoint();
    await add(1);
    await db.savepoint();
    for (const id of [2, 3]) {
      await add(id);
      await expect(add(1)).rejects.toThrow(SqlError);
      await db.rollbackToSavepoint();
    }
    await add(4);
    await db.commit();
    expect(await ids()).toEqual([1, 4]);
  });

  test('overlapping calls run in order', async () => {
    const { db, other, ids, add } = await setUp();
    await db.close();
    await expect(add(1)).rejects.toThrow('ZBT4008E');
    const insert = (id: number) => other.execute('INSERT INTO t (id) VALUES (?)', [id]);
    const calls = [other.begin(), insert(1), ids(other), other.rollback(), insert(2), insert(2), ids(other)];
    const results = await Promise.allSettled(calls);
    expect([results[2].value, results[5].status, results[6].value]).toEqual([[1], 'rejected', [2]]);
  });

  test('executeMany and insert are all or nothing outside a transaction', async () => {
    const { db, ids } = await setUp();
    const rows = [...Array.from({ length: 120 }, (_, id) => [id]), [0]];
    await expect(db.executeMany('INSERT INTO t (id) VALUES (?)', rows)).rejects.toMatchObject({ sqlState: '23505' });
    await expect(db.insert({ table: 't', columns: ['id'] }, rows)).rejects.toMatchObject({ sqlState: '23505' });
    expect(await ids()).toEqual([]);
    await db.insert({ table: 'T', columns: ['ID'] }, rows.slice(1));
    expect(
      await db.executeMany('UPDATE t SET name = ? WHERE id < ?', [
        ['a', 10],
        ['b', 5],
      ]),
    ).toBe(15);
    expect(await db.execute('DELETE FROM t WHERE id >= 100 RETURNING id')).toBe(20);
    expect(await db.execute('SELECT * FROM t')).toBe(0);
  });

  test('an upsert keeps the last row of each key', async () => {
    const { db } = await setUp('id INTEGER PRIMARY KEY, "order" TEXT');
    const target = { table: 't', columns: ['id', 'order'], upsertKey: ['id'] };
    await db.insert(target, [[1, 'old']]);
    await db.insert(target, [
      [2, 'a'],
      [1, 'new'],
      [2, 'b'],
      [2, 'c'],
    ]);
    await db.insert({ ...target, columns: ['id'] }, [[1]]);
    expect(await db.query('SELECT * FROM t ORDER BY id')).toEqual([
      { id: 1, order: 'new' },
      { id: 2, order: 'c' },
    ]);
  });

  test('insert checks its names', async () => {
    const { db } = await setUp();
    await expect(db.insert({ table: 't (id) --', columns: ['id'] }, [[1]])).rejects.toThrow('ZBT4017E');
    await expect(db.insert({ table: 'nowhere', columns: ['id'] }, [[1]])).rejects.toThrow('no table "nowhere"');
    await expect(db.insert({ table: 't', columns: ['nme'] }, [[1]])).rejects.toThrow('Did you mean "name"?');
  });

  test.each([
    ['INSERT INTO t VALUES (1, 1, NULL)', '23505', true],
    ['INSERT INTO t VALUES (2, NULL, NULL)', '23502', true],
    ['INSERT INTO t VALUES (2, 1, 9)', '23503', true],
    ['INSERT INTO t VALUES (2, -1, NULL)', '23514', true],
    ["INSERT INTO t VALUES ('two', 1, NULL)", '22P02', true],
    ['SELECT * FROM nowhere', '42P01', false],
    ['SELECT nothing_here FROM t', '42703', false],
    ['SELEC 1', '42601', false],
  ])('%s gives SQLSTATE %s', async (sql, sqlState, blamesRecord) => {
    const { db } = await setUp('id INTEGER PRIMARY KEY, n INTEGER NOT NULL CHECK (n > 0), up INTEGER REFERENCES t');
    await db.execute('INSERT INTO t VALUES (1, 1, NULL)');
    const error = await db.execute(sql).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SqlError);
    expect([error.sqlState, error.blamesRecord]).toEqual([sqlState, blamesRecord]);
    expect(error.message).toContain(sql);
  });

  test('a commit that a deferred constraint refuses throws and ends the transaction', async () => {
    const { db, ids } = await setUp('id INTEGER PRIMARY KEY, up INTEGER REFERENCES t DEFERRABLE INITIALLY DEFERRED');
    await db.begin();
    await db.execute('INSERT INTO t VALUES (1, 9)');
    await expect(db.commit()).rejects.toMatchObject({ sqlState: '23503' });
    expect([db.inTransaction, await ids()]).toEqual([false, []]);
  });

  test('a cached statement follows a change to its table, by this session or another', async () => {
    const { db, other, add } = await setUp();
    await add(1);
    expect(await db.query('SELECT * FROM t')).toEqual([{ id: 1, name: null }]);
    await other.execute('ALTER TABLE t RENAME name TO label');
    expect(await db.query('SELECT * FROM t')).toEqual([{ id: 1, label: null }]);
    await db.begin();
    await db.execute('ALTER TABLE t ADD n INTEGER');
    expect(await db.query('SELECT * FROM t')).toEqual([{ id: 1, label: null, n: null }]);
    await db.rollback();
    expect(await db.query('SELECT * FROM t')).toEqual([{ id: 1, label: null }]);
  });

  test('more statements than the caches hold all run', async () => {
    const { db } = await setUp();
    for (let n = 0; n < 1200; n++) expect(await db.query(`SELECT ${n % 600} AS n`)).toEqual([{ n: n % 600 }]);
  });
}
