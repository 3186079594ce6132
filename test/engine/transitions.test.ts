import { describe, expect, test } from 'vitest';
import {
  decision,
  flow,
  JobExecutionAlreadyCompleteException,
  JobRestartException,
  job,
  parameter,
  split,
  step,
} from '../../src/index.js';
import { collectingWriter, listReader, runJob } from '../../src/testing/index.js';
import { jobXml, stepXml } from '../support/job-xml.js';
import { Bad, doing, failing, numbers, raise, runSteps, stepNames } from '../support/jobs.js';

const says = (id: string, exitStatus?: string) => doing(id, () => exitStatus);
const throws = (id: string) => doing(id, () => raise(new Bad(id)));
const runXml = (...lines: string[]) =>
  runJob(jobXml(...lines), { application: { artifacts: { work: () => ({ process: () => 'DONE' }) } } });

describe('transitions', () => {
  test('nothing falls through to the following element, and an unmatched status is no error', async () => {
    const run = await runXml(stepXml('a', '', '<next on="OTHER" to="b"/>'), stepXml('b'));
    expect([run.batchStatus, run.exitStatus, stepNames(run)]).toEqual(['COMPLETED', 'COMPLETED', ['a']]);
  });

  test.each([
    ['DONE', 'b'],
    ['D*', 'b'],
    ['*O*E', 'b'],
    ['D??E', 'b'],
    ['DONE*', 'b'],
    ['DON', 'c'],
    ['DONE?', 'c'],
    ['D.NE', 'c'],
    ['done', 'c'],
  ])('on="%s" leads from DONE to %s', async (on, target) => {
    const run = await runXml(stepXml('a', 'next="c"', `<next on="${on}" to="b"/>`), stepXml('b'), stepXml('c'));
    expect(stepNames(run)).toEqual(['a', target]);
  });

  test('the first match wins over a better one', async () => {
    const run = await runSteps(says('a', 'DONE').endOn('*', { exitStatus: 'ANY' }).failOn('DONE'));
    expect([run.batchStatus, run.exitStatus]).toEqual(['COMPLETED', 'ANY']);
  });

  test.each([
    ['endOn', 'COMPLETED'],
    ['failOn', 'FAILED'],
    ['stopOn', 'STOPPED'],
  ])('%s changes the job and not the step', async (method, batchStatus) => {
    const run = await runSteps(says('a', 'DONE')[method]('DONE', { exitStatus: '8 LATE' }), says('b'));
    expect(run).toMatchObject({ batchStatus, exitStatus: '8 LATE', returnCode: 8 });
    expect(run.steps).toMatchObject([{ batchStatus: 'COMPLETED', exitStatus: 'DONE' }]);
  });

  test('a failed step ends the job, unless a transition catches it', async () => {
    expect(stepNames(await runSteps(throws('a'), says('b')))).toEqual(['a']);
    const caught = await runSteps(throws('a').nextOn('FAILED', 'b'), says('b'));
    expect([caught.batchStatus, caught.failure, stepNames(caught)]).toEqual(['COMPLETED', null, ['a', 'b']]);
  });

  test('a step that fails after its work does not pass on the exit status of success', async () => {
    const late = says('a', 'DONE').listener(() => ({ afterStep: () => raise(new Bad()) }));
    const run = await runSteps(late.nextOn('DONE', 'b'), says('b'));
    expect([run.batchStatus, stepNames(run)]).toEqual(['FAILED', ['a']]);
  });

  test('a loop through a parameter fails the job before a step runs twice', async () => {
    const run = await runSteps(says('a'), says('b').next(parameter('then', 'a')));
    expect([run.failure, stepNames(run)]).toEqual([expect.stringContaining('ZBT3007E'), ['a', 'b']]);
  });

  test('an unknown target that comes from a parameter fails the job', async () => {
    const run = await runSteps(says('a').next(parameter('then', 'reprot')), says('report'));
    expect(run.failure).toContain('Did you mean "report"');
  });
});

describe('flows, splits and decisions', () => {
  const naming = () => ({ decide: (executions) => executions.map(({ exitStatus }) => exitStatus).join('+') });

  test("a decider gets a step's execution, a flow's last, or one for each flow of a split", async () => {
    const decided = async (element) => (await runSteps(element, decision('d', naming))).exitStatus;
    const inner = split('s', flow('f', says('a', 'A'), says('b', 'B')), flow('g', says('c', 'C')));
    expect(await decided(says('a', 'A'))).toBe('A');
    expect(await decided(flow('f', says('a', 'A'), says('b', 'B')))).toBe('B');
    expect(await decided(inner)).toBe('B+C');
    expect(await decided(split('outer', flow('h', inner), flow('i', says('e', 'E'))))).toBe('B+C+E');
  });

  test.each([() => raise(new Bad()), () => undefined])(
    'a decider that gives no status fails the job',
    async (decide) => {
      const run = await runSteps(says('a'), decision('d', () => ({ decide })).nextOn('*', 'b'), says('b'));
      expect([run.batchStatus, stepNames(run)]).toEqual(['FAILED', ['a']]);
    },
  );

  test('an end inside a flow ends the whole job', async () => {
    const run = await runSteps(flow('f', says('a').endOn('*'), says('b')), says('c'));
    expect([run.batchStatus, stepNames(run)]).toEqual(['COMPLETED', ['a']]);
  });

  test('a split waits for every flow, and a failure outranks a stop', async () => {
    const flows = [flow('f', says('a').stopOn('*')), flow('g', throws('b')), flow('h', says('c'), says('d'))];
    const run = await runSteps(split('s', ...flows), says('after'));
    expect([run.batchStatus, stepNames(run).sort()]).toEqual(['FAILED', ['a', 'b', 'c', 'd']]);
  });

  test("an exit status set in a split's flow does not reach the job", async () => {
    const setting = doing('a', ({ job }) => void Object.assign(job, { exitStatus: 'INNER' }));
    expect((await runSteps(split('s', flow('f', setting)))).exitStatus).toBe('COMPLETED');
    expect((await runSteps(flow('f', setting))).exitStatus).toBe('INNER');
  });
});

describe('restart', () => {
  const flaky = (id: string, times = 1) => doing(id, failing(new Bad(), times));

  test('passes over a step that completed in any earlier execution, and follows its saved exit status', async () => {
    const first = await runSteps(says('a', 'SKIP').nextOn('SKIP', 'c'), says('b'), flaky('c', 2));
    const second = await first.restart();
    const third = await second.restart();
    expect([first, second, third].map(stepNames)).toEqual([['a', 'c'], ['c'], ['c']]);
    await expect(third.restart()).rejects.toThrow(JobExecutionAlreadyCompleteException);
  });

  test('meets the same fail again, unless a parameter steers round it', async () => {
    const first = await runSteps(says('a', 'ODD').failOn(parameter('refuse', 'ODD')), says('b'));
    const second = await first.restart();
    expect([second.batchStatus, second.steps]).toEqual(['FAILED', []]);
    expect(stepNames(await second.restart({ parameters: { refuse: 'NONE' } }))).toEqual(['b']);
  });

  test("begins at a stop's target, for one restart only", async () => {
    const first = await runSteps(says('a').stopOn('*', { restart: 'c' }), says('b'), flaky('c'));
    const second = await first.restart();
    const third = await second.restart();
    expect([stepNames(second), third.batchStatus, third.steps]).toEqual([['c'], 'STOPPED', []]);
  });

  test('runs an allow-start-if-complete step from its start, but resumes it if that run fails', async () => {
    const out = collectingWriter();
    const copy = step('copy')
      .read(listReader(numbers(6)))
      .write(out)
      .itemCount(2)
      .allowStartIfComplete();
    const second = await (await runSteps(copy, flaky('b'))).restart({ failAt: 3 });
    expect(out.items).toEqual([1, 2]);
    expect((await second.restart()).step('copy').balance.read).toBe(4);
    expect(out.items).toEqual(numbers(6));
  });

  test('counts real starts against start-limit, and records no step past it', async () => {
    const first = await runSteps(says('a').startLimit(1), throws('b').startLimit(2));
    const second = await first.restart();
    const third = await second.restart();
    expect([stepNames(second), third.steps, third.failure]).toEqual([['b'], [], expect.stringContaining('ZBT3008E')]);
  });

  test('runs decisions again, and only the unfinished flows of a split', async () => {
    const counting = () => ({ decide: (executions) => executions.map(({ stepName }) => stepName).join() });
    const first = await runSteps(split('s', flow('f', says('a')), flow('g', flaky('b'))), decision('d', counting));
    const second = await first.restart();
    expect([stepNames(second), second.exitStatus]).toEqual([['b'], 'a,b']);
  });

  test('keeps persistent user data through a failed batchlet, and drops transient data', async () => {
    const counting = doing('a', ({ step }) => {
      if (step.persistentUserData) return JSON.stringify([step.persistentUserData, step.transientUserData]);
      Object.assign(step, { persistentUserData: { tries: 1 }, transientUserData: 'gone' });
      throw new Bad();
    });
    expect((await (await runSteps(counting)).restart()).step('a').exitStatus).toBe('[{"tries":1},null]');
  });

  test('is refused for a job that is not restartable', async () => {
    const run = await runJob(job('once').steps(throws('a')).restartable(false));
    await expect(run.restart()).rejects.toThrow(JobRestartException);
  });
});
