// From an administrator's request to the override that is stored with the new execution.

import type { FailedRecord, Override, OverrideRequest } from '../engine/overrides.js';
import { TOP_LEVEL } from '../engine/runtime.js';
import { overrideMessages } from '../messages/catalogue/overrides.js';
import { InvalidInputError } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';
import { type ExecutionIds, executionsOfInstance } from '../repository/executions.js';
import type { Tables } from '../repository/schema.js';
import { type StepRecord, stepsOfExecution } from '../repository/step-executions.js';
import { subJobsOf } from '../repository/sub-jobs.js';

const MAX_NAME_LENGTH = 128;

/** The action and its object, for the audit trail. */
export function auditedAs({ bypassStep, rerunFromStep, exitStatus, reason }: OverrideRequest) {
  const because = `, because: ${reason}`;
  const status = exitStatus === undefined ? '' : ` with exit status ${exitStatus}`;
  if (bypassStep !== undefined) return { action: 'bypass step', detail: `, step ${bypassStep}${status}${because}` };
  if (rerunFromStep !== undefined) return { action: 'rerun from step', detail: `, step ${rerunFromStep}${because}` };
  return { action: 'reject record', detail: because };
}

export async function overrideOf(
  tables: Tables,
  previous: ExecutionIds,
  user: string,
  { reason, rejectFailedRecord, bypassStep, exitStatus, rerunFromStep }: OverrideRequest,
): Promise<Override> {
  if ([rejectFailedRecord || undefined, bypassStep, rerunFromStep].filter((order) => order !== undefined).length !== 1)
    throw new InvalidInputError(overrideMessages.oneOverride());
  if (exitStatus !== undefined && bypassStep === undefined)
    throw new InvalidInputError(overrideMessages.exitStatusNeedsBypass());
  checkLength("A step's name", bypassStep ?? rerunFromStep);
  checkLength('An exit status', exitStatus);
  if (bypassStep !== undefined) return { user, reason, bypassStep, exitStatus };

  const { instanceId } = previous;
  if (rerunFromStep !== undefined) {
    const steps = await latestSteps(tables, instanceId);
    if (steps.has(rerunFromStep)) return { user, reason, rerunFromStep };
    const hint = didYouMean(rerunFromStep, [...steps.keys()]);
    throw new InvalidInputError(overrideMessages.hasNotRun(rerunFromStep, instanceId, hint));
  }

  const records = await failedRecordsOf(tables, instanceId);
  if (records.length === 0) throw new InvalidInputError(overrideMessages.noFailedRecord(previous.executionId));
  return { user, reason, rejectFailedRecord: true, records };
}

/** One for each step, partition and sub-job that a record has failed. */
export async function failedRecordsOf(tables: Tables, topInstanceId: number): Promise<FailedRecord[]> {
  const subJobs = (await subJobsOf(tables, topInstanceId)).filter(({ batchStatus }) => batchStatus === 'FAILED');
  const records: FailedRecord[] = [];
  for (const instanceId of [topInstanceId, ...subJobs.map((subJob) => subJob.instanceId)])
    records.push(...failedRecords(instanceId, await latestSteps(tables, instanceId)));
  return records;
}

function checkLength(what: string, text: string | undefined): void {
  if (text !== undefined && (text === '' || text.length > MAX_NAME_LENGTH))
    throw new InvalidInputError(overrideMessages.badText(what, MAX_NAME_LENGTH));
}

/** An execution can end before it reaches the step that failed the one before. */
async function latestSteps(tables: Tables, instanceId: number): Promise<Map<string, StepRecord>> {
  const latest = new Map<string, StepRecord>();
  for (const { executionId } of (await executionsOfInstance(tables, instanceId)).toReversed())
    for (const step of await stepsOfExecution(tables, executionId)) latest.set(step.stepName, step);
  return latest;
}

function failedRecords(instanceId: number, steps: ReadonlyMap<string, StepRecord>): FailedRecord[] {
  return [...steps.values()]
    .flatMap((step) => [{ ...step, partitionNumber: TOP_LEVEL }, ...step.partitions])
    .flatMap(({ stepName, partitionNumber: partition, failure }) =>
      failure?.blame ? { instanceId, stepName, partition, ...failure.blame } : [],
    );
}
