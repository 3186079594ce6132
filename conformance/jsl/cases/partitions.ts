import { expect } from 'vitest';
import { runsTo } from '../tck-job.js';

const committed = (payloads: number) => `COMPLETED/nullBegin${'CA'.repeat(payloads)}BeforeAfter`;
const rolledBack = (payloads: number) => `FAILED/nullBegin${'CA'.repeat(payloads)}RollbackAfter`;

const mapped = (numPartitionsProp: number, failThisPartition: number, partitionsOverride = false) => ({
  numPartitionsProp,
  failThisPartition,
  partitionsOverride,
});

const restartsTo = (parameters: object[], statuses: string[]) => async (job) => {
  const first = await job.run(parameters[0]);
  const second = await first.restart(parameters.at(-1));
  expect([first.status, second.status]).toEqual(statuses);
  return second;
};

async function stopFourPartitions(job) {
  const executionId = await job.start({ 'run.indefinitely': true });
  await job.untilNoted(executionId, 'waiting', 4);
  const run = await job.stop(executionId);
  expect([run.batchStatus, run.calls('stop').length]).toEqual(['STOPPED', 4]);
  return run;
}

export const ParallelExecutionTests = {
  testInvokeJobWithOnePartitionedStep: runsTo({
    batchStatus: 'COMPLETED',
    events: Array(10).fill(['process', 'step1']),
  }),
  testInvokeJobWithOnePartitionedStepExitStatus: runsTo({
    status: 'COMPLETED/JOB EXIT STATUS: 10',
    steps: [{ exitStatus: 'STEP EXIT STATUS: 10' }],
  }),
  testStopRunningPartitionedStep: stopFourPartitions,
  async testStopRestartRunningPartitionedStep(job) {
    const stopped = await stopFourPartitions(job);
    expect((await stopped.restart({ 'run.indefinitely': false })).batchStatus).toBe('COMPLETED');
  },
  testInvokeJobSimpleSplit: runsTo({ status: 'COMPLETED/COMPLETED' }),
  testPartitionedPlanCollectorAnalyzerReducerComplete: runsTo({ status: committed(3) }, { numPartitionsProp: 3 }),
  testZeroBasedPartitionedPlanCollectorAnalyzerReducerRollback: runsTo({ status: rolledBack(3) }, mapped(3, 0)),
  async testPartitionedCollectorAnalyzerReducerChunkRestartItemCount10(job) {
    const parameters = {
      'readrecord.fail': 23,
      'app.arraysize': 30,
      'app.writepoints': '0,10,20,30',
      'app.next.writepoints': '20,30',
    };
    const second = await restartsTo([parameters], [rolledBack(8), committed(4)])(job);
    expect(second.noted('reader.open')).toEqual([20, 20]);
  },
  async testPartitionedMapperOverrideFalseOnRestart(job) {
    const second = await restartsTo([mapped(3, 0), mapped(7, 5)], [rolledBack(3), committed(1)])(job);
    expect(second.noted('context')).toMatchObject([{ properties: { 'good.partition.status': 'partition 0' } }]);
  },
  testPartitionedMapperOverrideTrueDiffPartitionNumOnRestart: restartsTo(
    [mapped(2, 0), mapped(4, 3, true)],
    [rolledBack(2), rolledBack(4)],
  ),
  testPartitionedMapperOverrideTrueSamePartitionNumOnRestart: restartsTo(
    [mapped(3, 0), mapped(3, 1, true)],
    [rolledBack(3), rolledBack(3)],
  ),
};

export const ParallelContextPropagationTests = {
  async testPartitionContextPropagation(job) {
    const { batchStatus, instanceId, executionId, steps, noted } = await job.run();
    expect([batchStatus, steps.length]).toEqual(['COMPLETED', 1]);
    expect(noted('analyzeCollectorData')).toEqual(Array(3).fill([instanceId, executionId, steps[0].stepExecutionId]));
  },
  async testSplitFlowContextPropagation(job) {
    const { batchStatus, instanceId, executionId, steps, noted } = await job.run();
    expect([batchStatus, steps.length]).toEqual(['COMPLETED', 2]);
    expect(noted('context').toSorted((a, b) => a.stepExecutionId - b.stepExecutionId)).toMatchObject(
      steps.map(({ stepName, stepExecutionId }) => ({ instanceId, executionId, stepName, stepExecutionId })),
    );
  },
};

export const PartitionRerunTests = {
  async testRerunPartitionAndBatchlet(job) {
    const expectRun = (run, batchStatus: string, stepNames: string[], finished: number[]) => {
      expect(run).toMatchObject({ batchStatus, stepNames });
      expect(run.noted('analyzeCollectorData').sort()).toEqual(
        finished.map((index) => [index, run.steps[0].stepExecutionId]),
      );
    };
    const first = await job.run({ 'force.failure': true });
    expectRun(first, 'FAILED', ['step1'], [0, 2]);
    const second = await first.restart({ 'force.failure2': true });
    expectRun(second, 'FAILED', ['step1', 'step2'], [1]);
    expectRun(await second.restart(), 'COMPLETED', ['step1', 'step2'], [0, 1, 2]);
  },
};
