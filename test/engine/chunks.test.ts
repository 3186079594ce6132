import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Decimal, step } from '../../src/index.js';
import { collectingWriter, listReader } from '../../src/testing/index.js';
import { numbers, runOne } from '../support/jobs.js';

const reading = (items) => step('s').read(listReader(items));

async function chunksOf(source, configure) {
  const chunks = [];
  const run = await runOne(configure(source.write(() => ({ writeItems: (items) => chunks.push(items) }))));
  return { ...run, chunks };
}

test('item-count counts reads, filtered ones included, and an empty list is not written', async () => {
  const source = reading(numbers(9)).map((item) => (item > 1 && item < 7 ? null : item));
  const { chunks, metrics } = await chunksOf(source, (chunk) => chunk.itemCount(3));
  expect(chunks).toEqual([[1], [7, 8, 9]]);
  expect(metrics).toMatchObject({ READ_COUNT: 9, FILTER_COUNT: 5, WRITE_COUNT: 4, COMMIT_COUNT: 4 });
});

test('time-limit ends a chunk between items', async () => {
  const slow = reading(numbers(3)).map((item) => sleep(15, item));
  expect((await chunksOf(slow, (chunk) => chunk.timeLimit(0.005))).chunks).toEqual([[1], [2], [3]]);
});

test('a checkpoint algorithm overrules item-count, and brackets each chunk', async () => {
  const calls = [];
  const answers = [false, true, true, false];
  const algorithm = () => ({
    checkpointTimeout: () => calls.push('timeout') * 100,
    beginCheckpoint: () => calls.push('begin'),
    isReadyToCheckpoint: async () => answers.shift(),
    endCheckpoint: () => calls.push('end'),
  });
  const { chunks } = await chunksOf(reading(numbers(4)), (chunk) => chunk.itemCount(1).checkpointAlgorithm(algorithm));
  expect(chunks).toEqual([[1, 2], [3], [4]]);
  expect(calls.join(' ')).toBe('timeout begin end timeout begin end timeout begin end');
});

test('0, an empty string and false are items', async () => {
  const items = [0, '', false, Number.NaN];
  const source = reading(items).map((item) => item);
  expect((await chunksOf(source, (chunk) => chunk)).chunks).toEqual([items]);
});

test.each([
  ['readItem', reading([1, undefined, 3])],
  ['processItem', reading([1]).map(() => undefined)],
  ['processItem', reading([1]).map(async () => {})],
])('undefined from %s fails the step, whatever it skips', async (method, source) => {
  const { failure, chunks } = await chunksOf(source, (chunk) => chunk.skip('java.lang.Throwable'));
  expect([failure, chunks]).toEqual([expect.stringContaining(`${method}() gave undefined`), []]);
});

test('synchronous artifacts and listeners are not awaited', async () => {
  const [count, turns] = [1000, { taken: 0, pending: false }];
  const noting = (item) => {
    if (!turns.pending) turns.taken++;
    turns.pending = true;
    queueMicrotask(() => Object.assign(turns, { pending: false }));
    return item;
  };
  const listener = () => ({ beforeRead() {}, afterProcess() {} });
  await chunksOf(reading(numbers(count)).map(noting), (chunk) => chunk.itemCount(count).skip(Error).listener(listener));
  expect(turns.taken).toBeLessThan(count / 10);
});

test('a synchronous chunk still lets the event loop turn', async () => {
  let hasTurned = false;
  const endless = () => ({
    open: () => void setTimeout(() => (hasTurned = true), 60),
    readItem: () => (hasTurned ? null : 1),
  });
  const filtering = step('s')
    .read(endless)
    .map(() => null);
  expect((await chunksOf(filtering, (chunk) => chunk.itemCount(10 ** 12))).metrics.COMMIT_COUNT).toBe(1);
});

test('a checkpoint is a snapshot, and comes back with its types', async () => {
  const opened = [];
  const changing = () => {
    const state = { at: 0n, total: Decimal.from('0.10') };
    return {
      open: (checkpoint) => opened.push(checkpoint) && Object.assign(state, checkpoint),
      readItem: () => (state.at < 5 ? ++state.at : null),
      checkpointInfo: () => state,
    };
  };
  const out = collectingWriter();
  await (await runOne(step('s').read(changing).write(out).itemCount(2), { failAt: 4 })).restart();
  expect(opened).toEqual([null, { at: 2n, total: Decimal.from('0.10') }]);
  expect(out.items).toEqual([1n, 2n, 3n, 4n, 5n]);
});

test('a restart warns if the reader left nothing to resume from', async () => {
  const forgetful = (context) => ({ readItem: listReader(numbers(5))(context).readItem });
  const warnings = async (reader) => {
    const failed = await runOne(step('s').read(reader).write(collectingWriter()).itemCount(2), { failAt: 4 });
    return (await failed.restart()).log.filter((line) => line.startsWith('ZBT3027W'));
  };
  expect([await warnings(forgetful), await warnings(listReader(numbers(5)))]).toEqual([[expect.any(String)], []]);
});

test('a bad item-count from a parameter is named', async () => {
  const { failure } = await chunksOf(reading([1]), (chunk) => chunk.itemCount("#{jobParameters['n']}?:ten;"));
  expect(failure).toMatch(/item-count.*ten|ten.*item-count/);
});
