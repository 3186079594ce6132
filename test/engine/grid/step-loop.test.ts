import { describe, expect, test } from 'vitest';
import { BatchConstants, jobStepContext } from '../../../src/index.js';
import { runJob, runStep } from '../../../src/testing/index.js';
import {
  algorithm,
  CHECKPOINTED,
  COMMAND_RUNNER,
  defaults,
  every,
  guard,
  jobStep,
  props,
  results,
  SUMMED,
  streams,
  v,
  xjcl,
} from '../../support/xjcl.js';

const { STEP_CONTINUE, STEP_COMPLETE } = BatchConstants;
const run = (job: string, artifacts = {}, options = {}) => runJob(job, { application: { artifacts }, ...options });

/** Notes each call by its name and text arguments. */
const noting = (calls: string[], names: string[], methods = {}) =>
  Object.fromEntries(
    [...names, ...Object.keys(methods)].map((name) => [
      name,
      (...args) => {
        calls.push([name, ...args.filter((arg) => typeof arg !== 'object')].join(' '));
        return methods[name]?.(...args);
      },
    ]),
  );

/** A stream of the numbers from 1 to `last`. */
const counter =
  (last: number, calls: string[] = []) =>
  () => {
    let at = 0;
    return {
      read: () => (at < last ? ++at : null),
      ...noting(calls, ['initialize', 'open', 'positionAtCurrentCheckpoint', 'intermediateCheckpoint', 'close'], {
        setProperties: ({ IS_JOB_RESTART }) => calls.push(`restart ${IS_JOB_RESTART}`),
        positionAtInitialCheckpoint: () => (at = 0),
        internalizeCheckpointInformation: (token) => (at = Number(token)),
        externalizeCheckpointInformation: () => String(at),
      }),
    };
  };

/** A step that gives each record of the stream `in` to `handle`, which may return a code of its own. */
const reading =
  (handle, more = (_grid) => ({})) =>
  (context) => {
    const grid = jobStepContext(context);
    return {
      async processJobStep() {
        const record = await grid.getBatchDataStream('in').read();
        return record === null ? STEP_COMPLETE : (handle(record, context) ?? STEP_CONTINUE);
      },
      ...more(grid),
    };
  };

const loopJob = (count: number, ...parts: string[]) =>
  xjcl(every(count), jobStep('a', 'Step', CHECKPOINTED, streams(['in', 'Counter']), ...parts));

/** Ends at once with the return code in its property `rc`. */
const Coded = ({ properties }) => ({
  processJobStep: () => properties.code ?? STEP_COMPLETE,
  destroyJobStep: () => Number(properties.rc),
});
const coded = (name: string, rc: number | string, ...parts: string[]) =>
  jobStep(name, 'Coded', props({ rc }), ...parts);

const failingOnce = (at: number, seen: number[] = []) => {
  let hasFailed = false;
  return (record) => {
    seen.push(record);
    if (record !== at || hasFailed) return;
    hasFailed = true;
    throw new RangeError('no such account');
  };
};

describe('the loop', () => {
  test('calls steps and streams in order, at a start and at a restart', async () => {
    const calls = [];
    const Step = reading(failingOnce(3), () => noting(calls, ['createJobStep', 'destroyJobStep']));
    const failed = await run(loopJob(2), { Step, Counter: counter(3, calls) });
    const opening = (restart) => ['setProperties', `restart ${restart}`, 'initialize in Nightly:000001/a', 'open'];
    const checkpoint = ['externalizeCheckpointInformation', 'intermediateCheckpoint'];

    expect(failed.batchStatus).toBe('FAILED');
    expect(calls.splice(0)).toEqual([
      ...[...opening(false), 'positionAtInitialCheckpoint', 'createJobStep'],
      ...[...checkpoint, 'destroyJobStep', 'close'],
    ]);
    const restarted = await failed.restart();
    expect(calls).toEqual([
      ...[...opening(true), 'internalizeCheckpointInformation 2', 'positionAtCurrentCheckpoint', 'createJobStep'],
      ...['destroyJobStep', ...checkpoint, 'close'],
    ]);
    expect([restarted.exitStatus, restarted.step('a').balance.read]).toEqual(['0', 1]);
  });

  test('a step can force a checkpoint', async () => {
    const [seen, fail] = [[], failingOnce(3)];
    const Step = reading((n) => seen.push(n) && (n === 2 ? BatchConstants.STEP_CONTINUE_FORCE_CHECKPOINT : fail(n)));
    await (await run(loopJob(100), { Step, Counter: counter(4) })).restart();
    expect(seen).toEqual([1, 2, 3, 3, 4]);
  });

  test('a step can checkpoint and leave the job restartable', async () => {
    const seen = [];
    const code = BatchConstants.STEP_CONTINUE_FORCE_CHECKPOINT_BEFORE_PROCESSING_CANCEL;
    const ended = await run(loopJob(100), {
      Step: reading((n) => (seen.push(n) === 2 ? code : undefined)),
      Counter: counter(3),
    });

    expect(ended.failure).toContain('ZBT3510E');
    expect([(await ended.restart()).batchStatus, seen]).toEqual(['COMPLETED', [1, 2, 3]]);
  });

  test('a step whose last call has committed is not called again, and keeps its return code', async () => {
    const calls = [];
    let closes = 0;
    const artifacts = {
      Step: () => noting(calls, [], { processJobStep: () => STEP_COMPLETE, destroyJobStep: () => 4 }),
      Counter: () => ({ ...counter(0)(), close: () => closes++ || Promise.reject(new Error('lost')) }),
    };
    const restarted = await (await run(loopJob(1), artifacts)).restart();
    expect([restarted.step('a').exitStatus, calls]).toEqual(['4', ['processJobStep', 'destroyJobStep']]);
  });

  test('a stop commits, and what destroyJobStep did then is not kept', async () => {
    const adding =
      ({ step }, amount) =>
      () => {
        step.persistentUserData += amount;
      };
    const Step = (context) => ({
      ...reading(adding(context, 1))(context),
      destroyJobStep: adding(context, 100),
    });
    const stopped = await run(loopJob(100), { Step, Counter: counter(5) }, { stopAt: 2 });
    expect([stopped.batchStatus, stopped.step('a').persistentUserData]).toEqual(['STOPPED', 2]);
    expect((await stopped.restart()).step('a').persistentUserData).toBe(105);
  });

  test('a custom algorithm is asked after each call', async () => {
    const calls = [];
    let asked = 0;
    const Odd = () =>
      noting(calls, ['initialize', 'getRecommendedTimeOutValue', 'startCheckpoint', 'stopCheckpoint'], {
        ShouldCheckpointBeExecuted: () => ++asked === 2,
      });
    const job = xjcl(algorithm('Odd'), jobStep('a', 'Step', CHECKPOINTED, streams(['in', 'Counter'])));
    await run(job, { Odd, Step: reading(() => {}), Counter: counter(3) });

    const [begin, ask] = [['getRecommendedTimeOutValue', 'startCheckpoint'], 'ShouldCheckpointBeExecuted'];
    expect(calls).toEqual(['initialize', ...begin, ask, ask, 'stopCheckpoint', ...begin, ask, 'stopCheckpoint']);
  });

  test.each([
    [0, 4],
    [3600, 1],
  ])('timebased with an interval of %i commits %i times', async (interval, commits) => {
    const timed = algorithm('com.ibm.wsspi.batch.checkpointalgorithms.timebased', { interval });
    const job = xjcl(timed, jobStep('a', 'Step', CHECKPOINTED, streams(['in', 'Counter'])));
    const result = await run(job, { Step: reading(() => {}), Counter: counter(3) });
    expect(result.step('a').metrics.COMMIT_COUNT).toBe(commits);
  });

  test.each([
    [{ processJobStep() {} }, 'ZBT3502E'],
    [{ processJobStep: () => STEP_COMPLETE, destroyJobStep: () => '4' }, 'ZBT3503E'],
    [{ readItem() {} }, 'ZBT3501E'],
  ])('a class that breaks its contract is told so: %#', async (step, id) => {
    expect((await run(xjcl(jobStep('a', 'Step')), { Step: () => step })).failure).toContain(id);
  });
});

describe('retry-step', () => {
  const retry = (values) =>
    props(
      Object.fromEntries(Object.entries(values).map(([name, value]) => [`com.ibm.batch.step.retry.${name}`, value])),
    );

  test('goes back to the checkpoint, makes the step again and tells its listeners', async () => {
    const [calls, seen] = [[], []];
    const Step = reading(failingOnce(4, seen), (grid) =>
      noting(calls, ['destroyJobStep'], {
        createJobStep: () => grid.addRetryListener(noting(calls, ['onError', 'onRetry'])),
      }),
    );
    const result = await run(loopJob(2, retry({ count: 1, 'delay.time': 1 })), { Step, Counter: counter(5) });

    expect(seen).toEqual([1, 2, 3, 4, 3, 4, 5]);
    expect(calls).toEqual(['createJobStep', 'onError', 'destroyJobStep', 'onRetry', 'createJobStep', 'destroyJobStep']);
    expect(result.step('a').balance).toEqual({ read: 5, written: 5, filtered: 0, skipped: 0 });
    expect(result.log).toContainEqual(
      expect.stringMatching(/ZBT3513I: Step a: 1 retries, elapsed time 00:\d\d:\d\d:\d{3}\./),
    );
  });

  test('counts from each checkpoint', async () => {
    const twice = (first, second) => {
      const [one, other] = [failingOnce(first), failingOnce(second)];
      return run(loopJob(2, retry({ count: 1 })), { Step: reading((n) => one(n) ?? other(n)), Counter: counter(5) });
    };
    expect([(await twice(2, 3)).batchStatus, (await twice(3, 4)).batchStatus]).toEqual(['COMPLETED', 'FAILED']);
  });

  test.each([
    ['include', 'java.lang.IllegalArgumentException', 'COMPLETED'],
    ['include', 'java.sql.SQLException', 'FAILED'],
    ['exclude', 'java.lang.IllegalArgumentException', 'FAILED'],
    ['exclude', 'java.sql.SQLException', 'COMPLETED'],
  ])('%s %s: %s', async (list, name, status) => {
    const job = loopJob(2, retry({ count: 1, [`${list}.exception.class.1`]: name }));
    expect((await run(job, { Step: reading(failingOnce(1)), Counter: counter(2) })).batchStatus).toBe(status);
  });
});

describe('return codes', () => {
  const names = ({ steps }) => steps.map(({ stepName }) => stepName).join('');

  test('jobsum keeps the highest, and a step without it leaves the job alone', async () => {
    const job = xjcl(results(), coded('a', 5, SUMMED), coded('b', 8, SUMMED), coded('c', 2, SUMMED), coded('d', 16));
    const result = await run(job, { Coded });
    expect([result.batchStatus, result.returnCode]).toEqual(['COMPLETED', 8]);
    expect(result.log).toContainEqual(expect.stringContaining('ZBT3508W: Step d'));
  });

  test("a restart has the earlier steps' codes, and fires no algorithm again", async () => {
    const calls = [];
    const Add = () => noting(calls, [], { fireResultsAlgorithms: (_job, _step, step, job) => step + job });
    const job = xjcl(
      results('Add'),
      coded('a', 4, SUMMED),
      coded('b', v('rc'), SUMMED),
      coded('c', 1, SUMMED, guard('AND', ['a', 'eq', 4])),
    );
    const failed = await run(job, { Coded, Add }, { parameters: { rc: 'none' } });

    expect([failed.returnCode, (await failed.restart({ parameters: { rc: 2 } })).returnCode]).toEqual([12, 7]);
    expect(calls).toEqual(['a 4 0', 'b 2 4', 'c 1 6'].map((args) => `fireResultsAlgorithms Nightly:000001 ${args}`));
  });

  test('guards choose the steps, and a test of a bypassed step is false', async () => {
    const job = xjcl(
      coded('a', 4),
      ...['eq', 'ne', 'lt', 'gt', 'le', 'ge'].map((operator) => coded(operator, 0, guard('AND', ['a', operator, 4]))),
      coded('X', 0, guard('AND', ['a', 'gt', 0], ['lt', 'ne', 99])),
      coded('Y', 0, guard('OR', ['a', 'lt', -1], ['eq', 'eq', 0])),
    );
    expect(names(await run(job, { Coded }))).toBe('aeqlegeY');
    expect(names(await runStep(job, 'X', { application: { artifacts: { Coded } } }))).toBe('X');
  });

  test('the job listener hears of each step that runs', async () => {
    const calls = [];
    const Listener = () => noting(calls, ['beforeJob', 'beforeStep', 'afterStep', 'afterJob']);
    const job = xjcl(
      '<listener>Listener</listener>',
      coded('a', 4),
      coded('b', 0, guard('OR', ['a', 'eq', 0])),
      coded('c', 'x'),
    );
    await run(job, { Coded, Listener });
    expect(calls).toEqual(['beforeJob', 'beforeStep a', 'afterStep a 4', 'beforeStep c', 'afterStep c', 'afterJob']);
  });
});

describe('failed against restartable', () => {
  const Broken = () => ({
    createJobStep: () => Promise.reject(new Error('no table')),
    processJobStep: () => STEP_COMPLETE,
  });

  test('a failure before the first call is for good, and closes the streams', async () => {
    const calls = [];
    const failed = await run(loopJob(1), { Step: Broken, Counter: counter(1, calls) });
    expect(calls.at(-1)).toBe('close');
    await expect(failed.restart()).rejects.toThrow('ZBT6109E');
  });

  test("a failure in a later step's setup is not, however often it comes", async () => {
    const failed = await run(xjcl(coded('a', 0), jobStep('b', 'Broken')), { Coded, Broken });
    expect((await (await failed.restart()).restart()).failure).toContain('no table');
  });

  test('STEP_COMPLETE_EXECUTION_FAILED reaches the results algorithm, and ends the job for good', async () => {
    const first = jobStep('a', 'Coded', SUMMED, props({ rc: 9, code: BatchConstants.STEP_COMPLETE_EXECUTION_FAILED }));
    const failed = await run(xjcl(results(), first, coded('b', 0)), { Coded });

    expect([failed.batchStatus, failed.steps.length]).toEqual(['FAILED', 1]);
    expect(failed.log).toContainEqual(expect.stringContaining("The job's return code is now 9"));
    await expect(failed.restart()).rejects.toThrow('ZBT6109E');
  });

  test('a compute-intensive step runs once, and is not restarted unless it says so', async () => {
    const Work = () => {
      let given = {};
      return {
        setProperties: (all) => (given = all),
        run: () => (given.fails ? Promise.reject(new Error('no')) : undefined),
      };
    };
    const work = (values) => jobStep('w', 'Work', props(values));
    const start = (...parts) => run(xjcl(...parts), { Work, Broken });

    await expect((await start(work({ fails: 1 }))).restart()).rejects.toThrow('ZBT6109E');
    expect((await (await start(work({ fails: 1, 'zbatch.restartable': true }))).restart()).steps).toHaveLength(1);
    const later = await (await start(work({}), jobStep('b', 'Broken'))).restart();
    expect(later.steps.map(({ stepName }) => stepName)).toEqual(['b']);
  });
});

describe('programs', () => {
  test('a native step gets its arguments and variables, and gives its exit code', async () => {
    const exec = `<exec executable="${v('shell')}"><arg line="-c 'echo &quot;$WHO: $1&quot;; exit 3' sh"/><arg line="${v('text')}"/></exec>`;
    const step = `<job-step name="a">${exec}<env-entries><env-var name="WHO" value="me"/></env-entries>${SUMMED}</job-step>`;
    const result = await run(
      xjcl(results(), defaults({ shell: '/bin/sh' }), step),
      {},
      { parameters: { text: 'a b; "c' } },
    );

    expect([result.batchStatus, result.returnCode]).toEqual(['COMPLETED', 3]);
    expect(result.log).toContain('me: a b; "c');
  });

  const command = (cmdLine: string, more = {}) =>
    xjcl(
      results(),
      jobStep('a', COMMAND_RUNNER, SUMMED, props({ 'com.ibm.websphere.batch.cmdLine': cmdLine, ...more })),
    );

  test('CommandRunner takes a folder and variables', async () => {
    const more = { 'com.ibm.websphere.batch.workingDir': '/', SEEN: v('env:REGION') };
    const result = await run(
      command(`sh -c 'echo $SEEN $PWD; exit 4'`, more),
      {},
      { systemProperties: { REGION: 'north' } },
    );
    expect([result.returnCode, result.log.includes('north /')]).toEqual([4, true]);
  });

  test.each([[v('x')], [`sh -c "echo ${v('x')}"`]])('a submitted value is never code: %s', async (cmdLine) => {
    expect((await run(command(cmdLine), {}, { parameters: { x: 'true' } })).failure).toMatch(/"x".*(program|script)/);
  });
});
