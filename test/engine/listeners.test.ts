import { describe, expect, test } from 'vitest';
import { job, step } from '../../src/index.js';
import { listReader, runJob } from '../../src/testing/index.js';
import { Bad, Busy, doing, failing, raise } from '../support/jobs.js';

const STEP_EVENTS = `beforeStep afterStep beforeChunk afterChunk onError beforeRead afterRead onReadError beforeProcess
  afterProcess onProcessError beforeWrite afterWrite onWriteError onSkipReadItem onSkipProcessItem onSkipWriteItem
  onRetryReadException onRetryProcessException onRetryWriteException`.split(/\s+/);

describe.each(['synchronous', 'asynchronous'])('with %s artifacts', (manner) => {
  /** Runs a chunk step, and gives its calls as one line. `faults` are called ahead of the method of their name. */
  async function trace(items, faults = {}, configure = (builder) => builder) {
    const calls = [];
    const show = (value) => (value instanceof Error ? value.constructor.name : JSON.stringify(value));
    const traced = (methods, prefix = '') =>
      Object.fromEntries(
        Object.entries(methods).map(([name, method]) => {
          const call = (...args) => {
            calls.push(`${prefix}${name}${args.length > 0 ? `(${args.map(show)})` : ''}`);
            faults[prefix + name]?.();
            return method(...args);
          };
          return [
            name,
            manner === 'synchronous' ? call : (...args) => new Promise(setImmediate).then(() => call(...args)),
          ];
        }),
      );
    const idle = (names) => Object.fromEntries(names.map((name) => [name, () => {}]));
    const chunk = step('s')
      .read((context) => traced({ ...listReader(items)(context), close() {} }, 'r.'))
      .process(() => traced({ processItem: (item) => (item === 0 ? null : item * 10) }))
      .write(() => traced(idle(['open', 'writeItems', 'checkpointInfo', 'close']), 'w.'))
      .listener(() => traced(idle(STEP_EVENTS)));
    const run = await runJob(
      job('j')
        .steps(configure(chunk))
        .listener(() => traced(idle(['beforeJob', 'afterJob']))),
    );
    return { run, calls: calls.join(' ') };
  }

  const OPEN = 'r.open(null) w.open(null)';
  const COMMIT = 'afterChunk r.checkpointInfo w.checkpointInfo';
  const read = (item) => `beforeRead r.readItem afterRead(${item})`;
  const process = (item, result) => `beforeProcess(${item}) processItem(${item}) afterProcess(${item},${result})`;
  const write = (items) => `beforeWrite([${items}]) w.writeItems([${items}]) afterWrite([${items}])`;

  test('a clean run makes every call in order, and ends with an empty chunk', async () => {
    const { calls } = await trace([1, 0], {}, (chunk) => chunk.itemCount(2));
    expect(calls).toBe(
      [
        `beforeJob beforeStep ${OPEN}`,
        `beforeChunk ${read(1)} ${process(1, 10)} ${read(0)} ${process(0, null)} ${write(10)} ${COMMIT}`,
        `beforeChunk ${read(null)} ${COMMIT}`,
        'w.close r.close afterStep afterJob',
      ].join(' '),
    );
  });

  const phases = [
    ['r.readItem', 'onReadError(E)', 'onSkipReadItem(E)', 'onRetryReadException(E)', 'beforeRead'],
    [
      'processItem',
      'onProcessError(1,E)',
      'onSkipProcessItem(1,E)',
      'onRetryProcessException(1,E)',
      'beforeProcess(1)',
    ],
    [
      'w.writeItems',
      'onWriteError([10],E)',
      'onSkipWriteItem([10],E)',
      'onRetryWriteException([10],E)',
      'beforeWrite([10])',
    ],
  ];

  describe.each(phases)('an error from %s', (method, onError, onSkip, onRetry, before) => {
    const after = async (configure) =>
      (await trace([1], { [method]: failing(new Busy()) }, configure)).calls.replaceAll('Busy', 'E');

    test('that is fatal closes, tells the chunk listener, and ends the step', async () => {
      expect(await after()).toContain(`${onError} w.close r.close onError(E) afterStep afterJob`);
    });

    test('that is skipped causes no rollback', async () => {
      const calls = await after((chunk) => chunk.skip(Busy));
      expect(calls).toContain(`${onError} ${onSkip}`);
      expect(calls).not.toContain('onError');
    });

    test('that is retried reopens at the checkpoint', async () => {
      const calls = await after((chunk) => chunk.retry(Busy));
      expect(calls).toContain(`${onError} ${onRetry} w.close r.close onError(E) ${OPEN} beforeChunk ${read(1)}`);
    });

    test('that needs no rollback repeats only the call', async () => {
      const calls = await after((chunk) => chunk.retry(Busy).noRollback(Busy));
      expect(calls).toContain(`${onError} ${onRetry} ${before} ${method}`);
    });
  });

  test.each([
    'beforeStep',
    'r.open',
    'w.open',
    'beforeRead',
    'afterProcess',
    'afterWrite',
    'w.checkpointInfo',
    'w.close',
  ])('no skip or retry covers an error from %s', async (method) => {
    const error = new Bad();
    const { run, calls } = await trace([1], { [method]: failing(error) }, (chunk) => chunk.skip(Bad).retry(Bad));
    expect([run.batchStatus, run.error, run.rejects]).toEqual(['FAILED', error, []]);
    expect(calls).toMatch(/afterStep afterJob$/);
  });

  test('an error from close does not hide the first, and the reader is still closed', async () => {
    const faults = { processItem: failing(new Bad('first')), 'w.close': failing(new Bad('second')) };
    const { run, calls } = await trace([1], faults);
    expect(run.failure).toBe('Bad: first\nWhile processing record 1.');
    expect(calls).toContain('w.close r.close');
  });
});

test('afterStep sees the error as thrown, and afterJob has the last word on the exit status', async () => {
  const error = new Bad();
  const watching = ({ step, job }) => ({
    afterStep() {
      job.transientUserData = `${step.batchStatus} ${step.exception === error}`;
    },
  });
  const summing = ({ job }) => ({
    afterJob() {
      job.exitStatus = `${job.batchStatus} ${job.transientUserData}`;
    },
  });
  const pay = doing('pay', () => raise(error))
    .listener(watching)
    .failOn('*', { exitStatus: 'EARLIER' });
  expect((await runJob(job('j').steps(pay).listener(summing))).exitStatus).toBe('FAILED FAILED true');
});

test.each(['beforeJob', 'afterJob'])('an error from %s fails the job', async (event) => {
  const run = await runJob(
    job('j')
      .steps(doing('a'))
      .listener(() => ({ [event]: () => raise(new Bad(event)) })),
  );
  expect([run.batchStatus, run.failure]).toEqual(['FAILED', `Bad: ${event}`]);
});
