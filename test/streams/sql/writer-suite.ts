import { describe, expect, test } from 'vitest';
import { Decimal, sqlWriter } from '../../../src/index.js';
import { describeWriter, writeAll } from '../../support/stream-conformance.js';
import { fixture, param } from './fixture.js';

export function writerSuite(newUrl) {
  for (const how of [{ table: 't' }, { statement: 'INSERT INTO t VALUES (:id, :name)' }]) {
    describeWriter(`sqlWriter with a ${Object.keys(how)}`, sqlWriter, async () => {
      const { db, dataSource } = await fixture(newUrl, 'CREATE TABLE t (id INTEGER, name TEXT NOT NULL)');
      const items = [...'abcd'].map((name, id) => ({ id, name }));
      const thenBegin = (end: () => Promise<void>) => () => end().then(() => db.begin());
      await db.begin();
      return {
        properties: how,
        context: { dataSource },
        items,
        expected: items,
        badItem: { id: 9, name: null },
        output: () => db.query('SELECT * FROM t ORDER BY id'),
        reset: () => db.execute('DELETE FROM t').then(thenBegin(() => db.commit())),
        commit: thenBegin(() => db.commit()),
        rollback: thenBegin(() => db.rollback()),
        attempt: (call) =>
          db
            .savepoint()
            .then(call)
            .catch((error) => db.rollbackToSavepoint().then(() => Promise.reject(error))),
      };
    });
  }

  async function write(columns: string, properties, items: unknown[], parameters = {}) {
    const { db, context } = await fixture(newUrl, `CREATE TABLE t (${columns})`);
    const own = context(properties.statement ? properties : { table: 't', ...properties }, parameters);
    await writeAll(sqlWriter, own, items);
    return Object.assign((await db.query('SELECT * FROM t ORDER BY 1')).map(Object.values), { logged: own.logged });
  }
  const written = async (...args) => [...(await write(...args))];

  describe('sqlWriter', () => {
    test('copybook names, camelCase and CSV headers all find their columns', async () => {
      const balance = Decimal.from('1.50');
      const items = [
        { 'ACCT-ID': 1, 'CURR-BAL': balance },
        { currBal: balance, acctId: 2 },
        { 'Acct ID': '3', ' Curr. Bal': '1.50' },
      ];
      expect(await written('acct_id INTEGER, curr_bal DECIMAL(9,2)', {}, items)).toEqual(
        [1, 2, 3].map((id) => [id, balance]),
      );
    });

    test('groups and arrays are flattened, or stored as JSON in a column of their name', async () => {
      const item = (id, extra) => ({
        KEY: { 'ACCT-ID': id },
        HOME: { ZIP: 'h' },
        WORK: { ZIP: 'w' },
        PHONE: ['p', 'q'],
        LINES: [{ AMT: 5 }],
        extra,
      });
      const columns =
        'acct_id INTEGER, home_zip TEXT, work_zip TEXT, phone_1 TEXT, phone_2 TEXT, amt_1 INTEGER, extra TEXT';
      expect(await written(columns, {}, [item(1, { a: 1n }), item(2, [Decimal.from('1.0')]), item(3, null)])).toEqual([
        [1, 'h', 'w', 'p', 'q', 5, '{"a":"1"}'],
        [2, 'h', 'w', 'p', 'q', 5, '["1.0"]'],
        [3, 'h', 'w', 'p', 'q', 5, null],
      ]);
    });

    test('a field fills only its closest column, and a column that two could fill is refused', async () => {
      expect(await written('id INTEGER, customer_id INTEGER', {}, [{ customer: { id: 7 } }])).toEqual([[null, 7]]);
      await expect(write('zip TEXT', {}, [{ home: { zip: 1 }, work: { zip: 2 } }])).rejects.toThrow(
        'home.zip or work.zip',
      );
    });

    test('a field with no column fails the step, in whichever item it first holds data', async () => {
      for (const first of [{ id: 1 }, { id: 1, nmae: null }]) {
        await expect(write('id INTEGER, name TEXT', {}, [first, { id: 2, nmae: 'x' }])).rejects.toMatchObject({
          blamesRecord: false,
          message: expect.stringMatching(/no column for the field "nmae". Did you mean "name"/),
        });
      }
      await expect(write('id INTEGER', {}, [{ id: undefined }])).rejects.toThrow(
        'The value for id is of type undefined',
      );
      await expect(write('id INTEGER', {}, [{}])).rejects.toThrow('ZBT4127E');
    });

    test("a column that an item lacks gets its default, and a later item's field is not lost", async () => {
      const items = [{ id: 1 }, { id: 2, g: null }, { id: 3, g: { name: 'x' } }, { id: 4 }];
      expect(await written("id INTEGER, name TEXT DEFAULT '-'", {}, items)).toEqual([
        [1, '-'],
        [2, '-'],
        [3, 'x'],
        [4, '-'],
      ]);
    });

    test('a mapping wins, a plain list is all that is written, and ignore leaves fields out', async () => {
      const [columns, item] = ['a INTEGER, b INTEGER, c INTEGER', { a: 1, b: 2, c: 3 }];
      expect(await written(columns, { columns: 'a=b, b = a' }, [item])).toEqual([[2, 1, 3]]);
      await expect(write(columns, { columns: 'a=b' }, [item])).rejects.toThrow('no column for the field "a"');
      await expect(write(columns, { columns: 'a=z' }, [item])).rejects.toThrow('needs the field "z"');
      expect(await written(columns, { ignore: 'b, d' }, [{ ...item, d: { e: 1 } }])).toEqual([[1, null, 3]]);
      expect(await written(columns, { ignore: '*' }, [{ ...item, d: 4 }])).toEqual([[1, 2, 3]]);
      const listed = await write(columns, { columns: 'a, b=c' }, [item]);
      expect([[...listed], listed.logged]).toEqual([
        [[1, 3, null]],
        [expect.stringMatching(/not written to "t": b\./)],
      ]);
    });

    test('arrays and single values fill columns and placeholders in order', async () => {
      const columns = 'a TEXT, b TEXT';
      expect(await written(columns, {}, [['1', '2'], 'line'])).toEqual([
        ['1', '2'],
        ['line', null],
      ]);
      expect(await written(columns, { columns: 'b, a' }, [['1', '2']])).toEqual([['2', '1']]);
      await expect(write(columns, {}, [['1', '2', '3']])).rejects.toThrow('ZBT4121E');
      const statement = 'INSERT INTO t VALUES (?, ?)';
      expect(await written(columns, { statement }, [['1', '2']])).toEqual([['1', '2']]);
      await expect(write(columns, { statement }, [{ a: 1, b: 2 }])).rejects.toThrow('ZBT4125E');
    });

    test('an upsert goes by the primary key, or by the key given', async () => {
      const columns = 'id INTEGER PRIMARY KEY, code TEXT UNIQUE';
      const rows = (...pairs) => pairs.map(([id, code]) => ({ id, code }));
      expect(await written(columns, { upsert: 'true' }, rows([1, 'a'], [1, 'b']))).toEqual([[1, 'b']]);
      expect(await written(columns, { upsert: 'true', key: 'code' }, rows([1, 'a'], [2, 'a']))).toEqual([[2, 'a']]);
      await expect(write(columns, { upsert: 'true' }, [{ code: 'a' }])).rejects.toThrow('needs the field "id"');
      await expect(write('id INTEGER', { upsert: 'true' }, [{ id: 1 }])).rejects.toThrow('ZBT4126E');
    });

    test('a statement takes fields by name, beside job parameters', async () => {
      const statement = `INSERT INTO t VALUES (:ACCT-ID, '${param('run')}', ':no', :acct_id + 1, :home.zip || :"Full Name")`;
      const items = [{ 'ACCT-ID': 1, home: { zip: "'z" }, 'Full Name': 'n', unused: 0 }];
      const columns = 'a INTEGER, b TEXT, c TEXT, d INTEGER, e TEXT';
      expect(await written(columns, { statement }, items, { run: ':x ?' })).toEqual([[1, ':x ?', ':no', 2, "'zn"]]);
      await expect(write(columns, { statement }, [...items, { acctId: 2 }])).rejects.toThrow(
        'needs the field "home.zip"',
      );
    });

    test('an UPDATE that misses its row is warned of, or is a bad record', async () => {
      const { context } = await fixture(
        newUrl,
        'CREATE TABLE t (id INTEGER, n INTEGER)',
        'INSERT INTO t VALUES (1, 0)',
      );
      const statement = '/* post */ UPDATE t SET n = n + 1 WHERE id = :id';
      const logOf = async (properties, ...ids: number[]) => {
        const own = context({ statement, ...properties });
        await writeAll(sqlWriter, own, ...ids.map((id) => [{ id }]));
        return own.logged;
      };
      expect(await logOf({}, 1, 2, 3)).toEqual([expect.stringContaining('ZBT4128W')]);
      expect([await logOf({}, 1), await logOf({ mustChange: 'false' }, 2)]).toEqual([[], []]);
      await expect(logOf({ mustChange: 'true' }, 1, 2)).rejects.toMatchObject({
        blamesRecord: true,
        message: expect.stringContaining('no row for the values [2]'),
      });
    });

    test('the table is a checked name, and excludes a statement', async () => {
      await expect(write('a TEXT', { table: param('t') }, ['x'], { t: 't; DROP TABLE t' })).rejects.toThrow('ZBT4017E');
      await expect(write('a TEXT', { table: 't', statement: 'SELECT 1' }, [])).rejects.toThrow('ZBT4120E');
    });
  });
}
