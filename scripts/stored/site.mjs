// The folder in which a fixture's jobs run.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { recordFormat } from '../../dist/records/index.js';
import { root } from '../run.mjs';

const IDS = Array.from({ length: 20 }, (_, index) => index + 1);

export const DATA_SQL = `CREATE TABLE from_csv (id INTEGER, amount TEXT, card TEXT);
  CREATE TABLE from_records (id INTEGER, amount TEXT);
  CREATE TABLE payments (id INTEGER PRIMARY KEY, amount TEXT);
  INSERT INTO payments VALUES ${IDS.map((id) => `(${id}, '${id}.50')`).join(', ')}`;

function writeInputs(at) {
  const rows = IDS.map((id) => `${id},${id === 6 ? 'six' : `${id}.50`},40000000000000${10 + id}\n`);
  writeFileSync(at('in.csv'), `id,amount,card\n${rows.join('')}`);
  writeFileSync(at('in.txt'), `${IDS.join('\n')}\n`);
  const payments = IDS.map((ID) => ({ ID, AMOUNT: `${ID}.50` }));
  writeFileSync(at('in.dat'), recordFormat({ copybook: at('payment.cpy') }).encodeAll(payments));
}

/** Lends `make` a copy of the application, with its inputs. */
export async function inSite(make) {
  const parent = mkdtempSync('/tmp/zbatch-stored-');
  const folder = join(parent, 'nightly');
  const at = (name) => join(folder, name);

  /** Gives what the command prints. `ends` is the exit code or signal that it must end with. */
  function zbatch(args, { env, ends = 0 } = {}) {
    const NODE_OPTIONS = `--import=${new URL('anonymous.mjs', import.meta.url)}`;
    const { status, signal, stdout, stderr } = spawnSync(
      process.execPath,
      [join(root, 'dist/cli/zbatch.js'), ...args],
      {
        cwd: folder,
        env: { PATH: process.env.PATH, NODE_OPTIONS, ...env },
        encoding: 'utf8',
      },
    );
    if ((status ?? signal) === ends) return stdout;
    throw new Error(`zbatch ${args.join(' ')} ended with ${status ?? signal}, not ${ends}:\n${stdout}${stderr}`);
  }

  function cutJobsShort(...flags) {
    for (const job of ['records', 'rows', 'grid']) zbatch(['run', job, ...flags], { env: { FAIL_AT: '17' }, ends: 1 });
    // Last, so that nothing recovers it: the file is ahead of the checkpoint, and a repository's copy may lag.
    const killed = { env: { ZBATCH_FAULT: 'after-flush:3:both' }, ends: 'SIGKILL' };
    zbatch(['run', 'csv', '-p', 'day=2026-01-02', ...flags], killed);
  }

  function files() {
    const isKept = (name) => !/-(wal|shm)$/.test(name) && statSync(at(name)).isFile();
    const names = readdirSync(folder, { recursive: true }).filter(isKept);
    return Object.fromEntries(names.sort().map((name) => [name, readFileSync(at(name), 'latin1')]));
  }

  try {
    cpSync(join(root, 'test/stored/application'), folder, { recursive: true });
    writeInputs(at);
    return await make({ parent, folder, at, zbatch, cutJobsShort, files });
  } finally {
    rmSync(parent, { recursive: true });
  }
}
