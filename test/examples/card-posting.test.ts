import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputDigests } from '../../scripts/digests.mjs';
import { codePage, recordFormat } from '../../src/records/index.js';
import { cardPosting, postArgs, reportIn, rowsIn, runArgs, TIMESTAMP } from '../support/card-posting.js';
import { zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

const formatOf = (name: string) => recordFormat({ copybook: join(cardPosting, `copybooks/${name}.cpy`) });

const account = (id: number, fields = {}) => ({
  ...{ 'ACCOUNT-ID': id, ACTIVE: 'N', BALANCE: '10.00', 'CREDIT-LIMIT': '100.00', 'CASH-LIMIT': 0, OPENED: '' },
  ...{ EXPIRES: '2024-05-17', REISSUED: '', 'CYCLE-CREDIT': 0, 'CYCLE-DEBIT': 0, ZIP: '', 'GROUP-ID': '', ...fields },
});

const transaction = (id: string, card: number, amount: string, day = '2024-05-17') => ({
  ...{ 'TRANSACTION-ID': id, 'TYPE-CODE': '01', 'CATEGORY-CODE': 1, CHANNEL: '', DESCRIPTION: '', AMOUNT: amount },
  ...{ 'MERCHANT-ID': 1, 'MERCHANT-NAME': '', 'MERCHANT-CITY': '', 'MERCHANT-ZIP': '', 'CARD-NUMBER': `${card}` },
  ...{ 'MADE-AT': `${day} 23:59:59.000000`, 'PROCESSED-AT': '' },
});

/** Cards 1 to 4 draw on the accounts of their numbers, of which 4 does not exist. */
const folderWith = (daily: Buffer) =>
  tempFolder({
    'in/acctdata.ebcdic': formatOf('account').encodeAll([
      account(1),
      account(2),
      account(3, { 'CYCLE-CREDIT': '999999999.00' }),
    ]),
    'in/cardxref.ebcdic': formatOf('card').encodeAll(
      [1, 2, 3, 4].map((id) => ({ 'CARD-NUMBER': `${id}`, 'CUSTOMER-ID': id, 'ACCOUNT-ID': id })),
    ),
    'in/tcatbal.ebcdic': formatOf('category-balance').encodeAll([
      { 'ACCOUNT-ID': 1, 'TYPE-CODE': '01', 'CATEGORY-CODE': 1, BALANCE: '0.10' },
    ]),
    'in/dailytran.ebcdic': daily,
  });

const dayOf = (...transactions: object[]) => formatOf('transaction').encodeAll(transactions);

test('each rule of posting holds at its edge, and a second instance gives the same result', async () => {
  const daily = dayOf(
    transaction('unknown card', 9, '1.00'),
    transaction('no account', 4, '1.00'),
    transaction('first', 1, '99.80'),
    transaction('at the limit', 1, '0.20'),
    transaction('over the limit', 1, '0.01'),
    transaction('late and over', 1, '500.00', '2024-05-18'),
    transaction('refund', 2, '-60.00'),
    transaction('after refund', 2, '40.01'),
    transaction('tenth digit', 3, '2.00'),
  );
  // Line ends, low and high values in text and filler, and a sign that an encoder would write another way.
  daily.set([0x00, 0x15, 0x25, 0x0d, 0xff], 40);
  daily.set([0xff, 0x15, 0x00], 347);
  daily[142] = 0xf0;
  const cwd = folderWith(daily);
  const output = join(cwd, 'out');
  expect((await zbatch(cwd, postArgs({ timestamp: TIMESTAMP }))).json().exitStatus).toBe('4');

  const reject = (index: number, reason: string) => [
    daily.subarray(index * 350, (index + 1) * 350),
    codePage('037').encode(reason.padEnd(80)),
  ];
  expect(readFileSync(join(output, 'rejects.ebcdic'))).toEqual(
    Buffer.concat([
      ...reject(0, '0100INVALID CARD NUMBER FOUND'),
      ...reject(1, '0101ACCOUNT RECORD NOT FOUND'),
      ...reject(4, '0102OVERLIMIT TRANSACTION'),
      ...reject(5, '0103TRANSACTION RECEIVED AFTER ACCT EXPIRATION'),
      ...reject(7, '0102OVERLIMIT TRANSACTION'),
    ]),
  );
  expect(reportIn(output)).toEqual(
    expect.arrayContaining([
      'Posted 4 42.00',
      'Account 1 110.00 100.00 0.00',
      'Account 2 -50.00 0.00 -60.00',
      'Account 3 12.00 1000000001.00 0.00',
      'Category balances 0.10 42.10',
      'Category records 1 3',
    ]),
  );
  expect(rowsIn(join(output, 'cards.db'), 'SELECT DISTINCT processed_at FROM posted')).toEqual([[TIMESTAMP]]);

  const first = outputDigests(output);
  const again = await zbatch(cwd, postArgs({ timestamp: TIMESTAMP }));
  expect(again.json()).toMatchObject({ instanceId: 2, exitStatus: '4' });
  expect(outputDigests(output)).toEqual(first);
});

test('with no rejects the exit status is 0, and across a restart the timestamp is the instance’s local time', async () => {
  const cwd = folderWith(dayOf(transaction('a', 1, '1.00'), transaction('b', 1, '2.00')));
  const zone = { TZ: 'Etc/GMT-3' };
  const before = Date.now();
  await zbatch(cwd, postArgs({ chunkSize: 1 }), { ...zone, ZBATCH_FAULT: 'after-flush:13' });
  const killedAt = Date.now();
  const restarted = (await zbatch(cwd, ['restart', '1', '--json'], zone)).json();

  expect(restarted).toMatchObject({ exitStatus: '0', returnCode: 0 });
  expect(restarted.steps[0]).toMatchObject({ stepName: 'post', metrics: { READ_COUNT: 1 } });
  expect(readFileSync(join(cwd, 'out/rejects.ebcdic'))).toHaveLength(0);
  expect(reportIn(join(cwd, 'out'))).toEqual(expect.arrayContaining(['Rejected 0 0.00', 'Last rejected none']));
  const [[stamp], ...others] = rowsIn(join(cwd, 'out/cards.db'), 'SELECT DISTINCT processed_at FROM posted');
  expect(others).toEqual([]);
  const time = Date.parse(stamp.replace(/^(.{10})-(\d\d)\.(\d\d)\.(\d\d\.\d\d)0000$/, '$1T$2:$3:$4+03:00'));
  expect([before <= time, time <= killedAt]).toEqual([true, true]);
});

test('a repeated transaction id fails the job, and takes back its chunk', async () => {
  const cwd = folderWith(dayOf(transaction('twice', 1, '1.00'), transaction('twice', 2, '2.00')));
  const { code, stderr } = await zbatch(cwd, postArgs({}));
  expect([code, stderr]).toEqual([1, expect.stringContaining('posted.transaction_id')]);
  expect(rowsIn(join(cwd, 'out/cards.db'), 'SELECT DISTINCT balance FROM accounts')).toEqual([[10]]);
});

test('the generator follows its seed, also through a kill, and gives every reject code', async () => {
  const cwd = tempFolder();
  const generate = (output: string, seed: number, env = {}) =>
    zbatch(cwd, runArgs(join(cardPosting, 'jobs/generate.ts'), { output, seed, transactions: 1000 }), env);
  const daily = (folder: string) => readFileSync(join(cwd, folder, 'dailytran.ebcdic'));
  expect((await generate('killed', 7, { ZBATCH_FAULT: 'after-flush:4' })).code).toBe(1);
  await zbatch(cwd, ['restart', '1']);
  await generate('in', 7);
  await generate('other', 8);
  expect(daily('in')).toHaveLength(1000 * 350);
  expect([daily('killed').equals(daily('in')), daily('other').equals(daily('in'))]).toEqual([true, false]);

  await zbatch(cwd, postArgs({}));
  const codes = rowsIn(join(cwd, 'out/cards.db'), 'SELECT DISTINCT code FROM rejected ORDER BY code');
  expect(codes.flat()).toEqual([100, 101, 102, 103]);
});
