import type { LoadedJob, Surroundings } from '../operator/launcher.js';
import { endServantsOf } from '../operator/recovery.js';
import { type ExecutionRecord, executionsOfInstance, findSecrets } from '../repository/executions.js';
import type { InstanceRecord, JobSource } from '../repository/instances.js';
import type { Repository } from '../repository/open-repository.js';
import { grantsOf } from '../servant/granted.js';
import type { Assignment, RunOptions } from '../servant/protocol.js';
import { standardProperties } from './system-properties.js';

/** Ends what is left of the instance's earlier executions, and gathers what this one's servants need. */
export async function assign(
  { tables, url }: Repository,
  { instanceId, uuid, createTime, restartAt }: InstanceRecord,
  { executionId, jobParameters }: ExecutionRecord,
  { model, source }: LoadedJob,
  options: RunOptions,
  executions: readonly ExecutionRecord[],
): Promise<Assignment> {
  let earlierOwnerMayBeAlive = false;
  let secrets = {};
  // A checkpoint can still hold a secret of an earlier execution.
  const everySecret = new Set<string>();
  for (const { executionId: id } of executions) {
    if (id < executionId && !(await endServantsOf(tables, id))) earlierOwnerMayBeAlive = true;
    const found = await findSecrets(tables, id);
    if (id === executionId) secrets = found;
    for (const value of Object.values(found)) everySecret.add(value);
  }
  const parameters = { ...jobParameters, ...secrets };
  // The steps that a top job's override names are its own, but the failed records can be a sub-job's.
  const ofTopJob = source.subJob ? await executionsOfInstance(tables, source.subJob.topInstanceId) : [];
  const overrides = [...executions, ...ofTopJob.filter(({ override }) => override?.records)].flatMap(
    ({ executionId, override }) => (override ? { ...override, executionId } : []),
  );
  return {
    repositoryUrl: url,
    instanceUuid: uuid,
    execution: {
      instanceId,
      executionId,
      createTime: createTime.getTime(),
      parameters,
      restartAt,
      earlierOwnerMayBeAlive,
      overrides,
    },
    secrets: [...everySecret],
    model,
    source,
    options: { ...options, systemProperties: surroundingsOf(source, options).systemProperties },
  };
}

export function surroundingsOf(source: JobSource, { systemProperties, confinement }: RunOptions): Surroundings {
  return {
    // The site's system properties include the environment, which job text from a request may not read.
    systemProperties: { ...standardProperties(source), ...(source.deployed && systemProperties) },
    checkDataPath: confinement && grantsOf(source, confinement).checkDataPath,
  };
}
