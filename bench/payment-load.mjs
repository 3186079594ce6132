// A job that loads payments from an EBCDIC file into SQLite.
import { equal } from 'node:assert/strict';
import { closeSync, fsyncSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { parseCopybook, recordFormat } from '../dist/records/index.js';
import { LAYOUT, payment } from './payments.mjs';
import { runJob } from './run-job.mjs';

export const CHUNK = 1000;

const TABLE = `CREATE TABLE payments (payment_id TEXT, account INTEGER, kind TEXT, branch INTEGER, amount DECIMAL(11,2),
  balance DECIMAL(12,2), booked INTEGER, name TEXT, city TEXT, reference_no INTEGER PRIMARY KEY, note TEXT)`;

const JOB = `<job id="payments" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <step id="load">
    <chunk item-count="${CHUNK}">
      <reader ref="recordReader">
        <properties>
          <property name="path" value="payments.ebcdic"/>
          <property name="copybook" value="payment.cpy"/>
        </properties>
      </reader>
      <writer ref="sqlWriter">
        <properties>
          <property name="dataSource" value="sqlite:payments.db"/>
          <property name="table" value="payments"/>
        </properties>
      </writer>
    </chunk>
  </step>
</job>`;

/** Writes the job and its input. `count` is a multiple of `CHUNK`. */
export function prepareLoad(folder, count) {
  writeFileSync(join(folder, 'load.xml'), JOB);
  writeFileSync(join(folder, 'payment.cpy'), LAYOUT);
  const format = recordFormat({ copybook: parseCopybook(LAYOUT) });
  const file = openSync(join(folder, 'payments.ebcdic'), 'w');
  for (let first = 0; first < count; first += CHUNK) {
    writeFileSync(file, format.encodeAll(Array.from({ length: CHUNK }, (_, index) => payment(first + index))));
  }
  // Or the first contender's syncs would wait for this file.
  fsyncSync(file);
  closeSync(file);
}

export function emptyDatabase(folder) {
  const file = join(folder, 'payments.db');
  rmSync(file, { force: true });
  new Sqlite(file).exec(`PRAGMA journal_mode = WAL; ${TABLE}`).close();
}

export async function runLoad(folder, count) {
  emptyDatabase(folder);
  const result = await runJob(folder, 'load.xml', {});
  equal(result.step.metrics.WRITE_COUNT, count);
  return result;
}
