// Writes test/stored/VERSION.json.gz: a home and a work folder as this version leaves them, with jobs cut short.
// Run it once for each version that changes what is stored. A fixture is never changed afterwards.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import Sqlite from 'better-sqlite3';
import { recordFormat } from '../dist/records/index.js';
import { root } from './run.mjs';

const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const parent = mkdtempSync('/tmp/zbatch-stored-');
const folder = join(parent, 'nightly');
const at = (name) => join(folder, name);
const ids = Array.from({ length: 20 }, (_, index) => index + 1);

cpSync(join(root, 'test/stored/application'), folder, { recursive: true });
const rows = ids.map((id) => `${id},${id === 6 ? 'six' : `${id}.50`},40000000000000${10 + id}\n`);
writeFileSync(at('in.csv'), `id,amount,card\n${rows.join('')}`);
writeFileSync(at('in.txt'), `${ids.join('\n')}\n`);
const payments = ids.map((ID) => ({ ID, AMOUNT: `${ID}.50` }));
writeFileSync(at('in.dat'), recordFormat({ copybook: at('payment.cpy') }).encodeAll(payments));
const data = new Sqlite(at('data.db'));
data.exec(`CREATE TABLE from_csv (id INTEGER, amount TEXT, card TEXT);
  CREATE TABLE from_records (id INTEGER, amount TEXT);
  CREATE TABLE payments (id INTEGER PRIMARY KEY, amount TEXT);
  INSERT INTO payments VALUES ${ids.map((id) => `(${id}, '${id}.50')`).join(', ')}`);
data.close();

function zbatch(args, env) {
  const options = { cwd: folder, env: { ...process.env, ZBATCH_HOME: '', ZBATCH_SERVER: '', ...env } };
  return spawnSync(process.execPath, [join(root, 'dist/cli/zbatch.js'), ...args], { ...options, stdio: 'inherit' });
}
for (const job of ['records', 'rows', 'grid']) zbatch(['run', job], { FAIL_AT: '17' });
// Last, so that nothing recovers it: the data source is ahead of the repository, and the file ahead of both.
zbatch(['run', 'csv', '-p', 'day=2026-01-02'], { ZBATCH_FAULT: 'after-flush:3:both' });

// So that the lease has run out by any clock.
new Sqlite(at('.zbatch/repository.db')).exec('UPDATE EXECUTIONLEASE SET EXPIRES = 0').close();
// The test changes the folder's name in every file, which the checksums of a write-ahead log would not allow.
for (const name of ['.zbatch/repository.db', 'data.db'])
  new Sqlite(at(name)).exec('PRAGMA wal_checkpoint(TRUNCATE)').close();

const isKept = (name) => !/-(wal|shm)$/.test(name) && statSync(at(name)).isFile();
const names = readdirSync(folder, { recursive: true }).filter(isKept);
const files = Object.fromEntries(names.sort().map((name) => [name, readFileSync(at(name), 'latin1')]));
writeFileSync(join(root, `test/stored/${version}.json.gz`), gzipSync(JSON.stringify({ parent, files }), { level: 9 }));
rmSync(parent, { recursive: true });
