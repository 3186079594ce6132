import type { JobState } from '../job/grid/job-states.js';
import { findRequest, jobKey } from './dispatch/requests.js';
import type { ExecutionRecord } from './executions.js';
import type { InstanceRecord } from './instances.js';
import type { Tables } from './schema.js';
import { holdOf } from './suspensions.js';

export async function jobStateOf(
  tables: Tables,
  instance: InstanceRecord,
  execution: ExecutionRecord,
): Promise<JobState> {
  const { executionId, executionNumber, batchStatus, request, endedBy, failure } = execution;
  switch (batchStatus) {
    case 'STARTING': {
      const queued = await findRequest(tables, jobKey(executionId));
      return queued && queued.sendCount === 0 && queued.dueInMs > 0 ? 'pending_submit' : 'submitted';
    }
    case 'STARTED':
      if (request === 'suspend') return (await holdOf(tables, executionId)).isWhole ? 'suspended' : 'suspend_pending';
      return request === 'resume' && (await holdOf(tables, executionId)).isBegun ? 'resume_pending' : 'executing';
    case 'STOPPING':
      // After a stop the job goes on to its next checkpoint.
      return request === 'stop' ? 'executing' : 'cancel_pending';
    case 'COMPLETED':
      return 'ended';
    case 'ABANDONED':
      return failure && !endedBy ? 'execution_failed' : 'cancelled';
    default: {
      const wasRestarted = executionNumber < instance.executionCount - 1;
      if (instance.restartable || wasRestarted) return 'restartable';
      return batchStatus === 'STOPPED' || wasCancelled(execution) ? 'cancelled' : 'execution_failed';
    }
  }
}

export const wasCancelled = ({ endedBy }: ExecutionRecord) => endedBy === 'cancel' || endedBy === 'forcedCancel';
