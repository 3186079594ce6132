import { join } from 'node:path';
import { expect, test } from 'vitest';
import { recordReader, SqlError, sqlWriter, step } from '../../src/index.js';
import { parseCopybook, recordFormat } from '../../src/records/index.js';
import { listReader, runSql, runStep } from '../../src/testing/index.js';
import { zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { usePostgres } from '../support/postgres.js';

const postgres = usePostgres();

const COPYBOOK = `01 ORDER. 05 USER PIC N(2). 05 FILLER. 10 TOTAL PIC S9(17)V99 COMP-3.
  05 HOME. 10 ZIP PIC 9(5). 10 CITY PIC X(4). 05 WORK. 10 ZIP PIC 9(10).
  05 HITS PIC 9(9) COMP-5. 05 WIDE PIC 9(10) COMP-5. 05 THOUSANDS PIC 9(8)PPP. 05 TINY PIC VPP9. 05 RATE COMP-2.
  05 ITEMS OCCURS 2. 10 CITY PIC X.
  05 NOTE PIC X(2). 05 CODED REDEFINES NOTE. 10 CODE-NO PIC 99. 66 ALIAS RENAMES NOTE.`;

const RECORD = {
  USER: 'Łó',
  TOTAL: '-99999999999999999.99',
  HOME: { ZIP: 99_999, CITY: 'Köln' },
  WORK: { ZIP: 9_999_999_999 },
  HITS: 2 ** 32 - 1,
  WIDE: '18446744073709551615',
  THOUSANDS: 99_999_999_000,
  TINY: '0.009',
  RATE: 0.5,
  ITEMS: [{ CITY: 'A' }, { CITY: 'B' }],
  NOTE: 'no',
};

test.each(['postgres', 'sqlite'])('the table for %s takes the largest values, with no mapping', async (dialect) => {
  const data = recordFormat({ copybook: parseCopybook(COPYBOOK) }).encodeAll([RECORD]);
  const folder = tempFolder({ 'a.cpy': COPYBOOK, data });
  const dataSource = dialect === 'sqlite' ? `sqlite:${join(folder, 'a.db')}` : await postgres.newDatabase();
  await runSql(dataSource, (await zbatch(folder, ['records', 'table', 'a.cpy', '--dialect', dialect])).stdout);

  const load = step('load').read(recordReader, { path: 'data', copybook: 'a.cpy' });
  expect((await runStep(load.write(sqlWriter, { dataSource, table: 'order' }), { folder })).failure).toBeNull();

  const [{ items, ...row }] = await runSql(dataSource, 'SELECT * FROM "order"');
  expect(JSON.parse(items)).toEqual(RECORD.ITEMS);
  expect(JSON.parse(JSON.stringify(row))).toEqual({
    user: 'Łó',
    total: RECORD.TOTAL,
    home_zip: 99_999,
    home_city: 'Köln',
    work_zip: RECORD.WORK.ZIP,
    hits: RECORD.HITS,
    wide: RECORD.WIDE,
    thousands: RECORD.THOUSANDS,
    tiny: '0.009',
    rate: 0.5,
    note: 'no',
    code_no: null,
    alias: 'no',
  });
});

test('low-values in a text are blamed on their field, and can be rejected', async () => {
  const dataSource = await postgres.newDatabase();
  await runSql(dataSource, 'CREATE TABLE homes (zip INTEGER, city TEXT)');
  const homes = ['Köln', '\0\0', 'Graz'].map((CITY, ZIP) => ({ HOME: { ZIP, CITY } }));
  const load = step('load').read(listReader(homes)).write(sqlWriter, { dataSource, table: 'homes' });

  const { rejects } = await runStep(load.skip(SqlError, { isolate: true }));

  expect(rejects).toMatchObject([
    { recordNumber: 2, cause: expect.stringMatching(/^ZBT4131E: The field "HOME.CITY"/) },
  ]);
  expect(await runSql(dataSource, 'SELECT zip FROM homes ORDER BY zip')).toEqual([{ zip: 0 }, { zip: 2 }]);
});
