// A parallel job is managed as one.
import { isRunning } from '../../job/status.js';
import { parallelMessages } from '../../messages/catalogue/parallel.js';
import type { InstanceRecord } from '../../repository/instances.js';
import type { Tables } from '../../repository/schema.js';
import { type SubJobRecord, subJobsOf } from '../../repository/sub-jobs.js';
import { BatchRuntimeException, JobExecutionIsRunningException } from '../errors.js';

/** Its top job would no longer know what has been done. */
export function refuseSubJob({ instanceId, source }: InstanceRecord, action: string, Refusal = BatchRuntimeException) {
  if (source.subJob) throw new Refusal(parallelMessages.onlyTopJob(instanceId, action, source.subJob.topInstanceId));
}

/** Sub-jobs can outlive a top job that has died. */
export async function endedSubJobs(tables: Tables, top: InstanceRecord, action: string): Promise<SubJobRecord[]> {
  const subJobs = await subJobsOf(tables, top.instanceId);
  if (!isRunning(top.batchStatus) && subJobs.some(({ batchStatus }) => isRunning(batchStatus)))
    throw new JobExecutionIsRunningException(parallelMessages.subJobsRun(top.instanceId, action));
  return subJobs;
}
