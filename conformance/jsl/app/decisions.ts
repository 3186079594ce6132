import { batchlet, note } from './support.ts';

const decider = (decide) => (context) => ({
  decide(executions) {
    note(
      context,
      'decide',
      executions.map(({ stepExecutionId }) => stepExecutionId).sort((a, b) => a - b),
    );
    return decide(executions, context);
  },
});

function countInJob({ job }) {
  job.transientUserData = (job.transientUserData ?? 0) + 1;
  return job.transientUserData;
}

const greatest = (texts: string[]) => texts.toSorted().at(-1);

export const decisionArtifacts = {
  deciderTestsBatchlet: batchlet((context) => {
    countInJob(context);
    context.step.persistentUserData = context.properties.action;
    return context.properties.actualValue === '25' ? 'SPECIAL' : 'NORMAL';
  }),
  deciderTestsDecider: decider(([{ exitStatus, persistentUserData }], { job, properties }) => {
    return `${job.transientUserData}:${exitStatus === 'SPECIAL' ? properties.SpecialExitStatus : persistentUserData}`;
  }),

  multipleExitStatusBatchlet: batchlet(({ step: { stepName }, properties }) => {
    const stopAfter = [properties['stop.job.after.this.step'], properties['stop.job.after.this.step2']];
    if (stopAfter.includes(stepName)) return properties['step.complete.but.force.job.stopped.status'];
    if (properties['fail.job.after.this.step'] === stepName)
      return properties['step.complete.but.force.job.failed.status'];
    return `${stepName}_CONTINUE`;
  }),
  transitionDecider: decider((executions, context) => {
    const isRestart = context.properties['is.restart'] === 'true';
    const statuses = executions.map(({ stepName, exitStatus }) => (isRestart ? `${stepName}_CONTINUE` : exitStatus));
    return `${countInJob(context)}:${greatest(statuses)}`;
  }),

  flowTransitionToDecisionTestDecider: decider(([{ exitStatus }]) => `DECIDER_EXIT_STATUS ${exitStatus}`),
  splitTransitionToDecisionTestDecider: decider((executions) => `DECIDER_EXIT_STATUS ${executions.length}`),
};
