import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nearName } from '../../src/messages/near-name.js';
import { projectRoot } from '../support/folders.js';

test('every message has a well-formed id of its own', async () => {
  const folder = join(import.meta.dirname, '../../src/messages/catalogue');
  const modules = await Promise.all(readdirSync(folder).map((file) => import(join(folder, file))));
  const ids = modules.flatMap(Object.values).flatMap((group) => Object.values(group).map((entry) => entry.id));

  expect(ids.length).toBeGreaterThan(0);
  expect(ids.filter((id) => !/^(ZBT|CWWK[A-Z])\d{4}[IWE]$/.test(id))).toEqual([]);
  const numbers = ids.map((id) => id.slice(0, -1));
  expect(numbers.filter((number, index) => numbers.indexOf(number) !== index)).toEqual([]);
});

test('a near name is suggested, a far one is not', () => {
  expect(nearName('csvReadr', ['csvWriter', 'csvReader'])).toBe('csvReader');
  expect(nearName('ledger', ['csvWriter', 'csvReader'])).toBeUndefined();
});

test('the reference in the docs has every message as it is now', () => {
  const check = spawnSync(process.execPath, ['scripts/message-reference.mjs', '--check'], { cwd: projectRoot });
  expect([check.stderr.toString(), check.status]).toEqual(['', 0]);
});
