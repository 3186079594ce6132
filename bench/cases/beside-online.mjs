// pgbench updates single rows at a steady rate, while a job updates the same 100,000 rows again and again: once in
// chunks of 10,000, and once under a lock budget.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { median, ratioOf } from '../compare.mjs';
import { postgresProgram, withPostgres } from '../postgres.mjs';
import { runJob } from '../run-job.mjs';

export const figures = {
  'online-latency': {
    target: 3,
    atMost: true,
    compares: 'Online p99 [beside a job](#beside-online-work) with a lock budget, against no job',
  },
  'online-relief': { target: 0.333, atMost: true, compares: 'The same, against a job with chunks of 10,000' },
  'online-job-rate': { target: 0.6, compares: "That job's rate with the budget, against chunks of 10,000" },
};

const ROWS = 100_000;
const BUDGET = process.env.BENCH_LOCK_BUDGET ?? '3.5ms';
const ONLINE_RATE = 1000;
const LOG_FILES = 30;

const FILES = {
  'online.sql': `\\set id random(1, ${ROWS})\nUPDATE accounts SET balance = balance + 1 WHERE id = :id;\n`,
  'index.mjs': `export default { artifacts: { ids({ properties }) {
    let count = 0;
    const until = Date.now() + Number(properties.ms);
    return { readItem: () => (Date.now() < until ? { id: (count++ % ${ROWS}) + 1 } : null) };
  } } };`,
  'jobs/interest.xml': `<job id="interest" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
    <step id="post">
      <properties><property name="zbatch.lockBudget" value="#{jobParameters['budget']}"/></properties>
      <chunk item-count="10000">
        <reader ref="ids"><properties><property name="ms" value="#{jobParameters['ms']}"/></properties></reader>
        <writer ref="sqlWriter"><properties>
          <property name="dataSource" value="#{jobParameters['url']}"/>
          <property name="statement" value="UPDATE accounts SET balance = balance + 1 WHERE id = :id"/>
        </properties></writer>
      </chunk>
    </step>
  </job>`,
};

/** A new server fills each log file with zeros while every commit waits. One that has run for a while reuses them. */
async function recycleLogFiles(client) {
  await client.query("ALTER SYSTEM SET min_wal_size = '1GB'");
  await client.query('SELECT pg_reload_conf()');
  for (let file = 0; file < LOG_FILES; file++)
    await client.query('SELECT pg_current_xact_id(); SELECT pg_switch_wal()');
  await client.query('CHECKPOINT');
}

async function createAccounts(url) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(`CREATE TABLE accounts (id integer PRIMARY KEY, balance numeric(15, 2)) WITH (fillfactor = 50);
    INSERT INTO accounts SELECT id, 0 FROM generate_series(1, ${ROWS}) id; ANALYZE accounts`);
  await recycleLogFiles(client);
  await client.end();
}

/** Gives a function that ends the load, and gives the p99 latency in any span of time. A wait to be sent counts. */
function startOnlineLoad(url, folder) {
  const flags = ['-n', '-M', 'prepared', '-f', 'online.sql', '-c', '32', '-R', ONLINE_RATE, '-T', '3600', '-l'];
  const pgbench = spawn(postgresProgram('pgbench'), [...flags, url], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const ended = once(pgbench, 'exit');
  return async () => {
    // The end of its log is lost with it.
    await sleep(500);
    pgbench.kill();
    await ended;
    const log = readdirSync(folder).find((name) => name.startsWith('pgbench_log'));
    const lines = readFileSync(join(folder, log), 'utf8').split('\n').slice(0, -1);
    const transactions = lines.map((line) => {
      const [, , micros, , second, fraction] = line.split(' ').map(Number);
      return { ms: micros / 1000, due: second * 1000 + (fraction - micros) / 1000 };
    });
    return ({ from, to }) => {
      const times = transactions.filter(({ due }) => due >= from && due < to).map(({ ms }) => ms);
      return times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)];
    };
  };
}

async function runRounds(url, folder, count, ms) {
  async function batch(budget) {
    const { step, seconds } = await runJob(folder, 'jobs/interest.xml', { url, budget, ms });
    const { WRITE_COUNT, COMMIT_COUNT } = step.metrics;
    const span = { from: Date.parse(step.startTime), to: Date.parse(step.endTime) };
    return { ...span, rate: WRITE_COUNT / seconds, size: WRITE_COUNT / COMMIT_COUNT };
  }
  const rounds = [];
  while (rounds.length < count) {
    const quiet = { from: Date.now() + 500, to: Date.now() + ms };
    await sleep(ms);
    rounds.push({ quiet, budgeted: await batch(BUDGET), large: await batch('none') });
  }
  return rounds;
}

export function measure({ quick, folder }) {
  mkdirSync(join(folder, 'jobs'));
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  return withPostgres(async (url) => {
    await createAccounts(url);
    const endLoad = startOnlineLoad(url, folder);
    let p99;
    const rounds = await runRounds(url, folder, quick ? 1 : 3, quick ? 3000 : 5000).finally(async () => {
      p99 = await endLoad();
    });

    const { detail, ...rateKept } = ratioOf(rounds, ({ budgeted, large }) => [budgeted.rate, large.rate], 'rows/s');
    const size = Math.round(median(rounds.map(({ budgeted }) => budgeted.size)));
    return {
      'online-latency': ratioOf(rounds, ({ budgeted, quiet }) => [p99(budgeted), p99(quiet)], 'ms'),
      'online-relief': ratioOf(rounds, ({ budgeted, large }) => [p99(budgeted), p99(large)], 'ms'),
      'online-job-rate': { ...rateKept, detail: `${detail}; ${BUDGET} gave chunks of ${size}` },
    };
  });
}
