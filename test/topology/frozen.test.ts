import { expect, test } from 'vitest';
import { isProvenDead } from '../../src/operator/processes.js';
import { connectTo } from '../support/database.js';
import { ALL, sampleApplication } from '../support/sample-application.js';
import { freezeOwner } from './frozen-owner.js';

test('a frozen owner that cannot be ended does not damage the output when it wakes', async () => {
  const { folder, output } = sampleApplication();
  const owner = await freezeOwner(folder, ['copy'], 'before-flush:2', { elsewhere: true });
  await owner.replace();
  await owner.wake();
  expect(output()).toEqual(ALL);
});

test.each([
  ['on this host, with the write lock, is ended', 'before-commit:3', false],
  ['elsewhere commits nothing when it wakes', 'after-commit:3', true],
])('a frozen owner of a SQLite step %s', async (_, fault, elsewhere) => {
  const { folder } = sampleApplication();
  const owner = await freezeOwner(folder, ['load'], fault, { elsewhere });
  await owner.replace();
  expect(isProvenDead(owner.servant)).toBe(!elsewhere);
  await owner.wake();
  const rows = await connectTo(`sqlite:${folder}/data.db`).query('SELECT n FROM ledger');
  expect(rows.map(({ n }) => n)).toEqual(ALL);
});
