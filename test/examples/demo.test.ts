import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zbatch } from '../support/cli.js';
import { projectRoot, tempFolder } from '../support/folders.js';

test('the demo is killed in the middle of the posting, restarts to the same result, and leaves nothing', async () => {
  const folder = tempFolder();
  const { code, stdout, stderr } = await zbatch(
    folder,
    ['2000'],
    { TMPDIR: folder },
    join(projectRoot, 'scripts/demo.mjs'),
  );
  expect(code, stderr).toBe(0);

  const [, afterKill] = stdout.split('Killed by SIGKILL.');
  expect(afterKill).toMatch(/^post +COMPLETED +1,100 /m);
  expect(afterKill).toMatch(/^Read +2000 /m);
  for (const name of ['report.txt', 'rejects.ebcdic', 'table accounts', 'table posted']) {
    expect(afterKill).toMatch(new RegExp(`^${name} +(\\w{16}) +\\1$`, 'm'));
  }
  expect(readdirSync(folder)).toEqual([]);
});
