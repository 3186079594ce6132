import type { ArtifactProperties } from '../../job/context.js';
import { withDataSource } from '../../job/grid/jdbc-source.js';
import type { GridWork } from '../../job/grid/model.js';
import type { Scope } from '../../job/substitution.js';

const NONE: ArtifactProperties = { properties: {}, segments: {} };

/**
 * The properties that name the database of a step from xJCL: a writer's first, then the step's own, then a reader's,
 * whose database the step may well update too. An empty `zbatch.dataSource` asks for none.
 */
export function streamsSource({ streams }: GridWork, step: ArtifactProperties & { readonly scope: Scope }) {
  if (Object.hasOwn(step.segments, 'zbatch.dataSource')) return NONE;
  const resolved = streams.map(({ artifact }) => ({
    isReader: artifact.ref.endsWith('Reader'),
    ...step.scope.enter(artifact.properties),
  }));
  const candidates = [...resolved.filter(({ isReader }) => !isReader), step, ...resolved];
  const named = ({ properties }: ArtifactProperties) =>
    ['dataSource', 'ds_jndi_name', 'jdbc_url'].some((name) => properties[name] !== undefined);
  return withDataSource(candidates.find(named) ?? NONE);
}
