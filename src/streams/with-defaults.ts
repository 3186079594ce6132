import type { ArtifactFactory } from '../job/artifacts.js';
import { type ArtifactContext, type Properties, withProperties } from '../job/context.js';

/**
 * A factory like the given one, with properties that the job need not set. Unlike a function that calls the factory,
 * it keeps what the engine needs to know: how to merge partitions' output, and whether it only runs SQL.
 */
export function withDefaults<Artifact extends object>(
  factory: ArtifactFactory<Artifact>,
  defaults: Properties,
): ArtifactFactory<Artifact> {
  const completed = (context: ArtifactContext) => withProperties(context, { ...defaults, ...context.properties });
  const { joinPartitions, sqlOnly } = factory;
  return Object.assign((context: ArtifactContext) => factory(completed(context)), {
    sqlOnly,
    joinPartitions:
      joinPartitions &&
      ((context: ArtifactContext, checkpoints: readonly unknown[]) => joinPartitions(completed(context), checkpoints)),
  });
}
