// Compute Grid's view of a job. It is worked out from what the repository holds, so it fits a job of any kind.
import { gridJobId } from '../job/grid/job-id.js';
import { findRequest, jobKey } from '../repository/dispatch/requests.js';
import type { ExecutionRecord } from '../repository/executions.js';
import type { InstanceRecord } from '../repository/instances.js';
import type { Tables } from '../repository/schema.js';
import { holdOf } from '../repository/suspensions.js';

/** With the codes of `JobStatusConstants`. */
export const JOB_STATES = {
  submitted: 0,
  cancel_pending: 1,
  suspend_pending: 2,
  resume_pending: 3,
  executing: 4,
  suspended: 5,
  cancelled: 6,
  ended: 7,
  restartable: 8,
  execution_failed: 9,
  pending_submit: 10,
} as const;

export type JobState = keyof typeof JOB_STATES;

export const SYSTEM_RETURN_CODES = {
  suspended: -4,
  cancelled: -8,
  forciblyCancelled: -10,
  restartable: -12,
  executionFailed: -14,
} as const;

export interface LifeCycle {
  readonly jobId: string;
  readonly state: JobState;
  readonly stateCode: number;
  /** The application's after a normal end, and otherwise the system's. Null while the job waits or runs. */
  readonly returnCode: number | null;
}

export async function lifeCycleOf(
  tables: Tables,
  instance: InstanceRecord,
  execution: ExecutionRecord,
): Promise<LifeCycle> {
  const state = await stateOf(tables, instance, execution);
  return {
    jobId: gridJobId(instance),
    state,
    stateCode: JOB_STATES[state],
    returnCode: returnCodeOf(state, execution),
  };
}

async function stateOf(tables: Tables, instance: InstanceRecord, execution: ExecutionRecord): Promise<JobState> {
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

const wasCancelled = ({ endedBy }: ExecutionRecord) => endedBy === 'cancel' || endedBy === 'forcedCancel';

function returnCodeOf(state: JobState, execution: ExecutionRecord): number | null {
  const cancelled = SYSTEM_RETURN_CODES[execution.endedBy === 'forcedCancel' ? 'forciblyCancelled' : 'cancelled'];
  switch (state) {
    case 'ended':
      return Number(/^-?\d+/.exec(execution.exitStatus ?? '') ?? 0);
    case 'suspended':
      return SYSTEM_RETURN_CODES.suspended;
    case 'cancelled':
      return cancelled;
    case 'restartable':
      return wasCancelled(execution) ? cancelled : SYSTEM_RETURN_CODES.restartable;
    case 'execution_failed':
      return SYSTEM_RETURN_CODES.executionFailed;
    default:
      return null;
  }
}
