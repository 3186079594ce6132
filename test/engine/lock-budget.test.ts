import { performance } from 'node:perf_hooks';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ChunkSizer } from '../../src/engine/chunk/lock-budget.js';
import { job, step } from '../../src/index.js';
import { listReader, runJob } from '../../src/testing/index.js';
import { tempFolder } from '../support/folders.js';
import { numbers } from '../support/jobs.js';
import { algorithm, CHECKPOINTED, jobStep, props, xjcl } from '../support/xjcl.js';

/** Time passes only when a job says so, and the machine's load decides nothing. */
function ownClock() {
  let now = 0;
  const spy = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => spy.mockRestore());
  return (ms: number) => {
    now += ms;
  };
}

const database = () => `sqlite:${tempFolder()}/data.db`;

/** A step whose writer holds locks for `msOf(item)` for each item. */
function posting(count: number, msOf: (item: number) => number, processItem = (item: number) => item) {
  const spend = ownClock();
  const chunks: number[][] = [];
  const built = step('post')
    .read(listReader(numbers(count)))
    .process(() => ({ processItem }))
    .write(({ dataSource }) => ({
      async writeItems(items) {
        await dataSource().query('SELECT 1');
        for (const item of items) spend(msOf(item));
        chunks.push([...items]);
      },
    }))
    .dataSource(database());
  return { built, chunks, sizes: () => chunks.map(({ length }) => length) };
}

describe('a lock budget', () => {
  test('grows the chunks from one record to what fits, and writes every record once', async () => {
    const { built, chunks, sizes } = posting(1500, () => 0.1);

    const run = await runJob(job('nightly').steps(built.lockBudget(5)));

    expect(chunks.flat()).toEqual(numbers(1500));
    expect([sizes()[0], Math.max(...sizes())]).toEqual([1, 40]);
    expect(run.log.join('\n')).toMatch(/ZBT9720I.*budget of 5 ms.* 0 went over/);
  });

  test('is kept again within two chunks of the database slowing down', async () => {
    const msOf = (item: number) => (item > 1000 ? 1 : 0.1);
    const { built, chunks } = posting(1200, msOf);

    await runJob(job('nightly').properties({ 'zbatch.lockBudget': '5ms' }).steps(built));

    const over = chunks.filter((items) => items.reduce((sum, item) => sum + msOf(item), 0) > 5);
    expect(over).toHaveLength(2);
    expect(chunks.at(-2)).toHaveLength(4);
  });

  test('counts what is written, so a run of filtered records does not inflate the chunks after it', async () => {
    const { built, sizes } = posting(
      5000,
      () => 1,
      (item) => (item < 4900 && item % 100 ? null : item),
    );

    await runJob(job('nightly').steps(built.lockBudget(5)));

    expect(Math.max(...sizes())).toBe(4);
  });

  test("ends a chunk by the clock when the processor's statements hold the locks", async () => {
    const spend = ownClock();
    const held: number[] = [];
    const msOf = (item: number) => (item > 500 ? 1 : 0.01);
    const built = step('post')
      .read(listReader(numbers(600)))
      .process(({ dataSource }) => ({
        async processItem(item) {
          await dataSource().query('SELECT 1');
          spend(msOf(item));
          return msOf(item);
        },
      }))
      .write(() => ({ writeItems: (items) => void held.push(items.reduce((sum, ms) => sum + ms)) }));

    await runJob(job('nightly').steps(built.dataSource(database()).lockBudget('5ms')));

    expect(Math.max(...held)).toBeGreaterThan(3);
    expect(Math.max(...held)).toBeLessThanOrEqual(5);
  });

  test('never makes a chunk larger than its item count', async () => {
    const { built, sizes } = posting(100, () => 0.01);
    await runJob(job('nightly').steps(built.lockBudget(5).itemCount(7)));
    expect(Math.max(...sizes())).toBe(7);
  });

  test('that one record exceeds is warned of once, and the job goes on', async () => {
    const { built, sizes } = posting(50, () => 9);

    const run = await runJob(job('nightly').steps(built.lockBudget(5)));

    expect(sizes()).toEqual(Array(50).fill(1));
    expect(run.log.filter((line) => line.includes('ZBT9721W'))).toEqual([expect.stringContaining('for 9 ms')]);
  });

  test("of the job is lifted by a step's none", async () => {
    const { built, sizes } = posting(20, () => 9);
    await runJob(job('nightly').properties({ 'zbatch.lockBudget': 5 }).steps(built.lockBudget('none')));
    expect(sizes()).toEqual([10, 10]);
  });

  test.each(['0', 'soon', '-5ms'])('of %s fails the step before it reads', async (budget) => {
    const { built, chunks } = posting(20, () => 1);
    const run = await runJob(job('nightly').steps(built.lockBudget(budget)));
    expect([run.batchStatus, chunks]).toEqual(['FAILED', []]);
    expect(run.log.join('\n')).toMatch(/zbatch.lockBudget.*5ms/);
  });

  test('that is misspelt is refused', async () => {
    const { built } = posting(1, () => 1);
    const running = runJob(job('nightly').steps(built.properties({ 'zbatch.lockbudget': 5 })));
    await expect(running).rejects.toThrow(/ZBT6509E.*zbatch.lockBudget/);
  });

  test('ends the chunks of an xJCL step before its checkpoint algorithm does', async () => {
    const spend = ownClock();
    let calls = 0;
    const Post = ({ dataSource }) => ({
      async processJobStep() {
        await dataSource().query('SELECT 1');
        spend(1);
        return ++calls < 100 ? 'STEP_CONTINUE' : 'STEP_COMPLETE';
      },
    });
    const text = xjcl(
      algorithm('com.ibm.wsspi.batch.checkpointalgorithms.recordbased', { recordcount: 1000 }),
      jobStep('post', 'Post', CHECKPOINTED, props({ 'zbatch.lockBudget': '5ms', 'zbatch.dataSource': database() })),
    );

    const run = await runJob(text, { application: { artifacts: { Post } } });

    expect(run.batchStatus).toBe('COMPLETED');
    expect(run.log.join('\n')).toMatch(/ZBT9720I.* 0 went over the budget, and the longest took 4 ms/);
  });
});

test('one pause of the machine costs a chunk only part of its size', () => {
  const sizer = new ChunkSizer(5);
  const settle = (chunks: number) => {
    for (let count = 0; count < chunks; count++) sizer.learn(Math.floor(sizer.size), 1 + Math.floor(sizer.size) / 100);
  };
  settle(40);
  expect(Math.round(sizer.size / 10)).toBe(30);
  sizer.learn(300, 500);
  expect(sizer.size).toBeGreaterThan(200);
});
