import { expect } from 'vitest';
import { range } from '../tck-job.js';

/** Starts the job with the first parameters, and restarts it with each of the others. */
async function runAll(job, parameterSets: object[]) {
  const runs = [];
  for (const [index, own] of parameterSets.entries()) {
    const parameters = { 'execution.number': index + 1, ...own };
    runs.push(await (runs.at(-1)?.restart(parameters) ?? job.run(parameters)));
  }
  return runs;
}

const statuses = (runs) => runs.map(({ status }) => status);

export const BatchletRestartStateMachineTests = {
  async testTransitionElementOnAttrValuesWithRestartJobParamOverrides(job) {
    const pastStep1 = { 'step1.stop': 'ES.STOP', 'step1.next': 'ES.STEP1', 'step2.next': 'ES.STEP2' };
    const runs = await runAll(job, [
      { 'step1.stop': 'ES.STEP1', 'step1.next': 'ES.XXX', 'step2.fail': 'ES.STEP2', 'step2.next': 'ES.XXX' },
      { ...pastStep1, 'step2.fail': 'ES.STEP2' },
      { ...pastStep1, 'step2.fail': 'ES.FAIL' },
    ]);
    expect(statuses(runs)).toEqual(['STOPPED/STOPPED', 'FAILED/EXPECTED_FAILURE', 'COMPLETED/COMPLETED']);
    expect(runs.map(({ stepNames }) => stepNames)).toEqual([['step1'], ['step2'], ['step3']]);
  },
  async testAllowStartIfCompleteRestartExecution(job) {
    const runs = await runAll(job, Array(6).fill({}));
    expect(statuses(runs)).toEqual([...range(5, 1).map((run) => `STOPPED/EXECUTION.${run}`), 'COMPLETED/EXECUTION.6']);
    expect(runs.map(({ steps }) => steps.map((step) => `${step.stepName}=${step.exitStatus}`).join(' '))).toEqual([
      'step1=STOP.1',
      'step1=STOP.2',
      'step2=GO step3=STOP.3',
      'step1=GO step3=STOP.4',
      'step1=STOP.5',
      'step3=GO step4=GO',
    ]);
  },
};

export const JobAttributeRestartTests = {
  async testJobAttributeRestartableTrue(job) {
    expect(statuses(await runAll(job, [{}, {}]))).toEqual(['FAILED/FAILED', 'COMPLETED/COMPLETED']);
  },
};

export const RestartNotMostRecentTests = {
  async testRestartNotMostRecentException(job) {
    const runs = await runAll(job, [{}, {}]);
    expect(statuses(runs)).toEqual(['FAILED/FAILED', 'COMPLETED/COMPLETED']);
    await expect(runs[0].restart()).rejects.toMatchObject({ name: 'JobExecutionNotMostRecentException' });
  },
};

async function runVariation(job, variation: number, parameterSets: object[]) {
  const ref = { 'batchlet.ref': `startLimitStateMachineVariation${variation}Batchlet` };
  const runs = await runAll(
    job,
    parameterSets.map((own) => ({ ...ref, ...own })),
  );
  return { runs, outcomes: runs.map(({ status, steps }) => `${status} ${steps.length}`) };
}

export const StartLimitTests = {
  async testStartLimitVariation1(job) {
    const { outcomes } = await runVariation(job, 1, Array(4).fill({}));
    expect(outcomes).toEqual([...Array(3).fill('FAILED/c1,c2,x3 3'), 'FAILED/c1,c2 2']);
  },
  async testStartLimitVariation2(job) {
    const pastStep3 = { 'stop.after.step.3': 'NO MATCH' };
    const pastStep4 = { ...pastStep3, 'stop.after.step.4': 'NO MATCH' };
    const { outcomes } = await runVariation(job, 2, [{}, {}, {}, pastStep3, pastStep4, pastStep4, pastStep4]);
    expect(outcomes).toEqual([
      'FAILED/c1,c2,x3 3',
      'FAILED/c1,c2,x3 3',
      'STOPPED/c1,c2,s3 3',
      'STOPPED/c1,c2,s4 3',
      'FAILED/f4 1',
      'FAILED/c1,c2,c4,f5 4',
      'FAILED/c1,c2 2',
    ]);
  },
  async testStartLimitVariation3(job) {
    const { runs, outcomes } = await runVariation(job, 3, Array(3).fill({}));
    expect(outcomes).toEqual(['STOPPED/c1,c2,c3,c4,s5 5', 'FAILED/f5 1', 'COMPLETED/c1,c2,c4,c5 4']);
    expect(runs.flatMap(({ steps }) => steps)).toMatchObject(Array(10).fill({ batchStatus: 'COMPLETED' }));
  },
};

const BOTH_STEPS = { status: 'COMPLETED/GOOD.STEP.GOOD.STEP', stepNames: ['step1', 'step2'] };

export const StopOrFailOnExitStatusWithRestartTests = {
  async testInvokeJobWithUserStopAndRestart(job) {
    const executionId = await job.start({ 'run.indefinitely': true });
    await job.untilNoted(executionId, 'waiting');
    const first = await job.stop(executionId);
    expect([first.status, first.calls('stop').length]).toEqual(['STOPPED/BATCHLET CANCELED BEFORE COMPLETION', 1]);
    expect(await first.restart({ 'run.indefinitely': false })).toMatchObject(BOTH_STEPS);
  },
  async testInvokeJobWithUncaughtExceptionFailAndRestart(job) {
    const runs = await runAll(job, [{ 'throw.exc.on.number.3': true }, { 'throw.exc.on.number.3': false }]);
    expect(runs).toMatchObject([{ status: 'FAILED/FAILED' }, BOTH_STEPS]);
  },
};
