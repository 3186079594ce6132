import { isDeepStrictEqual } from 'node:util';
import type { PartitionMapper, PartitionPlan } from '../job/artifacts.js';
import type { Properties } from '../job/context.js';
import type { Partition, StaticPlan } from '../job/model.js';
import { Settings } from '../job/settings.js';
import { engineMessages } from '../messages/catalogue/engine.js';
import { InvalidInputError } from '../messages/errors.js';
import { formatMessage } from '../messages/message.js';
import type { StepThread } from './step-thread.js';

export const MAX_PARTITIONS = 10_000;

/** The plan for this execution. `afresh` says that no earlier partition counts. */
export async function planPartitions(thread: StepThread, partition: Partition, stored: PartitionPlan | null) {
  const mapper = partition.mapper && (await thread.create<PartitionMapper>(partition.mapper, 'mapPartitions'));
  const proposed = mapper ? await mapper.mapPartitions(stored) : resolveStaticPlan(thread, partition.plan);
  checkPlan(thread.step.id, proposed);

  const afresh = stored === null || proposed.partitionsOverride === true;
  const partitions = afresh ? proposed.partitions : stored.partitions;
  const partitionProperties = Array.from({ length: partitions }, (_, index) =>
    asText(proposed.partitionProperties?.[index] ?? (afresh ? undefined : stored.partitionProperties?.[index])),
  );
  // The standard has new properties meet old checkpoints, which is right only if they name the same share of the input.
  if (
    !afresh &&
    (proposed.partitions !== partitions || !isDeepStrictEqual(partitionProperties, stored.partitionProperties))
  ) {
    thread.runtime
      .logger()
      .warn(formatMessage(engineMessages.planChanged(thread.step.id, partitions, proposed.partitions)));
  }
  return { afresh, plan: { partitions, threads: proposed.threads || partitions, partitionProperties } };
}

function resolveStaticPlan({ scope, step }: StepThread, plan: StaticPlan | undefined): PartitionPlan {
  const owner = `the plan of step ${step.id}`;
  const attributes = new Settings(owner, {
    partitions: scope.attribute(plan?.partitions),
    threads: scope.attribute(plan?.threads),
  });
  const partitionProperties: Properties[] = [];
  for (const [position, list] of (plan?.properties ?? []).entries()) {
    const index = new Settings(owner, { partition: scope.attribute(list.partition) }).integer('partition') ?? position;
    partitionProperties[index] = { ...partitionProperties[index], ...scope.enter(list.properties).properties };
  }
  return {
    partitions: attributes.integer('partitions', 1) ?? 1,
    threads: attributes.integer('threads'),
    partitionProperties,
  };
}

function checkPlan(stepName: string, plan: PartitionPlan | undefined): void {
  const refuse = (fault: string) => new InvalidInputError(engineMessages.invalidPlan(stepName, fault));
  const isCount = (value: number) => Number.isInteger(value) && value >= 0 && value <= MAX_PARTITIONS;
  if (!plan) throw refuse('mapPartitions() returned nothing');
  if (!isCount(plan.partitions))
    throw refuse(`"partitions" is ${plan.partitions}, not a count up to ${MAX_PARTITIONS}`);
  if (!isCount(plan.threads ?? 0)) throw refuse(`"threads" is ${plan.threads}, not a count up to ${MAX_PARTITIONS}`);
}

/** A mapper in plain JavaScript may give numbers. */
function asText(properties: Properties = {}): Properties {
  return Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, String(value ?? '')]));
}
