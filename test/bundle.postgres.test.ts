import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zbatch } from './support/cli.js';
import { projectRoot, tempFolder } from './support/folders.js';
import { execute } from './support/local-adapter.js';
import { usePostgres } from './support/postgres.js';

const postgres = usePostgres();

test('the bundle runs a job as soon as it is unpacked, with no SQLite and no addon', { timeout: 400_000 }, async () => {
  const folder = tempFolder({ 'a.racf': 'ADDUSER ADA PASSWORD(SECRET)' });
  await execute(process.execPath, [join(projectRoot, 'scripts/bundle.mjs'), '--out', join(folder, 'zbatch.tar')]);
  await execute('tar', ['-xf', 'zbatch.tar'], { cwd: folder });
  const files = readdirSync(join(folder, 'zbatch'), { recursive: true }) as string[];
  expect(files).toEqual(expect.arrayContaining(['jcl/ZBTDISP.jcl', 'racf/ZBTSERV.racf', 'node_modules/cmake-js']));
  expect(files.filter((file) => /better-sqlite3$|\.(node|so|compiled)$|^node_modules\/vitest$/.test(file))).toEqual([]);

  const installed = (...args: string[]) =>
    zbatch(folder, args, { NODE_PATH: '' }, join(folder, 'zbatch/dist/cli/zbatch.js'));
  await installed('init', 'first');
  const job = 'first/jobs/add-bonus.xml';
  const run = await installed(
    'run',
    job,
    '-p',
    'input=first/data/accounts.csv',
    '--repository',
    await postgres.newDatabase(),
    '--json',
  );
  expect(run.json()).toMatchObject({ batchStatus: 'COMPLETED' });
  expect(await installed('package', 'first', '-o', 'first.zip')).toMatchObject({ code: 0, stderr: '' });
  expect((await installed('run', job)).stderr).toContain('better-sqlite3');
  expect((await installed('racf', 'apply', 'a.racf')).stderr).toContain('ZBT9801E');
});
