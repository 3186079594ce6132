// The card-posting job, brought down by what goes wrong at night. Each time it says why, and loses nothing.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openRepository } from '../../src/repository/open-repository.js';
import { cardPosting, rowsIn, useCleanRun } from '../support/card-posting.js';
import { zbatch, zbatchScript } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

const day = useCleanRun(3000, 100);
const RESTART = ['restart', '1', '--json'];
const postedIn = (cwd: string) => rowsIn(join(cwd, 'out/cards.db'), 'SELECT count(*) FROM posted')[0][0];

function expectFailure({ code, stderr }, expectedCode: number, ...causes: RegExp[]) {
  for (const cause of causes) expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(code, stderr).toBe(expectedCode);
}

/** Runs the command as on a disk where no file can grow past `kibibytes`. */
function zbatchWithRoomFor(kibibytes: number, cwd: string, args: string[]) {
  const limited = ['-c', `ulimit -f ${kibibytes * 2} && exec "$@"`, 'sh', process.execPath, zbatchScript, ...args];
  const { status, stderr } = spawnSync('sh', limited, {
    cwd,
    env: { ...process.env, ZBATCH_HOME: '' },
    encoding: 'utf8',
  });
  return { code: status, stderr };
}

test('a missing input, a truncated last record and invalid job XML are each named, and then mended', async () => {
  const cwd = tempFolder();
  cpSync(day.input, join(cwd, 'in'), { recursive: true });
  cpSync(cardPosting, join(cwd, 'app'), { recursive: true });
  const mend = (name: string) => cpSync(join(day.input, name), join(cwd, 'in', name));

  rmSync(join(cwd, 'in/cardxref.ebcdic'));
  expectFailure(await zbatch(cwd, day.args({ input: 'in' }, 'app')), 1, /in\/cardxref\.ebcdic/, /not exist|no such/i);
  mend('cardxref.ebcdic');

  truncateSync(join(cwd, 'in/dailytran.ebcdic'), 3000 * 350 - 100);
  expectFailure(await zbatch(cwd, RESTART), 1, /record 3000 of .*dailytran\.ebcdic/i, /\b250\b.*\b350\b/);
  expect(postedIn(cwd)).toBeGreaterThan(2000);
  mend('dailytran.ebcdic');

  const jobFile = join(cwd, 'app/jobs/post-daily.xml');
  const xml = readFileSync(jobFile, 'utf8');
  const line = xml.slice(0, xml.indexOf('</processor>')).split('\n').length;
  writeFileSync(jobFile, xml.replace('</processor>', '</procesor>'));
  expectFailure(await zbatch(cwd, RESTART), 2, new RegExp(`post-daily\\.xml:${line}\\b.*procesor`));
  writeFileSync(jobFile, xml);

  day.expectCleanResult(cwd, await zbatch(cwd, RESTART));
});

test('a full disk under the rejects file, and then under the report, is named', async () => {
  const cwd = tempFolder();
  mkdirSync(join(cwd, 'out'));
  for (const name of ['rejects.ebcdic', 'report.txt']) symlinkSync('/dev/full', join(cwd, 'out', name));

  expectFailure(await zbatch(cwd, day.args()), 1, /rejects\.ebcdic/, /full|no space/i);
  expect(postedIn(cwd)).toBe(0);
  rmSync(join(cwd, 'out/rejects.ebcdic'));
  expectFailure(await zbatch(cwd, RESTART), 1, /report\.txt/, /full|no space/i);
  rmSync(join(cwd, 'out/report.txt'));

  day.expectCleanResult(cwd, await zbatch(cwd, RESTART));
});

test('a full disk under the data source is named', async () => {
  const cwd = tempFolder();
  expectFailure(zbatchWithRoomFor(1500, cwd, day.args()), 1, /out\/cards\.db/, /full|space/i);
  expect(postedIn(cwd)).toBeGreaterThan(0);
  day.expectCleanResult(cwd, await zbatch(cwd, RESTART));
});

test('a full disk under the home is named, before the job has an instance and while it runs', async () => {
  const cwd = tempFolder();
  expectFailure(zbatchWithRoomFor(8, cwd, day.args()), 1, /\.zbatch\/repository\.db/, /full|space/i);
  // The repository's log of changes starts with its tables, so it meets this limit before the data source's does.
  const empty = join(tempFolder(), 'empty.db');
  const repository = await openRepository(`sqlite:${empty}`);
  const room = Math.ceil(statSync(`${empty}-wal`).size / 1024) + 200;
  await repository.close();
  expectFailure(zbatchWithRoomFor(room, cwd, day.args()), 1, /\.zbatch\/repository\.db/, /full|space/i);
  day.expectCleanResult(cwd, await zbatch(cwd, RESTART));
});
