// Each command is killed just after its first commit of a chunk, so its time is the time to that commit.
import { equal } from 'node:assert/strict';
import { join } from 'node:path';
import pg from 'pg';
import { alternate, ratioOf } from '../compare.mjs';
import { jobFile } from '../fees/contest.mjs';
import { CHARGED_COLUMNS, writePayments } from '../fees/data.mjs';
import { withPostgres } from '../postgres.mjs';
import { parameterFlags, runCommand, ZBATCH } from '../run-job.mjs';

export const target = 1.2;
export const atMost = true;
export const compares = 'The time to the first commit of a restart at row 9 million of 10, against that of a new job';

const CHUNK = 1000;

async function secondsUntilCommit(folder, url, commit, args) {
  const env = { ...process.env, ZBATCH_FAULT: `after-commit:${commit}:both` };
  const start = performance.now();
  const command = [ZBATCH, ...args, '--home', 'home', '--repository', url];
  const ending = await runCommand(process.execPath, command, { cwd: folder, env }).catch((error) => error);
  equal(ending.signal, 'SIGKILL', ending.message);
  return (performance.now() - start) / 1000;
}

export function measure({ quick, folder }) {
  const [rows, roundCount] = quick ? [1_000_000, 3] : [10_000_000, 7];
  writePayments(join(folder, 'payments.csv'), rows);
  return withPostgres(async (url) => {
    const client = new pg.Client(url);
    await client.connect();
    try {
      for (const table of ['resumed', 'fresh']) {
        await client.query(`CREATE TABLE ${table} (${CHARGED_COLUMNS}) WITH (autovacuum_enabled = off)`);
      }
      const run = (to) => [
        'run',
        jobFile('file-to-table'),
        ...parameterFlags({ from: 'payments.csv', to, url, chunk: CHUNK }),
      ];
      const countOf = async (table) => Number((await client.query(`SELECT count(*) FROM ${table}`)).rows[0].count);
      await secondsUntilCommit(folder, url, (0.9 * rows) / CHUNK, run('resumed'));
      await client.query('CHECKPOINT');

      const restart = () => secondsUntilCommit(folder, url, 1, ['restart', '1']);
      async function fresh() {
        await client.query('TRUNCATE fresh');
        const seconds = await secondsUntilCommit(folder, url, 1, run('fresh'));
        equal(await countOf('fresh'), CHUNK);
        return seconds;
      }
      const rounds = await alternate({ restart, fresh }, roundCount);
      equal(await countOf('resumed'), 0.9 * rows + roundCount * CHUNK);
      return ratioOf(rounds, (round) => [round.restart, round.fresh], 's');
    } finally {
      await client.end();
    }
  });
}
