import { expect, test } from 'vitest';
import { connectTo } from '../support/database.js';
import { tempFolder } from '../support/folders.js';
import { usePostgres } from '../support/postgres.js';
import { exitStatuses, payBonus } from './bonus-payout.js';

const postgres = usePostgres();

test('on PostgreSQL the job makes its schema and table, and each instance has its own rows', async () => {
  const [cwd, dsJNDI] = [tempFolder(), await postgres.newDatabase()];
  for (const tableName of ['', 'BONUSDB.ACCOUNT', 'BONUSDB.ACCOUNT']) {
    const { json, stderr } = await payBonus(cwd, 'BonusPayoutJob', { dsJNDI, tableName, numRecords: 250 });
    expect(exitStatuses(json()), stderr).toEqual({ generate: 'NOCDI', addBonus: 'COMPLETED', validation: '250' });
  }
  const counts = (table: string) =>
    connectTo(dsJNDI).query(`SELECT INSTANCEID AS id, count(*) FROM ${table} GROUP BY 1 ORDER BY 1`);
  expect(await counts('BONUSPAYOUT.ACCOUNT')).toEqual([{ id: 1, count: 250 }]);
  expect(await counts('BONUSDB.ACCOUNT')).toEqual([2, 3].map((id) => ({ id, count: 250 })));
});
