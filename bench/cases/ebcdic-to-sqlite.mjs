// `zbatch run` with recordReader and sqlWriter, against a loop written by hand for this one layout and table.
// Each runs in a new process, with the same chunk size and a synced commit. Start-up is timed apart.
import { equal } from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { compare } from '../compare.mjs';
import { CHUNK, emptyDatabase, prepareLoad, runLoad } from '../payment-load.mjs';

export const target = 0.9;
export const compares =
  '`zbatch run` on 2 million EBCDIC records with packed decimals, into SQLite, against a hand-written loop';

const BY_HAND = join(import.meta.dirname, '../load-by-hand.mjs');

function sampleOfRows(folder) {
  const database = new Sqlite(join(folder, 'payments.db'));
  const rows = database.prepare('SELECT * FROM payments WHERE reference_no % 997 = 0').all();
  database.close();
  return JSON.stringify(rows);
}

export async function measure({ quick, folder }) {
  const count = quick ? 500_000 : 2_000_000;
  prepareLoad(folder, count);
  let startUp = Infinity;
  let rows;

  async function subject() {
    const { seconds, otherSeconds } = await runLoad(folder, count);
    startUp = Math.min(startUp, otherSeconds);
    rows = sampleOfRows(folder);
    return count / seconds;
  }

  function baseline() {
    emptyDatabase(folder);
    const seconds = Number(execFileSync(process.execPath, [BY_HAND, `${CHUNK}`], { cwd: folder, encoding: 'utf8' }));
    equal(sampleOfRows(folder), rows);
    return count / seconds;
  }

  const { detail, ...figure } = await compare({ subject, baseline, rounds: 3, unit: 'records/s' });
  return { ...figure, detail: `${detail}; start-up and exit ${startUp.toFixed(2)} s` };
}
