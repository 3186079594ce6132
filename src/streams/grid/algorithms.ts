import type { ArtifactContext } from '../../job/context.js';
import type { CheckpointPolicyAlgorithm, ResultsAlgorithm } from '../../job/grid/programming-model.js';
import { Settings } from '../../job/settings.js';

const DEFAULT_RECORD_COUNT = 10_000;
const DEFAULT_INTERVAL_SECONDS = 10;

function algorithm(name: string, { properties }: ArtifactContext) {
  const settings = new Settings(name, properties);
  const timeout = settings.number('TransactionTimeOut') ?? 0;
  return { settings, shared: { getAlgorithmName: () => name, getRecommendedTimeOutValue: () => timeout } };
}

export function recordBased(context: ArtifactContext): CheckpointPolicyAlgorithm {
  const { settings, shared } = algorithm('recordbased', context);
  const recordCount = settings.integer('recordcount', 1) ?? DEFAULT_RECORD_COUNT;
  let calls = 0;
  return {
    ...shared,
    startCheckpoint() {
      calls = 0;
    },
    ShouldCheckpointBeExecuted: () => ++calls >= recordCount,
  };
}

export function timeBased(context: ArtifactContext): CheckpointPolicyAlgorithm {
  const { settings, shared } = algorithm('timebased', context);
  const intervalMs = (settings.number('interval') ?? DEFAULT_INTERVAL_SECONDS) * 1000;
  let due = 0;
  return {
    ...shared,
    startCheckpoint() {
      due = performance.now() + intervalMs;
    },
    ShouldCheckpointBeExecuted: () => performance.now() >= due,
  };
}

/** For all its name, it keeps the highest code. */
export function jobSum(): ResultsAlgorithm {
  return { fireResultsAlgorithms: (_job, _step, stepCode, jobCode) => Math.max(stepCode, jobCode) };
}
