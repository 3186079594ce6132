import { describe, expect, test } from 'vitest';
import { decodeState, encodeState } from '../../../src/engine/state-codec.js';
import { Decimal, keyRangeMapper, sqlReader } from '../../../src/index.js';
import { checkReaderRestart } from '../../../src/testing/check-restart.js';
import { describeReader, readAll } from '../../support/stream-conformance.js';
import { fixture } from './fixture.js';

/** `caseless` creates t (id, k), with a k that ignores letter case. */
export function readerSuite(newUrl, types: { bytes: string; caseless: string[] }) {
  async function table(columns: string, rows: unknown[][]) {
    const made = await fixture(newUrl, `CREATE TABLE t (id INTEGER, ${columns})`);
    const numbered = rows.map((row, id) => [id, ...row]);
    await made.db.executeMany(`INSERT INTO t VALUES (${numbered[0]?.map(() => '?')})`, numbered);
    return made;
  }
  const single = (values: unknown[]) => values.map((value) => [value]);

  test('sqlReader refuses two columns of one name, as a join gives them', async () => {
    const { context } = await table('amount INTEGER', [[5]]);
    const query = 'SELECT a.id, a.amount, b.amount FROM t a JOIN t b ON a.id = b.id';
    await expect(readAll(sqlReader, context({ query, key: 'id' }))).rejects.toThrow('"amount". Rename one with AS');
  });
  const range = (count: number) => Array.from({ length: count }, (_, index) => index);
  const idsOf = (items) => items.map(({ id }) => id);
  const sorted = (ids: number[]) => ids.toSorted((a, b) => a - b);
  const query = 'SELECT * FROM t';

  /** Reads `count` items, and gives their ids and the checkpoint as it is stored. */
  async function readSome(context, count: number, checkpoint = null) {
    const reader = sqlReader(context);
    await reader.open(checkpoint);
    const items = [];
    while (items.length < count) items.push(await reader.readItem());
    return { ids: idsOf(items), checkpoint: decodeState(encodeState(await reader.checkpointInfo())) };
  }

  describeReader('sqlReader', sqlReader, async () => {
    const { dataSource } = await table('name TEXT', single([...'abcdefg']));
    const items = [...'abcdefg'].map((name, id) => ({ id, name }));
    return { properties: { query: `${query}; -- all`, key: 'id', pageSize: '3' }, context: { dataSource }, items };
  });

  describe('sqlReader', () => {
    test('the checkpoint is the last row given out, and items come at once while a page lasts', async () => {
      const { context } = await table('n INTEGER', single(range(10)));
      const reader = sqlReader(context({ query, key: 'id', pageSize: '7' }));
      await reader.open(null);
      await reader.readItem();
      const item = reader.readItem();
      expect(item).toEqual({ id: 1, n: 1 });
      item.id = 99;
      expect(reader.checkpointInfo()).toEqual({ key: ['id'], after: [1] });
      expect([reader.progress(), reader.lastRecord()]).toEqual([
        1 / 9,
        { position: 'the row with id = 1', raw: '{"id":1,"n":1}' },
      ]);
    });

    test.each(['1', '2', '4'])(
      'ties across the edge of a page of %s are all read, from any checkpoint',
      async (pageSize) => {
        const { context, dataSource } = await table('k INTEGER', single([3, 1, 2, 2, 2, 2, 2, 1, 3, 4]));
        expect(sorted(idsOf(await readAll(sqlReader, context({ query, key: 'k', pageSize }))))).toEqual(range(10));
        const identical = { query: 'SELECT k FROM t', key: 'k', pageSize };
        await checkReaderRestart(sqlReader, { properties: identical, context: { dataSource } });
      },
    );

    test('keys that only the database takes as equal are ties too', async () => {
      const rows = "(0, 'a'), (1, 'A'), (2, 'a'), (3, 'B'), (4, 'b')";
      const { context } = await fixture(newUrl, ...types.caseless, `INSERT INTO t VALUES ${rows}`);
      for (const count of range(5)) {
        const properties = { query, key: 'k', pageSize: '1' };
        const { ids, checkpoint } = await readSome(context(properties), count);
        expect(sorted([...ids, ...idsOf(await readAll(sqlReader, context(properties), checkpoint))])).toEqual(range(5));
      }
    });

    test.each(['UPDATE t SET done = 1', 'DELETE FROM t'])('a restart among ties is right after: %s', async (change) => {
      const { db, context } = await table(
        'k INTEGER, done INTEGER',
        range(6).map(() => [1, 0]),
      );
      const { ids, checkpoint } = await readSome(context({ query, key: 'k' }), 2);
      await db.execute(`${change} WHERE id IN (?, ?)`, ids);
      const rest = idsOf(await readAll(sqlReader, context({ query, key: 'k' }), checkpoint));
      expect(sorted([...ids, ...rest])).toEqual(range(6));

      await db.execute(`${change} WHERE id = ?`, [rest[0]]);
      await expect(readAll(sqlReader, context({ query, key: 'k' }), checkpoint)).rejects.toThrow(/ZBT4112E.*key \(k\)/);
    });

    test('too many ties fail naming the key, and a longer key then goes on from the checkpoint', async () => {
      const { context } = await table('k INTEGER', single([0, 0, ...Array(10_001).fill(1)]));
      const { ids, checkpoint } = await readSome(context({ query, key: 'k' }), 1);
      await expect(readAll(sqlReader, context({ query, key: 'k' }), checkpoint)).rejects.toThrow(/ZBT4111E.*key \(k\)/);
      const rest = await readAll(sqlReader, context({ query, key: 'k, id' }), checkpoint);
      expect(sorted([...ids, ...idsOf(rest)])).toEqual(range(10_003));
      await expect(readAll(sqlReader, context({ query, key: 'id' }), checkpoint)).rejects.toThrow('ZBT4113E');
    });

    test('a NULL in the key fails before any row, naming the key', async () => {
      const { context } = await table('a INTEGER, b INTEGER', [
        [1, 1],
        [2, null],
      ]);
      await expect(sqlReader(context({ query, key: 'a, b' })).open(null)).rejects.toThrow(/NULL in its key \(a, b\)/);
    });

    test('composite and descending keys give their order', async () => {
      const { context } = await table('a TEXT, b INTEGER', [
        ['y', 1],
        ['x', 10],
        ['x', 2],
        ['y', 0],
      ]);
      const read = async (key) => idsOf(await readAll(sqlReader, context({ query, key, pageSize: '1' })));
      expect([await read('t.a, B'), await read('a DESC, b desc')]).toEqual([
        [2, 1, 3, 0],
        [0, 3, 1, 2],
      ]);
      await expect(read('a, b DESC')).rejects.toThrow('all ascending or all DESC');
      await expect(read('a; DROP TABLE t')).rejects.toThrow('ZBT4017E');
      await expect(read('c')).rejects.toMatchObject({ sqlState: '42703', message: expect.stringContaining('key (c)') });
    });

    test('a query that fails on its data never blames one record', async () => {
      const { context } = await table('n BIGINT', single([-(2n ** 63n)]));
      const failing = readAll(sqlReader, context({ query: 'SELECT id, abs(n) AS n FROM t', key: 'id' }));
      await expect(failing).rejects.toMatchObject({ sqlState: '22003', blamesRecord: false });
    });

    test('rows get the names and types asked for, and a bad value is one bad record', async () => {
      const { context } = await table('acct_name TEXT, curr_bal TEXT, is_open INTEGER', [
        ['a', '1.50', 1],
        ['b', 'n/a', 0],
        ['c', null, 0],
      ]);
      const properties = { query, key: 'id', fieldNames: 'camelCase', columns: 'balance:decimal' };
      await expect(readAll(sqlReader, context(properties))).rejects.toThrow('ZBT4116E');
      expect(await readAll(sqlReader, context({ ...properties, columns: 'currBal:decimal, isOpen:boolean' }))).toEqual([
        { id: 0, acctName: 'a', currBal: Decimal.from('1.50'), isOpen: true },
        expect.objectContaining({ message: expect.stringContaining('curr_bal of the row with id = 1 is "n/a"') }),
        { id: 2, acctName: 'c', currBal: null, isOpen: false },
      ]);
    });
  });

  describe('keyRangeMapper', () => {
    async function plan(context, properties, partitions: string, more = {}) {
      const { segments } = context(properties);
      const reader = { ref: 'sqlReader', properties, segments };
      return keyRangeMapper(context({ partitions, ...more }, {}, { reader })).mapPartitions(null);
    }
    async function readParts(context, properties, { partitionProperties: plans }) {
      const parts = [];
      for (const [index, plan] of plans.entries()) {
        const partition = { index, count: plans.length, plan };
        parts.push(idsOf(await readAll(sqlReader, context(properties, {}, { partition }))));
      }
      return parts;
    }

    test.each([
      ['BIGINT', (n) => 2n ** 60n + BigInt(n)],
      ['TEXT', (n) => `it's ${String(n).padStart(2, '0')}`],
      ['DECIMAL(12,2)', (n) => Decimal.fromUnits(n - 5, 2)],
      ['DOUBLE PRECISION', (n) => n / 3],
      ['TIMESTAMP', (n) => `2024-03-31 02:30:00.${100_011 + n * 10}`],
      [types.bytes, (n) => Buffer.from([255, n])],
    ])('a key of type %s is split evenly', async (type, keyOf) => {
      const { context } = await table(`k ${type}`, single(range(9).map(keyOf)));
      const properties = { query, key: 'k', pageSize: '2' };
      expect(await readParts(context, properties, await plan(context, properties, '3'))).toEqual([
        [0, 1, 2],
        [3, 4, 5],
        [6, 7, 8],
      ]);
    });

    test('the ranges are open at both ends, and a stored plan is kept', async () => {
      const { db, context } = await table('k INTEGER', single(range(4)));
      const properties = { query, key: 'k DESC' };
      const stored = await plan(context, properties, '2');
      await db.execute('INSERT INTO t VALUES (4, 100), (5, -100)');
      expect(await keyRangeMapper(context({ partitions: '5' })).mapPartitions(stored)).toBe(stored);
      expect(await readParts(context, properties, stored)).toEqual([
        [4, 3, 2],
        [1, 0, 5],
      ]);
    });

    test('ties stay in one range, as do rows that share the first key columns if asked', async () => {
      const { context } = await table('k INTEGER', single([1, 2, 2, 2, 2, 2, 3, 3]));
      const parts = async (key, more) =>
        (await readParts(context, { query, key }, await plan(context, { query, key }, '4', more))).map(sorted);
      expect(await parts('k')).toEqual([[0], [1, 2, 3, 4, 5], [6, 7]]);
      expect(await parts('k, id')).toEqual([
        [0, 1],
        [2, 3],
        [4, 5],
        [6, 7],
      ]);
      expect(await parts('k, id', { keyColumns: '1' })).toEqual([[0], [1, 2, 3, 4, 5], [6, 7]]);
    });

    test('no rows give one partition, and a partition with no range is warned of', async () => {
      const { context } = await table('k INTEGER', []);
      expect(await plan(context, { query, key: 'k' }, '4')).toMatchObject({ partitions: 1 });
      const unsplit = context({ query, key: 'k' }, {}, { partition: { index: 0, count: 2, plan: {} } });
      expect([await readAll(sqlReader, unsplit), unsplit.logged]).toEqual([[], [expect.stringContaining('ZBT4117W')]]);
    });
  });
}
