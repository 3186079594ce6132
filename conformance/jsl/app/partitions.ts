import { appendToExitStatus, batchlet, failIf, noting } from './support.ts';

export const partitionArtifacts = {
  myPartitionMapper: ({ properties }) => ({
    mapPartitions: () => ({
      partitions: Number(properties.numPartitionsProp),
      partitionsOverride: properties.partitionsOverride === 'true',
      partitionProperties: Array.from({ length: Number(properties.numPartitionsProp) }, (_, index) => ({
        'good.partition.status': `partition ${index}`,
        'fail.this.partition': String(properties.failThisPartition === String(index)),
      })),
    }),
  }),
  myPartitionCollector: () => ({ collectPartitionData: () => 'C' }),
  myPartitionAnalyzer({ step }) {
    let received = '';
    return {
      analyzeCollectorData(data) {
        received += `${data}A`;
        step.exitStatus = received;
      },
    };
  },
  myPartitionReducer({ job, step }) {
    let beginning = '';
    const endWith = (word: string) => () => {
      step.exitStatus = beginning + step.exitStatus + word;
    };
    return {
      beginPartitionedStep() {
        beginning = `${step.exitStatus}Begin`;
      },
      beforePartitionedStepCompletion: endWith('Before'),
      rollbackPartitionedStep: endWith('Rollback'),
      afterPartitionedStepCompletion() {
        appendToExitStatus(step, 'After');
        job.exitStatus = step.exitStatus;
      },
    };
  },

  myParallelSubJobsExitStatusBatchlet: batchlet(() => 'DONE'),
  parsingPartitionAnalyzer({ job, step }) {
    let done = 0;
    return {
      analyzeStatus(batchStatus, exitStatus) {
        if (batchStatus === 'COMPLETED' && exitStatus === 'DONE') done++;
        step.exitStatus = `STEP EXIT STATUS: ${done}`;
        job.exitStatus = `JOB EXIT STATUS: ${done}`;
      },
    };
  },

  PCPCollector: ({ job, step }) => ({
    collectPartitionData: () => [job.instanceId, job.executionId, step.stepExecutionId],
  }),
  PCPAnalyzer: noting('analyzeCollectorData'),

  'PartitionRerunArtifacts.R': ({ properties }) => ({
    readItem() {
      if (properties['partition.num'] === '1') failIf(properties['force.failure']);
      return null;
    },
  }),
  'PartitionRerunArtifacts.W': noting('writeItems'),
  'PartitionRerunArtifacts.C': ({ step }) => ({
    collectPartitionData: () => [step.partition.index, step.stepExecutionId],
  }),
  'PartitionRerunArtifacts.A': noting('analyzeCollectorData'),
  'PartitionRerunArtifacts.B': batchlet(({ properties }) => failIf(properties['force.failure2'])),
};
