import { expect } from 'vitest';
import { allBut, range, runsTo } from '../tck-job.js';

const PARENT = 'MyParentException';
const CHILD = 'MyChildException';
const GRANDCHILD = 'MyGrandchildException';

const failing = (stage: string, indexes: string) => ({
  'app.arraysize': 30,
  [`${stage.toLowerCase()}record.fail`]: indexes,
});

/** Compares the batch status, and the arguments of every call of one listener method. */
const reports = (status: string, parameters: object, method: string, calls: unknown[][]) => async (job) => {
  const run = await job.run(parameters);
  expect([run.batchStatus, run.calls(method)]).toEqual([status, calls]);
  return run;
};

const withParent = (...items: unknown[]) => items.map((item) => [item, PARENT]);

const skips = (parameters: object, method: string, calls: unknown[][], lost: number[]) => async (job) => {
  const run = await reports('COMPLETED', parameters, method, calls)(job);
  expect(run.noted('write').flat()).toEqual(allBut(range(30), lost));
};

async function errorListenersFire(job) {
  await reports('COMPLETED', failing('read', '1,3'), 'onReadError', [[PARENT], [CHILD]])(job);
  const processed = await job.run(failing('process', '7,13'));
  expect([processed.batchStatus, processed.calls('onProcessError').length]).toEqual(['COMPLETED', 2]);
  const written = await job.run(failing('write', '1,3'));
  expect([written.batchStatus, written.calls('onWriteError').length]).toEqual(['COMPLETED', 3]);
}

export const ChunkTests = {
  testChunkSkipMultipleExceptions: skips(failing('read', '1,3'), 'onSkipReadItem', [[PARENT], [GRANDCHILD]], [1, 3]),
  testChunkSkipRead: skips(failing('read', '1,3'), 'onSkipReadItem', [[PARENT], [CHILD]], [1, 3]),
  testChunkSkipProcess: skips(failing('process', '7,13'), 'onSkipProcessItem', withParent(7, 13), [7, 13]),
  testChunkSkipWrite: skips(
    failing('write', '1,3'),
    'onSkipWriteItem',
    withParent(range(3, 6), range(3, 15), range(3, 24)),
    [...range(3, 6), ...range(3, 15), ...range(3, 24)],
  ),
  testChunkSkipOnError: errorListenersFire,
  testChunkRetryOnError: errorListenersFire,
  testChunkSkipReadExceedSkip: reports('FAILED', failing('read', '1,2'), 'onSkipReadItem', [[PARENT]]),
  testChunkSkipProcessExceedSkip: reports('FAILED', failing('process', '5,7'), 'onSkipProcessItem', withParent(5)),
  testChunkSkipWriteExceedSkip: reports('FAILED', failing('write', '2,8'), 'onSkipWriteItem', withParent([4, 5])),
  testChunkSkipReadNoSkipChildEx: reports('FAILED', failing('read', '1,2,3'), 'onSkipReadItem', [[PARENT]]),
  async testChunkRetryRead(job) {
    const run = await reports('COMPLETED', failing('read', '8,13,22'), 'reader.open', [[null]])(job);
    expect(run).toMatchObject({
      exitStatus: 'COMPLETED',
      steps: [{ metrics: { ROLLBACK_COUNT: 0, READ_SKIP_COUNT: 0 } }],
    });
  },
  testChunkRetryMultipleExceptions: reports('FAILED', failing('read', '1,3,5'), 'onRetryReadException', [
    [PARENT],
    [GRANDCHILD],
  ]),
  async testChunkItemListenersOnError(job) {
    await reports('FAILED', { 'read.fail.immediate': true }, 'onReadError', [[PARENT]])(job);
    await reports('FAILED', { 'process.fail.immediate': true }, 'onProcessError', withParent(0))(job);
    await reports('FAILED', { 'write.fail.immediate': true }, 'onWriteError', withParent(range(5)))(job);
  },
};

export const ListenerOnErrorTests = {
  testOnWriteErrorItems: runsTo({ status: 'FAILED/[10, 12, 14, 16, 18]' }, { 'write.fail': true }),
  testOnProcessErrorItems: runsTo({ status: 'FAILED/8' }, { 'process.fail': true }),
};

const retriesOnce = (stage: string, call: unknown[]) => async (job) => {
  const run = await reports('FAILED', failing(stage, '8,13,22'), `onRetry${stage}Exception`, [call])(job);
  expect(run.exitStatus).toBe('Retry listener invoked');
};

export const RetryListenerTests = {
  testRetryReadListener: retriesOnce('Read', [PARENT]),
  testRetryProcessListener: retriesOnce('Process', [8, PARENT]),
  testRetryWriteListener: retriesOnce('Write', [range(5, 10), PARENT]),
};

/** Item 8 of 20 always fails. It lies in the second chunk of five. */
const retriesThenSkips = (stage: string) => async (job) => {
  const run = await job.run({
    'jakarta.transaction.global.mode': true,
    'jakarta.transaction.global.timeout': 20,
    'init.numbers.quantity': 20,
    [`forced.fail.count.${stage.toLowerCase()}`]: 8,
  });
  const story = run.events.filter(([event]) => /^(on|reader\.)/.test(event));
  expect(run.batchStatus).toBe('COMPLETED');
  expect(story.slice(2).map(([event, detail]) => (event === 'reader.open' ? `open at ${detail}` : event))).toEqual([
    'open at null',
    `onRetry${stage}Exception`,
    'reader.close',
    'open at 5',
    `onSkip${stage}Item`,
    'reader.close',
  ]);
  expect(run.noted('copy').at(-1)).toEqual(allBut(range(20, 1), [8]));
  return run;
};

export const TransactionTests = {
  testTranRollbackRetryReadSkipRead: retriesThenSkips('Read'),
  testTranRollbackRetryProcessSkipProcess: retriesThenSkips('Process'),
  async testTranRollbackRetryWriteSkipWrite(job) {
    const run = await retriesThenSkips('Write')(job);
    expect(run.noted('write')).toEqual([
      range(5, 1),
      range(5, 6),
      [6],
      [7],
      [8],
      [9],
      [10],
      range(5, 11),
      range(5, 16),
    ]);
  },
};
