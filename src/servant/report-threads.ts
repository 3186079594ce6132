// What only a servant knows of its steps and partitions, for their SMF records.
import type { StepThread } from '../engine/step-thread.js';
import { allElements } from '../job/model.js';
import { ownCpuMicros } from '../operator/processes.js';
import type { StepSettings } from '../zos/smf/batch-record.js';
import { report } from './controller-link.js';

function settingsOf({ step, scope, runtime }: StepThread): StepSettings {
  const { chunk, partition, grid } = step;
  const artifacts = {
    ...{ reader: chunk?.reader, processor: chunk?.processor, writer: chunk?.writer },
    checkpointAlgorithm: chunk?.checkpointAlgorithm ?? grid?.checkpointAlgorithm,
    batchlet: step.batchlet ?? grid?.artifact,
    ...{ mapper: partition?.mapper, reducer: partition?.reducer },
    ...{ collector: partition?.collector, analyzer: partition?.analyzer },
  };
  const limit = (text: string | undefined, unset: number) => {
    const number = Number.parseInt(scope.attribute(text) ?? '', 10);
    return Number.isNaN(number) ? unset : Math.min(number, 2 ** 31 - 1);
  };
  const around = [...allElements(runtime.definition.model.elements)].filter((element) =>
    [...allElements([element])].includes(step),
  );
  return {
    refs: Object.fromEntries(
      Object.entries(artifacts).map(([role, made]) => [role, made && runtime.redact(scope.resolve(made.ref))]),
    ),
    splitName: around.findLast(({ kind }) => kind === 'split')?.id ?? '',
    flowName: around.findLast(({ kind }) => kind === 'flow')?.id ?? '',
    startLimit: limit(step.startLimit, 0),
    isCustomPolicy: grid !== undefined || scope.attribute(chunk?.checkpointPolicy)?.toLowerCase() === 'custom',
    itemCount: limit(chunk?.itemCount, 0),
    timeLimit: limit(chunk?.timeLimit, 0),
    skipLimit: limit(chunk?.skipLimit, -1),
    retryLimit: limit(chunk?.retryLimit, -1),
  };
}

export function reportThread(thread: StepThread): () => void {
  const { key, state, context, runtime } = thread;
  const threadId = state.stepExecutionId;
  const ids = { threadId, stepExecutionId: context.stepExecutionId, instanceId: runtime.execution.instanceId };
  const started = { ...settingsOf(thread), ...ids, partition: key.partition, cpuBeforeMicros: ownCpuMicros() };
  report({ type: 'thread-started', thread: started });
  return () => report({ type: 'thread-ended', threadId, cpuMicros: ownCpuMicros() });
}
