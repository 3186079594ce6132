import { appendToExitStatus, batchlet, failIf, note, pause } from './support.ts';

const GOOD = 'VERY GOOD INVOCATION';

/** Notes what its contexts hold, then makes `toStatus` of them the job's exit status. */
const reporting = (toStatus = (_context): string | null => null) =>
  batchlet((context) => {
    const { job, step, properties } = context;
    const { jobName, instanceId, executionId } = job;
    const { stepName, stepExecutionId } = step;
    const ids = { jobName, instanceId, executionId, stepName, stepExecutionId };
    note(context, 'context', { ...ids, properties, jobProperties: job.properties, stepProperties: step.properties });
    job.exitStatus = toStatus(context);
    return GOOD;
  });

const tracking = batchlet(({ job, step }) => {
  appendToExitStatus(job, step.stepName, ', ');
  return GOOD;
});

const failsInFirstRun = batchlet((context) => {
  failIf(String(context.properties['execution.number'] === '1'));
  return pause(context, context.properties['sleep.time']);
});

const STATE_MACHINE = [
  { step1: 'STOP.1' },
  { step1: 'STOP.2' },
  { step2: 'GO', step3: 'STOP.3' },
  { step1: 'GO', step3: 'STOP.4' },
  { step1: 'STOP.5' },
  { step3: 'GO', step4: 'GO' },
];

/** Each run has one exception to "every step completes": `x3` throws in step3, `s4` stops and `f5` fails the job. */
const startLimitScript = (...exceptions: string[]) =>
  batchlet(({ job, step, properties }) => {
    const stepNumber = step.stepName.at(-1);
    const exception = exceptions[Number(properties.runNumber.replace('runNumber.', '')) - 1];
    const action = exception?.endsWith(stepNumber) ? exception[0] : 'c';
    job.transientUserData = [...(job.transientUserData ?? []), action + stepNumber];
    failIf(String(action === 'x'));
    return { s: 'JSL.STOP', f: 'JSL.FAIL', c: 'CONTINUE' }[action];
  });

export const batchletArtifacts = {
  myBatchletImpl: batchlet((context) => {
    note(context, 'process', context.step.stepName);
    appendToExitStatus(context.job, 'marker');
    return GOOD;
  }),
  transitionTrackerBatchlet: tracking,
  flowTransitionWithinFlowTestBatchlet: tracking,
  flowTransitionToDecisionTestBatchlet: reporting(),
  splitTransitionToDecisionTestBatchlet: reporting(),
  splitFlowTransitionLoopTestBatchlet: reporting(),
  splitTransitionToStepTestBatchlet: reporting(({ step }) => step.stepName),

  jobContextTestBatchlet: reporting(),
  stepContextTestBatchlet: reporting(),
  contextsGetIdJobContextTestBatchlet: reporting(({ job }) => job.jobName),
  contextsGetIdStepContextTestBatchlet: reporting(({ step }) => step.stepName),
  jobLevelPropertiesCountBatchlet: reporting(() => GOOD),
  stepLevelPropertiesCountBatchlet: reporting(() => GOOD),
  jobLevelPropertiesPropertyValueBatchlet: reporting(({ job }) => job.properties.foo),
  stepLevelPropertiesPropertyValueBatchlet: reporting(({ step }) => step.properties.foo),
  jobLevelPropertiesShouldNotBeAvailableThroughStepContextBatchlet: reporting(),
  stepLevelPropertiesShouldNotBeAvailableThroughJobContextBatchlet: reporting(),
  PCPPartitionBatchlet: reporting(),
  PCPSplitFlowBatchlet: reporting(),
  myPartitionedBatchletImpl: reporting(({ properties }) => failIf(properties['fail.this.partition']) ?? 'marker'),

  /** Properties are bound to fields the way TypeScript does it: by destructuring, with defaults and renaming. */
  myBatchletWithPropertiesImpl: batchlet((context) => {
    const { myProperty2 = 'initial value', myProperty4: property4 } = context.properties;
    note(context, 'fields', { ...context.properties, myProperty2, property4 });
  }),

  batchletUsingStepContextImpl: batchlet((context) => {
    const { job, step, properties } = context;
    const initial = step.exitStatus;
    step.exitStatus = GOOD;
    note(context, 'exitStatus', initial, step.exitStatus);
    step.persistentUserData = (step.persistentUserData ?? 3) + 1;
    failIf(properties['force.failure']);
    job.exitStatus = `JOB: ${step.exitStatus}`;
  }),

  myLongRunningBatchlet(context) {
    const { job, properties } = context;
    let release: () => void;
    const stopped = new Promise<void>((resolve) => {
      release = resolve;
    });
    return {
      async process() {
        failIf(properties['throw.exc.on.number.3']);
        if (properties['run.indefinitely'] !== 'true') return appendToExitStatus(job, 'GOOD.STEP', '.');
        note(context, 'waiting');
        await stopped;
        job.exitStatus = 'BATCHLET CANCELED BEFORE COMPLETION';
      },
      stop() {
        note(context, 'stop');
        release();
      },
    };
  },

  failRestartBatchlet: failsInFirstRun,
  jobAttributesTestBatchlet: failsInFirstRun,
  overrideOnAttributeValuesUponRestartBatchlet: batchlet(({ step }) => `ES.${step.stepName.toUpperCase()}`),
  batchletRestartStateMachineImpl: batchlet(
    ({ step, properties }) => STATE_MACHINE[properties['execution.number'] - 1][step.stepName] ?? 'ILLEGAL.STATE',
  ),
  startLimitStateMachineVariation1Batchlet: startLimitScript('x3', 'x3', 'x3', 'x3'),
  startLimitStateMachineVariation2Batchlet: startLimitScript('x3', 'x3', 's3', 's4', 'f4', 'f5'),
  startLimitStateMachineVariation3Batchlet: startLimitScript('s5', 'f5'),
};
