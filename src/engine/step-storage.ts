import type { Step } from '../job/model.js';
import type { Scope } from '../job/substitution.js';
import { engineMessages } from '../messages/catalogue/engine.js';
import { BatchError } from '../messages/errors.js';
import { streamsSource } from './grid/step-source.js';
import type { JobThread } from './job-thread.js';
import { type ThreadHistory, type ThreadKey, type ThreadStorage, TOP_LEVEL } from './runtime.js';

/** It connects on first use, and must be closed. */
export function storageFor(job: JobThread, step: Step, key: ThreadKey, outerScope: Scope): ThreadStorage {
  const runsBody = step.partition === undefined || key.partition !== TOP_LEVEL;
  return job.runtime.storage.forThread(key, dataSourceOf(job, step, outerScope, runsBody));
}

export function refuseOtherDataSource(
  key: ThreadKey,
  { dataSource }: ThreadHistory,
  { identity }: ThreadStorage,
): void {
  if (dataSource === null || dataSource === identity) return;
  throw new BatchError(engineMessages.otherDataSource(key.stepName, dataSource, identity));
}

/** The step's `zbatch.dataSource`, else that of the artifact that writes, if this thread runs it. */
function dataSourceOf(job: JobThread, step: Step, outerScope: Scope, runsBody: boolean): string | undefined {
  const own = outerScope.enter(step.properties);
  const writer = runsBody ? (step.chunk?.writer ?? step.batchlet) : undefined;
  const [{ properties, segments }, property] = own.properties['zbatch.dataSource']
    ? [own, 'zbatch.dataSource']
    : [step.grid ? streamsSource(step.grid, own) : own.scope.enter(writer?.properties ?? []), 'dataSource'];
  const name = properties[property];
  if (name && segments[property]?.some(({ supplied }) => supplied)) job.runtime.confinement?.checkDataSource(name);
  return name;
}
