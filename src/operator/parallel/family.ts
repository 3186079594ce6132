// A parallel job is managed as one.
import type { ControlRequest } from '../../engine/execution-control.js';
import { isRunning } from '../../job/status.js';
import { parallelMessages } from '../../messages/catalogue/parallel.js';
import { abandonExecution, requestControl } from '../../repository/execution-lifecycle.js';
import { type ExecutionIds, newestExecutions } from '../../repository/executions.js';
import { findInstance, type InstanceRecord } from '../../repository/instances.js';
import type { Tables } from '../../repository/schema.js';
import { type SubJobRecord, subJobsOf } from '../../repository/sub-jobs.js';
import { BatchRuntimeException, JobExecutionIsRunningException } from '../errors.js';
import type { Launcher } from '../launcher.js';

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

/** Says whether any was still running. An old execution of the top job has no say over them. */
export async function controlSubJobs(tables: Tables, launcher: Launcher, top: ExecutionIds, request: ControlRequest) {
  const [newest] = await newestExecutions(tables, [top.instanceId]);
  if (newest?.executionId !== top.executionId) return false;
  let wasRunning = false;
  for (const { executionId, batchStatus } of await subJobsOf(tables, top.instanceId)) {
    if (!isRunning(batchStatus) || !(await requestControl(tables, executionId, request))) continue;
    launcher.notify(executionId, request);
    wasRunning = true;
  }
  return wasRunning;
}

/** To abandon an old execution leaves the instance as it was, and so its sub-jobs too. */
export async function abandonWithTopJob(tables: Tables, topInstanceId: number, subJobs: readonly SubJobRecord[]) {
  const unfinished = subJobs.filter(({ batchStatus }) => batchStatus !== 'COMPLETED');
  if (unfinished.length === 0 || (await findInstance(tables, topInstanceId))?.batchStatus !== 'ABANDONED') return;
  for (const { executionId } of unfinished) await abandonExecution(tables, executionId);
}
