import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import * as tool from '../../../src/cli/data-set-actions.js';
import { membersIn } from '../../../src/zos/data-sets/directory.js';
import { listCatalog } from '../../../src/zos/data-sets/emulated-catalog.js';
import { tryDataSet } from '../../../src/zos/data-sets/trial.js';
import { linesOf, recordsOf, system } from '../../support/data-sets.js';
import { buildNative } from '../../support/local-adapter.js';

beforeAll(buildNative, 600_000);

function site(files = {}) {
  const { folder } = system(files);
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  return { put: (name: string, file: string, options = {}) => tool.put(name, join(folder, file), options), log };
}

test('makes, lists and deletes each kind of data set', async () => {
  const { put, log } = site({ text: 'B2 x\nA1 y\n', rdws: Buffer.from('000600001525', 'hex') });
  await tool.create('bank.keys', { keys: '2,0', lrecl: '20' });
  await tool.create('BANK.DAY', { generations: '2' });
  await put('BANK.KEYS', 'text');
  await put('BANK.DAY(+1)', 'rdws', { binary: true, recfm: 'VB' });
  expect(linesOf('BANK.KEYS')).toEqual(['A1 y', 'B2 x']);
  expect(recordsOf('BANK.DAY.G0001V00')).toEqual([Buffer.from('1525', 'hex')]);
  tool.list('BANK.DAY.**', {});
  expect(log.mock.lastCall?.[0]).toMatch(/^NAME.*\nBANK.DAY +GDG +keeps 2 *\nBANK.DAY.G0001V00 +PS +VB +84 [^\n]*$/);
  await expect(tool.create('BANK.DAY', {})).rejects.toThrow('ZBT9924E');
  for (const name of ['BANK.KEYS', 'BANK.DAY.G0001V00', 'BANK.DAY']) await tool.remove(name);
  expect(listCatalog()).toEqual([]);
});

test.each([
  ['A1\nA1\n', {}, /two records with the key X'C1F1'/],
  ['A1\nB\n', {}, /record 2.*before its key/],
  ['A1\nB2 too long\n', {}, /line 2.*longer than the 8 bytes/],
  ['A1\nB2 €\n', {}, /line 2.*IBM-1047 lacks/],
  ['\0\x08\0\0ab', { binary: true }, /inside a record/],
])('refuses %j, and keeps what was there', async (bad, options, cause) => {
  const { put } = site({ good: 'C3\n', bad });
  await tool.create('BANK.KEYS', { keys: '2,0', lrecl: '8' });
  await put('BANK.KEYS', 'good');
  await expect(put('BANK.KEYS', 'bad', options)).rejects.toThrow(cause);
  expect(linesOf('BANK.KEYS')).toEqual(['C3']);
});

test('a directory block has aliases, user data and an end', () => {
  const entries = ['c140404040404040 000101 02 aabbccdd', 'c2f1404040404040 000101 80', 'ffffffffffffffff 000000 00'];
  const block = Buffer.from(`002a${entries.join('').replaceAll(' ', '')}`.padEnd(512, '0'), 'hex');
  const members = [
    { name: 'A', isAlias: false },
    { name: 'B1', isAlias: true },
  ];
  expect(membersIn(block)).toEqual({ members, isLast: true });
});

test("the doctor's trial leaves nothing", async () => {
  site();
  expect(await tryDataSet()).toMatch('deleted');
  expect(listCatalog()).toEqual([]);
});
