import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  BadRecordError,
  fileRangeMapper,
  flow,
  job,
  jsonLinesReader,
  jsonLinesWriter,
  split,
  sqlWriter,
  step,
} from '../../src/index.js';
import { runJob } from '../../src/testing/index.js';
import { connectTo } from '../support/database.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { Bad, Busy, numbers } from '../support/jobs.js';

const FAULTS = ['filtered', 'unreadable', 'bad process', 'bad write', 'busy process', 'busy write'];
const EVENTS = ['beforeStep', 'beforeChunk', 'afterRead', 'afterProcess', 'afterWrite', 'afterChunk', 'afterStep'];
const RECOVERY_EVENTS = ['onError', 'onWriteError', 'onSkipProcessItem', 'onSkipWriteItem', 'onRetryWriteException'];

const stepPlans = fc.record({
  fates: fc.array(fc.constantFrom(...FAULTS, ...FAULTS.map(() => 'good')), { maxLength: 30, size: 'max' }),
  itemCount: fc.integer({ min: 1, max: 9 }),
  output: fc.constantFrom('file', 'table'),
  partitions: fc.constantFrom(0, 0, 2, 3),
  isolate: fc.boolean(),
  retriesBad: fc.boolean(),
  noRollback: fc.boolean(),
  mode: fc.constantFrom('item', 'chunk'),
});

const jobPlans = fc.record({
  steps: fc.array(stepPlans, { minLength: 1, maxLength: 3 }),
  inSplit: fc.boolean(),
  stopsFirst: fc.boolean(),
  // Each execution fails at the listener call of this number.
  failures: fc.array(fc.integer({ min: 1, max: 60 }), { maxLength: 5 }),
});

function buildStep(name: string, plan, tick) {
  const wasBusy = new Set();
  const meet = ({ n }, phase: string) => {
    const fate = plan.fates[n - 1];
    if (fate === `bad ${phase}`) throw new Bad();
    if (fate === `busy ${phase}` && !wasBusy.has(n) && wasBusy.add(n)) throw new Busy();
  };
  // The fault comes after the real write, so that there is something to take back.
  const faulty = (context) => {
    const writer = (plan.output === 'file' ? jsonLinesWriter : sqlWriter)(context);
    const writeItems = async (items) => {
      await writer.writeItems(items);
      try {
        for (const item of items) meet(item, 'write');
      } catch (error) {
        writer.undoWrite?.();
        throw error;
      }
    };
    return { ...writer, writeItems };
  };
  const built = step(name)
    .read(jsonLinesReader, { path: `${name}.in` })
    .map((item) => meet(item, 'process') ?? (plan.fates[item.n - 1] === 'filtered' ? null : item))
    .write(faulty, plan.output === 'file' ? { path: `${name}.out` } : { dataSource: 'sqlite:data.db', table: name })
    .itemCount(plan.itemCount)
    .skip([Bad, BadRecordError], { isolate: plan.isolate })
    .retry(plan.retriesBad ? [Busy, Bad, BadRecordError] : Busy, { mode: plan.mode })
    .noRollback(plan.noRollback ? Busy : [])
    .listener(() => Object.fromEntries([...EVENTS, ...RECOVERY_EVENTS].map((event) => [event, tick])));
  return plan.partitions === 0 ? built : built.mapper(fileRangeMapper, { partitions: plan.partitions });
}

async function check({ steps, inSplit, stopsFirst, failures }) {
  const folder = tempFolder();
  const database = connectTo(`sqlite:${join(folder, 'data.db')}`);
  let countdown = 0;
  const tick = () => {
    if (--countdown === 0) throw new Error('planned');
  };
  const builders = [];
  for (const [index, plan] of steps.entries()) {
    const lines = plan.fates.map((fate, at) => `{"n":${at + 1}${fate === 'unreadable' ? '' : '}'}\n`);
    writeFiles(folder, { [`s${index}.in`]: lines.join('') });
    await database.execute(`CREATE TABLE s${index} (n INTEGER)`);
    builders.push(buildStep(`s${index}`, plan, tick));
  }
  const elements = inSplit ? [split('all', ...builders.map((built, index) => flow(`f${index}`, built)))] : builders;

  const stopAt = stopsFirst && steps[0].fates.length > 6 ? 2 : undefined;
  countdown = stopAt ? 0 : (failures[0] ?? 0);
  const runs = [await runJob(job('random').steps(...elements), { folder, stopAt })];
  for (const failure of [...failures.slice(1), 0]) {
    countdown = failure;
    if (runs.at(-1).batchStatus !== 'COMPLETED') runs.push(await runs.at(-1).restart());
  }
  expect([runs.at(-1).batchStatus, runs.at(-1).failure]).toEqual(['COMPLETED', null]);

  for (const [index, { fates, output, isolate }] of steps.entries()) {
    const name = `s${index}`;
    const numbersIn = (text: string) => (text.match(/\d+/g) ?? []).map(Number);
    const written =
      output === 'file'
        ? numbersIn(readFileSync(join(folder, `${name}.out`), 'utf8'))
        : (await database.query(`SELECT n FROM ${name} ORDER BY n`)).map(({ n }) => n);
    const rejected = runs.at(-1).rejects.flatMap(({ stepName, raw }) => (stepName === name ? numbersIn(raw) : []));
    const having = (pattern: RegExp) => numbers(fates.length).filter((n) => pattern.test(fates[n - 1]));
    const filtered = having(/filtered/);

    expect([...written, ...rejected, ...filtered].sort((a, b) => a - b)).toEqual(numbers(fates.length));
    expect(written).toEqual(having(/good|busy/).filter((n) => isolate || !rejected.includes(n)));
    const executions = runs.flatMap((run) => run.steps.filter(({ stepName }) => stepName === name));
    const total = (count: string) => executions.reduce((sum, { balance }) => sum + balance[count], 0);
    expect(['read', 'written', 'filtered', 'skipped'].map(total)).toEqual(
      [fates, written, filtered, rejected].map(({ length }) => length),
    );
  }
  await database.close();
}

test('through any mix of faults and restarts, each item is written once or accounted for', async () => {
  await fc.assert(fc.asyncProperty(jobPlans, check), { seed: 352, numRuns: 60 });
});
