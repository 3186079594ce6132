import { EventEmitter, once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { eventually } from '../test/support/eventually.js';
import { JOBS } from './application.js';
import { type Dice, MISHAPS, pick } from './mishaps.js';
import { NightShift } from './night-shift.js';
import { startSite } from './site.js';

// "npm run chaos" sets these.
const { CHAOS_JOBS, CHAOS_SEED, CHAOS_BROKER } = process.env;
const JOB_COUNT = Number(CHAOS_JOBS);
const JOBS_AT_ONCE = 8;
/** Jobs that complete between one mishap's start and the next one's. */
const JOBS_PER_MISHAP = Math.min(Math.ceil(JOB_COUNT / 10), 15);
/** No job completes for this long only if one is stuck. */
const STUCK_MS = 150_000;
const LEFTOVERS = ['EXECUTIONLEASE', 'DISPATCHREQUEST', 'RESTARTDUE', 'EVENTOUTBOX'];

function dice(seed: number): Dice {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 10 * JOB_COUNT + 100 });
  return (limit) => numbers.pop() % Math.ceil(limit);
}

/** Each kind comes once before any comes again. */
function* shuffledForEver<Item>(items: readonly Item[], roll: Dice) {
  for (;;) for (const left = [...items]; left.length > 0; ) yield left.splice(roll(left.length), 1)[0];
}

const upTo = (count: number) => Array.from({ length: count }, (_, n) => n);

test(`no record is lost or doubled, and none of ${JOB_COUNT} jobs is stuck (seed ${CHAOS_SEED})`, {
  timeout: 0,
}, async () => {
  const roll = dice(Number(CHAOS_SEED));
  const planned = upTo(JOB_COUNT).map((n) => ({ name: `job${n}`, kind: pick(Object.keys(JOBS), roll) }));
  const site = await startSite(CHAOS_BROKER);
  const over = new AbortController();
  onTestFinished(() => over.abort());
  const shift = new NightShift(site, over.signal);
  const completed = [];
  const progress = new EventEmitter();
  const mishaps: Record<string, number> = {};

  async function work(queue) {
    for (const job of queue) progress.emit('job', completed.push({ ...job, ...(await shift.see(job.kind, job.name)) }));
  }

  async function harm() {
    let due = 1;
    for (const name of shuffledForEver(Object.keys(MISHAPS), roll)) {
      while (completed.length < Math.min(due, JOB_COUNT)) await once(progress, 'job');
      if (completed.length === JOB_COUNT) return;
      due = completed.length + JOBS_PER_MISHAP;
      mishaps[name] = (mishaps[name] ?? 0) + 1;
      process.stderr.write(`${completed.length} jobs done: ${name}\n`);
      await MISHAPS[name](site, roll);
    }
  }

  const stuck = new Promise((_, reject) => {
    const timer = setTimeout(() => reject(new Error(`Stuck: ${inspect(shift.unfinished, { depth: 5 })}`)), STUCK_MS);
    progress.on('job', () => timer.refresh());
    onTestFinished(() => clearTimeout(timer));
  });
  const queue = planned.values();
  await Promise.race([stuck, Promise.all([harm(), ...upTo(JOBS_AT_ONCE).map(() => work(queue))])]);

  const rows = await site.query('data', 'SELECT job, n FROM copied ORDER BY job, n');
  const copied = new Map(completed.map(({ instanceId }) => [instanceId, []]));
  for (const { job, n } of rows) copied.get(job).push(n);
  for (const { name, kind, instanceId } of completed) {
    const { rows, lines } = JOBS[kind];
    expect(copied.get(instanceId), name).toEqual(upTo(rows));
    if (lines) expect(readFileSync(join(site.workFolder, `${name}.txt`), 'utf8')).toBe(`${upTo(lines).join('\n')}\n`);
  }
  const count = async (table: string) =>
    Number((await site.query('repository', `SELECT count(*) AS n FROM ${table}`))[0].n);
  expect(await count('JOBINSTANCE')).toBe(JOB_COUNT);
  for (const table of LEFTOVERS)
    await Promise.race([
      stuck,
      eventually(
        () => count(table),
        (left) => left === 0,
      ),
    ]);

  const restarts = completed.reduce((sum, { earlierExecutions }) => sum + earlierExecutions.length, 0);
  expect(restarts).toBeGreaterThan(0);
  process.stderr.write(
    `${inspect({ jobs: JOB_COUNT, rows: rows.length, mishaps, restarts, byHand: shift.restartsByHand })}\n`,
  );
});
