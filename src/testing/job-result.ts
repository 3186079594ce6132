import type { Balance } from '../engine/checkpoint.js';
import { type BatchStatus, returnCode, type StepExecution } from '../job/status.js';
import { testingMessages } from '../messages/catalogue/testing.js';
import { BatchError } from '../messages/errors.js';
import type { BatchService } from '../operator/batch-service.js';
import type { ShownReject } from '../operator/rejects/reject-desk.js';
import type { Trial } from './in-process-launcher.js';

interface ThreadResult extends StepExecution {
  readonly balance: Balance;
}

export interface StepResult extends ThreadResult {
  readonly partitions: readonly (ThreadResult & { readonly partitionNumber: number })[];
}

/** How one execution ended. */
export interface JobResult {
  readonly batchStatus: BatchStatus;
  readonly exitStatus: string | null;
  readonly returnCode: number;
  /** Those that ran in this execution, in the order in which they started. */
  readonly steps: readonly StepResult[];
  /** Throws if the step did not run in this execution. */
  step(name: string): StepResult;
  /** Of this execution and the earlier ones. */
  readonly rejects: readonly ShownReject[];
  readonly log: readonly string[];
  /** The first error that failed a step or the job, as it was thrown. Otherwise undefined. */
  readonly error: unknown;
  /** Why the job failed, as the commands would show it. Otherwise null. */
  readonly failure: string | null;
}

export async function resultOf(service: BatchService, executionId: number, { log, errors }: Trial): Promise<JobResult> {
  const { instanceId, batchStatus, exitStatus, failure } = await service.waitFor(executionId);
  const steps = await service.steps(executionId);
  const rejects = [];
  for await (const reject of service.rejects(instanceId)) rejects.push(reject);
  return {
    batchStatus,
    exitStatus,
    returnCode: returnCode(batchStatus, exitStatus),
    steps,
    step(name) {
      const names = steps.map(({ stepName }) => stepName);
      const found = steps[names.indexOf(name)];
      if (!found) throw new BatchError(testingMessages.stepDidNotRun(name, names));
      return found;
    },
    rejects,
    log,
    error: errors[0],
    failure: failure?.message ?? null,
  };
}
