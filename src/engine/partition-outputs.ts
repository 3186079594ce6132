import { devNull } from 'node:os';
import type { PartitionPlan } from '../job/artifacts.js';
import { isDataSet } from '../job/data-sets.js';
import { engineMessages } from '../messages/catalogue/engine.js';
import { InvalidInputError } from '../messages/errors.js';
import { formatMessage } from '../messages/message.js';
import type { StepThread } from './step-thread.js';

/** A writer's own, or that of one of its routes. */
const PATH_PROPERTY = /(^|\.)path$/;

/** A path made from the plan gives each partition a whole file, so of two with one path the later would replace the other. */
export function checkPartitionOutputs({ job, step, runtime }: StepThread, plan: PartitionPlan): void {
  const writer = step.chunk?.writer;
  if (!writer) return;
  const owners = new Map<string, number>();
  for (const [partition, values] of (plan.partitionProperties ?? []).entries()) {
    const { scope } = job.scope.inPartition(values).enter(step.properties);
    const { properties, segments } = scope.enter(writer.properties);
    for (const [name, value] of Object.entries(properties)) {
      if (!PATH_PROPERTY.test(name) || !segments[name]?.some(({ origin }) => origin === 'partitionPlan')) continue;
      const path = isDataSet(value) ? value.toUpperCase() : runtime.dataPath(value);
      const owner = owners.get(path) ?? partition;
      owners.set(path, owner);
      if (owner === partition || path === devNull) continue;

      if (runtime.definition.artifacts[scope.resolve(writer.ref)]?.joinPartitions)
        throw new InvalidInputError(engineMessages.oneOutputForTwo(step.id, owner, partition, path));
      // What a writer of the application's own does with its path is not known.
      runtime.logger().warn(formatMessage(engineMessages.onePathForTwo(step.id, owner, partition, path)));
      return;
    }
  }
}
