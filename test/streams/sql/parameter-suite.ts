import { describe, expect, test } from 'vitest';
import { sqlBatchlet, sqlReader } from '../../../src/index.js';
import { readAll } from '../../support/stream-conformance.js';
import { fixture, param } from './fixture.js';

const [P, Q] = [param('p'), param('q')];

export function parameterSuite(newUrl) {
  const people = () =>
    fixture(
      newUrl,
      'CREATE TABLE people_2024 (id INTEGER, name TEXT)',
      `INSERT INTO people_2024 VALUES (1, 'Ann'), (2, 'O''Neil'), (3, '007'), (10, 'A''b?')`,
    );

  describe('a job parameter in SQL', () => {
    test('is a value or a name, as its place requires', async () => {
      const { context } = await people();
      const from = 'SELECT id FROM people_2024';
      const cases = [
        [`${from} WHERE name = ${P}`, "O'Neil", [2]],
        [`${from} WHERE name = '${P}'`, "O'Neil", [2]],
        [`${from} WHERE name = '${P}'`, "x' OR '1'='1", []],
        [`${from} WHERE name = ${P}`, 'name', []],
        [`${from} WHERE name = ${P}`, '007', [3]],
        [`${from} WHERE name LIKE 'A''${P}%'`, 'b?', [10]],
        [`${from} WHERE id + 0 > ${P}`, '2', [3, 10]],
        [`${from} WHERE id * ${P} > 4`, '1.5', [3, 10]],
        [`${from} WHERE id IN (${P})`, '1, 10', [1, 10]],
        [`${from} WHERE name IS DISTINCT FROM ${P}`, 'Ann', [2, 3, 10]],
        [`${from} WHERE id = ${param('absent')}?:3;`, '', [3]],
        [`${from} /* ${P} */ -- ${P}\n`, '*/\nWHERE id = 1', [1, 2, 3, 10]],
        [`${from} WHERE "${P}" = 'Ann'`, 'name', [1]],
        [`${from} p WHERE p.${P} = 'Ann'`, 'NAME', [1]],
        [`${from} ORDER BY ${P} LIMIT 1`, 'name', [3]],
        [`${from} ORDER BY id ${P} LIMIT 1`, 'desc', [10]],
        [`SELECT id FROM ${P} LIMIT ${Q}`, 'People_2024', [1]],
        [`SELECT id FROM people_${P} WHERE id = ${Q}`, '2024', [1]],
      ];
      for (const [query, p, ids] of cases) {
        const rows = await readAll(sqlReader, context({ query, key: 'id' }, { p, q: '1' }));
        expect(
          rows.map(({ id }) => id),
          `${query} with ${p}`,
        ).toEqual(ids);
      }
    });

    test('is refused where it could only be SQL, is missing, or is hidden by a comment', async () => {
      const { db, context } = await people();
      const cases = [
        [`DELETE FROM ${P}`, 'people_2024 WHERE 1 = 1', 'ZBT4102E'],
        [`DELETE FROM people_${P}`, '2024; --', 'ZBT4102E'],
        [`DELETE FROM "${P}"`, 'people_2024" --', 'ZBT4102E'],
        [P, 'DELETE FROM people_2024', 'ZBT4101E'],
        [`DELETE FROM people_2024 WHERE id = ${P}`, '', 'pass it with -p p=value'],
        [`DELETE FROM people_2024 ${P}`, 'WHERE id = 1', '42601'],
        [`DELETE FROM people_2024 -- just one   WHERE id = ${P}`, '1', 'ZBT4105E'],
        ['DELETE FROM people_2024 WHERE id = ?', '', 'ZBT4104E'],
      ];
      for (const [statement, p, refusal] of cases) {
        await expect(sqlBatchlet(context({ statement }, { p })).process()).rejects.toThrow(refusal);
      }
      expect(await db.query('SELECT count(*) AS n FROM people_2024')).toEqual([{ n: 4 }]);
    });
  });

  describe('sqlBatchlet', () => {
    test("runs each statement in the step's transaction", async () => {
      const { db, context } = await people();
      const statement = `CREATE TABLE ${P} (${Q} TEXT, n INTEGER); -- a copy; of names
        INSERT INTO ${P} (${Q}, n) SELECT name || ';', ${param('n')} FROM people_2024 WHERE id < 3;
        UPDATE ${P} SET n = n + 1, ${Q} = '${Q}' WHERE "${Q}" = 'Ann;';`;
      const own = context({ statement }, { p: 'copy', q: 'order', n: '5' });
      await db.begin();
      await sqlBatchlet(own).process();
      expect(await db.query('SELECT * FROM copy ORDER BY n')).toEqual([
        { order: "O'Neil;", n: 5 },
        { order: 'order', n: 6 },
      ]);
      expect(own.logged[1]).toContain('Statement 2 of 3 changed 2 rows');
      await db.rollback();
      await expect(db.query('SELECT * FROM copy')).rejects.toMatchObject({ sqlState: '42P01' });
    });

    test('a COMMIT is refused before anything runs', async () => {
      const { db, context } = await people();
      await expect(sqlBatchlet(context({ statement: 'DELETE FROM people_2024; COMMIT' })).process()).rejects.toThrow(
        'ZBT4010E',
      );
      expect(await db.query('SELECT id FROM people_2024')).toHaveLength(4);
    });
  });
}
