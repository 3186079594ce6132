// Compute Grid's view of a job. It is worked out from what the repository holds, so it fits a job of any kind.
import { gridJobId } from '../job/grid/job-id.js';
import { JOB_STATES, type JobState } from '../job/grid/job-states.js';
import type { ExecutionRecord } from '../repository/executions.js';
import type { InstanceRecord } from '../repository/instances.js';
import { jobStateOf, wasCancelled } from '../repository/job-states.js';
import type { Tables } from '../repository/schema.js';

export { JOB_STATES, type JobState };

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
  const state = await jobStateOf(tables, instance, execution);
  return {
    jobId: gridJobId(instance),
    state,
    stateCode: JOB_STATES[state],
    returnCode: returnCodeOf(state, execution),
  };
}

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
