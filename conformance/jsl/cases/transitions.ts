import { expect } from 'vitest';
import { completes, isRefused, range, runsTo } from '../tck-job.js';

const idsOf = (run, ...names: string[]) =>
  run.steps.filter(({ stepName }) => names.includes(stepName)).map(({ stepExecutionId }) => stepExecutionId);

const completedSteps = (count: number) => Array(count).fill({ batchStatus: 'COMPLETED' });

const decides = (verb: string, kind: 'Normal' | 'Special', status: string, stepNames = ['step1']) =>
  runsTo(
    { status, stepNames },
    { action: `${verb}Normal`, actualValue: kind === 'Normal' ? 21 : 25, SpecialExitStatus: `${verb}Special` },
  );

const STOP_STATUS = 'STEP_COMPLETE_BUT_FORCE_JOB_STOPPED_STATUS';
const FAIL_STATUS = 'STEP_COMPLETE_BUT_FORCE_JOB_FAILED_STATUS';
const STATUSES = {
  'step.complete.but.force.job.stopped.status': STOP_STATUS,
  'step.complete.but.force.job.failed.status': FAIL_STATUS,
};

/** The decider at `position` stops the job after the steps in `stopAfter`, and a restart gets past it. */
const stopsThenRestarts =
  (rerun: boolean, position: number, stopAfter: string[], exitStatus: string) => async (job) => {
    const parameters = { ...STATUSES, 'allow.start.if.complete': rerun };
    const [one, other = 'None'] = stopAfter;
    const first = await job.run({ ...parameters, 'stop.job.after.this.step': one, 'stop.job.after.this.step2': other });
    expect(first.status).toBe(`STOPPED/${position}:${STOP_STATUS}`);

    const second = await first.restart({ ...parameters, 'is.restart': !rerun });
    expect(second.status).toBe(`COMPLETED/${exitStatus}`);
    const runTwice = first.stepNames.filter((name) => second.stepNames.includes(name));
    expect(runTwice).toEqual(rerun ? first.stepNames : []);
    expect(second.noted('decide')[position - 1]).toEqual(idsOf(rerun ? second : first, ...stopAfter));
  };

const SPLIT_ENDS = ['split1flow1step2', 'split1flow2step2'];
const AFTER_FLOW = '3:flow1step2_CONTINUE';
const AFTER_SPLIT = '4:split1flow2step2_CONTINUE';

export const DeciderTests = {
  testDeciderEndNormal: decides('End', 'Normal', 'COMPLETED/EndNormal'),
  testDeciderEndSpecial: decides('End', 'Special', 'COMPLETED/EndSpecial'),
  testDeciderStopNormal: decides('Stop', 'Normal', 'STOPPED/StopNormal'),
  testDeciderStopSpecial: decides('Stop', 'Special', 'STOPPED/StopSpecial'),
  testDeciderFailNormal: decides('Fail', 'Normal', 'FAILED/FailNormal'),
  testDeciderFailSpecial: decides('Fail', 'Special', 'FAILED/FailSpecial'),
  testDeciderNextNormal: decides('Next', 'Normal', 'COMPLETED/JOB:ES:Good', ['step1', 'step2']),
  testDeciderNextSpecial: decides('Next', 'Special', 'COMPLETED/JOB:ES:Good', ['step1', 'step2']),
  testDeciderExitStatusIsSetOnJobContext: runsTo(
    { status: `FAILED/1:${FAIL_STATUS}` },
    { ...STATUSES, 'allow.start.if.complete': true, 'fail.job.after.this.step': 'step1' },
  ),
  testDeciderCannotbeFirstElementOnStart: isRefused(/"decider1" comes first/),
  testDeciderTransitionFromStepAndAllowRestart: stopsThenRestarts(true, 1, ['step1'], AFTER_FLOW),
  testDeciderTransitionFromStepWithinFlowAndAllowRestart: stopsThenRestarts(true, 2, ['flow1step1'], AFTER_FLOW),
  testDeciderTransitionFromFlowAndAllowRestart: stopsThenRestarts(true, 3, ['flow1step2'], AFTER_FLOW),
  testDeciderTransitionFromSplitAndAllowRestart: stopsThenRestarts(true, 4, SPLIT_ENDS, AFTER_SPLIT),
  testDeciderTransitionFromStepAndAllowRestartFalse: stopsThenRestarts(false, 1, ['step1'], AFTER_FLOW),
  testDeciderTransitionFromStepWithinFlowAndAllowRestartFalse: stopsThenRestarts(false, 2, ['flow1step1'], AFTER_FLOW),
  testDeciderTransitionFromFlowAndAllowRestartFalse: stopsThenRestarts(false, 3, ['flow1step2'], AFTER_FLOW),
  testDeciderTransitionFromSplitAndAllowRestartFalse: stopsThenRestarts(false, 4, SPLIT_ENDS, AFTER_SPLIT),
};

const writes = (lists: number[][]) => async (job) => {
  const run = await job.run();
  expect([run.batchStatus, run.noted('write')]).toEqual(['COMPLETED', lists]);
};

export const ExecutionTests = {
  testInvokeJobWithOneBatchletStep: completes('step1'),
  testInvokeJobWithTwoStepSequenceOfBatchlets: completes('step1', 'step2'),
  testInvokeJobWithFourStepSequenceOfBatchlets: completes('step1', 'step2', 'step4', 'step3'),
  testInvokeJobWithNextElement: completes('step1'),
  testInvokeJobWithFailElement: runsTo({ status: 'FAILED/TEST_FAIL' }),
  testInvokeJobWithStopElement: runsTo({ status: 'STOPPED/TEST_STOPPED' }),
  testInvokeJobWithEndElement: runsTo({ status: 'COMPLETED/TEST_ENDED' }),
  testInvokeJobSimpleChunk: writes(range(9).map((item) => [item])),
  testInvokeJobChunkWithFullAttributes: writes([range(9)]),
  testCheckpoint: writes([range(7), range(7, 7), range(7, 14), range(7, 21), [28, 29]]),
  testSimpleFlow: completes('step1', 'step2', 'step3', 'step4'),
};

const decidesOn =
  (...stepNames: string[]) =>
  async (job) => {
    const run = await job.run();
    expect(run.status).toBe('COMPLETED/ThatsAllFolks');
    expect(run.noted('decide')).toEqual([idsOf(run, ...stepNames)]);
    expect(run.noted('decide')[0]).toHaveLength(stepNames.length);
  };

export const FlowTransitioningTests = {
  testFlowTransitionToStep: completes('flow1step1', 'flow1step2', 'flow1step3', 'step1'),
  testFlowTransitionToStepOutOfScope: isRefused(/"step1" is not directly in flow "flow1"/),
  testFlowTransitionToDecision: decidesOn('flow1step3'),
  testFlowTransitionWithinFlow: completes('flow1step1', 'flow1step2', 'flow1step3'),
};

export const JobExecutableSequenceTests = {
  testJobExecutableSequenceToUnknown: isRefused(/no step, flow, split or decision "unknown"/),
};

export const SplitFlowTransitionLoopTests = {
  testSplitFlowTransitionLoopSplitFlowSplit: runsTo({ batchStatus: 'COMPLETED', steps: completedSteps(6) }),
};

export const SplitTransitioningTests = {
  async testSplitTransitionToStep(job) {
    const run = await job.run();
    expect([run.status, run.stepNames.indexOf('step1')]).toEqual(['COMPLETED/step1', 4]);
  },
  testSplitTransitionToStepOutOfScope: isRefused(/"flow1" is part of split "split1"/),
  testSplitTransitionToDecision: decidesOn('flow1step2', 'flow1step4'),
};

export const StepExecutionTests = {
  testOneStepExecutionStatus: runsTo({ steps: completedSteps(1) }),
  async testFourStepExecutionStatus(job) {
    const { steps } = await job.run();
    expect(steps).toMatchObject(completedSteps(4));
    expect(new Set(steps.map(({ stepExecutionId }) => stepExecutionId)).size).toBe(4);
  },
  testFailedStepExecutionStatus: runsTo({ status: 'FAILED/TEST_FAIL', stepNames: ['step1'] }),
  testStoppedStepExecutionStatus: runsTo({ batchStatus: 'STOPPED', stepNames: ['step1'] }),
  async testPersistedStepData(job) {
    const first = await job.run({ 'force.failure': true });
    expect(first).toMatchObject({ batchStatus: 'FAILED', steps: [{ batchStatus: 'FAILED', persistentUserData: 4 }] });
    expect(await first.restart()).toMatchObject({ batchStatus: 'COMPLETED', steps: [{ persistentUserData: 5 }] });
  },
  testStepExecutionExitStatus: runsTo({
    status: 'FAILED/TEST_FAIL',
    steps: [{ batchStatus: 'COMPLETED', exitStatus: 'VERY GOOD INVOCATION' }],
  }),
  testStepInFlowStepExecution: runsTo({
    status: 'COMPLETED/flow1step1, flow1step2, flow1step3, step1',
    steps: completedSteps(4),
  }),
  testStepInFlowInSplitStepExecution: runsTo({ status: 'COMPLETED/COMPLETED', steps: completedSteps(4) }),
};
