import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rowsIn } from '../support/card-posting.js';
import { zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { exitStatuses, payBonus } from './bonus-payout.js';

const databaseIn = (cwd: string) => join(cwd, '.zbatch/bonus-payout.db');

test('the simple job runs with no configuration, and adds the bonus to each account of its file', async () => {
  const cwd = tempFolder();
  const { json } = await payBonus(cwd, 'SimpleBonusPayoutJob');
  expect(exitStatuses(json())).toEqual({ generate: 'NOCDI', addBonus: 'COMPLETED' });

  const lines = readFileSync(join(cwd, 'bonuspayout.outfile.1.csv'), 'utf8').trim().split('\n');
  expect(lines).toHaveLength(1000);
  expect(rowsIn(databaseIn(cwd), 'SELECT * FROM BONUSPAYOUT_ACCOUNT ORDER BY 1')).toEqual(
    lines.map((line, number) => [number, Number(line.split(',')[1]) + 100, 1, 'CHK']),
  );
  expect((await zbatch(cwd, ['logs', '1'])).stdout).toMatch(/BonusPayout +\w? *Generating .*CHK/);

  // Another repository counts its instances from 1 again.
  expect((await payBonus(cwd, 'BonusPayoutJob', { numRecords: 5 }, ['--home', 'other'])).code).toBe(0);
});

test('a forced failure counts from where each execution begins, and the count of accounts carries on', async () => {
  const cwd = tempFolder();
  const parameters = {
    dsJNDI: 'jdbc/bonus',
    tableName: 'BONUSDB.ACCOUNT',
    fileEncoding: 'IBM-1047',
    forceFailure: 450,
  };
  const restart = async () => (await zbatch(cwd, ['restart', '1', '--json'], { TMPDIR: cwd })).json();

  const first = (await payBonus(cwd, 'BonusPayoutJob', parameters)).json();
  expect(first).toMatchObject({ batchStatus: 'FAILED', exitStatus: 'FORCE FAILURE ON = 450 AT 450' });
  expect(await restart()).toMatchObject({ batchStatus: 'FAILED', exitStatus: 'FORCE FAILURE ON = 450 AT 850' });
  const last = await restart();
  expect([last.batchStatus, exitStatuses(last)]).toEqual(['COMPLETED', { validation: '1000' }]);
  expect(rowsIn(databaseIn(cwd), 'SELECT count(*) FROM BONUSDB_ACCOUNT')).toEqual([[1000]]);
});

test('validation fails when a balance or the count is wrong', async () => {
  const cwd = tempFolder();
  await payBonus(cwd, 'BonusPayoutJob', { numRecords: 10, forceFailure: 0 });
  const restart = (...parameters: string[]) =>
    zbatch(cwd, ['restart', '1', ...['forceFailure=', ...parameters].flatMap((text) => ['-p', text])], { TMPDIR: cwd });

  expect((await restart('bonusAmount=7')).stderr).toContain('do not agree');
  expect((await restart('bonusAmount=100', 'numRecords=11')).stderr).toContain('10 accounts were checked');
});

test('a table name that is not SCHEMA.TABLE is refused', async () => {
  const { code, stderr } = await payBonus(tempFolder(), 'SimpleBonusPayoutJob', { tableName: 'A.B; DROP TABLE C' });
  expect([code, stderr]).toEqual([1, expect.stringContaining('must be SCHEMA.TABLE')]);
});
