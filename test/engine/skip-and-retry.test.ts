import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { BadRecordError, FileError, SqlError, step } from '../../src/index.js';
import { collectingWriter, listReader } from '../../src/testing/index.js';
import { Bad, Busy, failing, guarded, numbers, raise, runOne } from '../support/jobs.js';

const pauses = vi.hoisted(() => []);
vi.mock('node:timers/promises', async (original) => {
  const real = await original();
  return { ...real, setTimeout: (ms, ...rest) => pauses.push(ms) && real.setTimeout(0, ...rest) };
});

async function copy(items, { process = (_item) => {}, write = (_items) => {} }, configure, options?) {
  const [out, writes] = [collectingWriter(), []];
  const chunk = step('s')
    .read(listReader(items))
    .map((item) => process(item) ?? item)
    .write(guarded(out, (list) => writes.push([...list]) && write(list)));
  return { ...(await runOne(configure(chunk), options)), out, writes };
}

const at = (bad, action) => (given) => ([given].flat().includes(bad) ? action() : undefined);
const badAt = (bad) => at(bad, () => raise(new Bad(`no ${bad}`)));
const ours = { id: 'ZBT0000E', text: 'test' };

describe('skip', () => {
  test('read, process and write skips in one chunk lose nothing, and each is kept once', async () => {
    const items = [1, new Bad('unreadable'), 3, 4, 5, 6];
    const run = await copy(items, { process: badAt(3), write: badAt(5) }, (s) => s.skip(Bad, { isolate: true }));
    expect(run.out.items).toEqual([1, 4, 6]);
    expect(run.balance).toEqual({ read: 6, written: 3, filtered: 0, skipped: 3 });
    expect(run.rejects).toMatchObject([
      { recordNumber: 2, phase: 'read', raw: null, cause: 'Bad: unreadable' },
      { recordNumber: 3, phase: 'process', raw: '3', cause: 'Bad: no 3' },
      { recordNumber: 5, phase: 'write', raw: '5', cause: 'Bad: no 5' },
    ]);
  });

  test('a skipped write is one skip, and rejects its whole list', async () => {
    const run = await copy(numbers(5), { write: badAt(2) }, (s) => s.itemCount(3).skip(Bad));
    expect(run.metrics).toMatchObject({ WRITE_SKIP_COUNT: 1, WRITE_COUNT: 2, ROLLBACK_COUNT: 0 });
    expect([run.balance.skipped, run.rejects.map(({ raw }) => raw)]).toEqual([3, ['1', '2', '3']]);
  });

  test.each([
    [0, 'FAILED'],
    [1, 'FAILED'],
    [2, 'COMPLETED'],
  ])('with two bad items in different chunks and phases, a limit of %i gives %s', async (limit, batchStatus) => {
    const run = await copy([new Bad(), 2], { process: badAt(2) }, (s) => s.itemCount(1).skip(Bad, { limit }));
    expect([run.batchStatus, run.rejects.length]).toEqual([batchStatus, limit]);
  });

  test('a reject in a chunk that is rolled back is kept once, by the chunk that commits', async () => {
    const failed = await copy(numbers(4), { process: badAt(3) }, (s) => s.itemCount(2).skip(Bad), { failAt: 4 });
    expect(failed.rejects).toEqual([]);
    expect((await failed.restart()).rejects).toMatchObject([{ recordNumber: 3 }]);
  });

  test.each([1, 2, 500, 501, 999, 1000])('halving finds bad item %i of 1,000 in at most 21 writes', async (bad) => {
    const run = await copy(numbers(1000), { write: badAt(bad) }, (s) => s.itemCount(1000).skip(Bad, { isolate: true }));
    expect(run.writes.length).toBeLessThanOrEqual(21);
    expect(run.out.items).toEqual(numbers(1000).filter((item) => item !== bad));
  });

  test.each([
    new FileError(ours),
    new SqlError(ours, '08006'),
    Object.assign(new Error('no space left on device'), { code: 'ENOSPC' }),
  ])('is refused where no record is to blame: %s', async (error) => {
    const run = await copy([1], { write: () => raise(error) }, (s) => s.skip('java.lang.Exception'));
    expect([run.error, run.log]).toEqual([error, expect.arrayContaining([expect.stringContaining('ZBT3021W')])]);
  });
});

describe('matching', () => {
  class Child extends Bad {}
  class Grandchild extends Child {}
  const application = { errors: { 'com.bank.Declined': Child } };
  const isRetried = async (error, include, except?) => {
    const configure = (s) => s.retry(include, { except });
    return (await copy([1], { process: failing(error) }, configure, { application })).batchStatus === 'COMPLETED';
  };
  const thrownBy = (action) => {
    try {
      return action();
    } catch (error) {
      return error;
    }
  };

  test('the nearest class decides, and exclude wins a tie', async () => {
    const answers = [Bad, Child, Grandchild, Busy].map((Class) => isRetried(new Class(), [Grandchild, Bad], Child));
    expect(await Promise.all(answers)).toEqual([true, false, true, false]);
    expect(await isRetried(new Bad(), Bad, Bad)).toBe(false);
  });

  test.each([
    ['com.bank.Declined', new Grandchild(), new Bad()],
    ['org.unmapped.Busy', new Busy(), new Bad()],
    ['java.lang.RuntimeException', new TypeError(), new SqlError(ours, '40001')],
    ['java.io.IOException', new FileError(ours), new Bad()],
    ['java.io.FileNotFoundException', thrownBy(() => readFileSync('no such file')), new FileError(ours)],
    ['java.sql.SQLException', new SqlError(ours, '23505'), new FileError(ours)],
    ['java.sql.SQLTransientException', new SqlError(ours, '40P01'), new SqlError(ours, '23505')],
    ['java.lang.NumberFormatException', new BadRecordError(ours), new Bad()],
  ])('%s takes the one error and not the other', async (name, taken, refused) => {
    expect([await isRetried(taken, name), await isRetried(refused, name)]).toEqual([true, false]);
  });

  test('java.lang.Exception takes anything thrown, but for what a nearer name excludes', async () => {
    expect(await isRetried('a string', 'java.lang.Exception')).toBe(true);
    expect(await isRetried(new FileError(ours), 'java.lang.Exception', 'java.io.IOException')).toBe(false);
  });
});

describe('retry', () => {
  test('redoes the touched items one to a chunk, then returns to the full size', async () => {
    const run = await copy(numbers(10), { process: at(6, failing(new Busy())) }, (s) => s.itemCount(4).retry(Busy));
    expect(run.writes).toEqual([[1, 2, 3, 4], [5], [6], [7, 8, 9, 10]]);
    expect(run.metrics).toMatchObject({ READ_COUNT: 10, WRITE_COUNT: 10, ROLLBACK_COUNT: 1 });
  });

  test('redoes the whole chunk in chunk mode', async () => {
    const run = await copy(numbers(3), { write: failing(new Busy()) }, (s) => s.retry(Busy, { mode: 'chunk' }));
    expect([run.writes, run.out.items]).toEqual([[numbers(3), numbers(3)], numbers(3)]);
  });

  test('an error that is also skippable is retried first, which isolates the bad item', async () => {
    const run = await copy(numbers(3), { write: badAt(2) }, (s) => s.retry(Bad).skip(Bad));
    expect([run.writes, run.out.items]).toEqual([
      [numbers(3), [1], [2], [3]],
      [1, 3],
    ]);
  });

  test.each([
    [2, 'FAILED'],
    [3, 'COMPLETED'],
  ])('with three errors, a limit of %i gives %s', async (limit, batchStatus) => {
    const run = await copy([1], { write: failing(new Busy(), 3) }, (s) => s.retry(Busy, { limit }));
    expect(run.batchStatus).toBe(batchStatus);
  });

  test('no-rollback means nothing for an error that is not retryable', async () => {
    expect((await copy([1], { write: failing(new Busy()) }, (s) => s.noRollback(Busy))).batchStatus).toBe('FAILED');
  });

  test('a bad record is not dropped by repeating the read', async () => {
    const configure = (s) => s.retry(BadRecordError, { limit: 2 }).noRollback(BadRecordError);
    const run = await copy([1, new BadRecordError(ours), 3], {}, configure);
    expect([run.batchStatus, run.out.items]).toEqual(['FAILED', [1]]);
  });

  test('a reader that cannot be reopened fails the step instead of losing the chunk', async () => {
    const [items, out] = [numbers(3), collectingWriter()];
    const chunk = step('s').read(() => ({ readItem: () => items.shift() ?? null }));
    const run = await runOne(chunk.write(guarded(out, failing(new Busy('later')))).retry(Busy));
    expect(run.failure).toMatch(/ZBT3026E.*open\(\).*Busy: later/s);
  });

  describe('with a reader that has no checkpoint', () => {
    const totalling = (reader, out) => {
      const busyOnce = at(5, failing(new Busy()));
      const addUp = (item, { step }) => {
        busyOnce(item);
        step.persistentUserData = { ...step.persistentUserData, total: (step.persistentUserData?.total ?? 0) + item };
        return item;
      };
      return runOne(step('s').read(reader).map(addUp).write(out).itemCount(3).retry(Busy));
    };
    const warnings = (run) => run.log.filter((line) => line.startsWith('ZBT3027W'));

    test("another artifact's user data is not taken for the reader's place", async () => {
      const [items, out] = [numbers(6), collectingWriter()];
      const run = await totalling(() => ({ readItem: () => items.shift() ?? null }), out);
      expect([run.failure, out.items]).toEqual([expect.stringContaining('ZBT3026E'), [1, 2, 3]]);
    });

    test('one that starts over is warned of', async () => {
      let items = [];
      const reader = () => ({ open: () => (items = numbers(6)), readItem: () => items.shift() ?? null });
      expect(warnings(await totalling(reader, collectingWriter()))).toHaveLength(1);
    });

    test('one that keeps its place in user data goes back with it', async () => {
      const out = collectingWriter();
      const reader = ({ step }) => ({
        readItem() {
          const place = (step.persistentUserData?.place ?? 0) + 1;
          step.persistentUserData = { ...step.persistentUserData, place };
          return place > 6 ? null : place;
        },
      });
      const run = await totalling(reader, out);
      expect([run.batchStatus, out.items, warnings(run)]).toEqual(['COMPLETED', numbers(6), []]);
    });

    test('a bad record at the start of a chunk is not dropped by the redo', async () => {
      const reads = [() => raise(new BadRecordError(ours)), () => 2, () => null];
      const chunk = step('s').read(() => ({ readItem: () => reads.shift()() }));
      expect((await runOne(chunk.write(collectingWriter()).retry(BadRecordError))).failure).toContain('ZBT3026E');
    });
  });

  test('the delay grows to its ceiling, and starts again after a commit', async () => {
    const [first, second] = [at(1, failing(new Busy(), 4)), at(2, failing(new Busy(), 1))];
    pauses.length = 0;
    const configure = (s) => s.itemCount(1).retry(Busy, { delayMs: 100, backoff: 3, maxDelayMs: 1000 });
    await copy([1, 2], { write: (items) => first(items) ?? second(items) }, configure);
    expect(pauses).toEqual([100, 300, 900, 1000, 100]);
  });

  test('a stop ends an endless series of retries', async () => {
    const run = await copy([1, 2], { write: badAt(1) }, (s) => s.retry(Bad), { stopAt: 2 });
    expect([run.batchStatus, run.balance.read]).toEqual(['STOPPED', 0]);
  });
});
