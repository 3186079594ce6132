/** In the order of the numbers that the repository stores. */
export const BATCH_STATUSES = [
  'STARTING',
  'STARTED',
  'STOPPING',
  'STOPPED',
  'FAILED',
  'COMPLETED',
  'ABANDONED',
] as const;

export type BatchStatus = (typeof BATCH_STATUSES)[number];

/** How a run of a job, flow, step or partition can end. */
export type EndStatus = 'STOPPED' | 'FAILED' | 'COMPLETED';

export const RUNNING_STATUSES = ['STARTING', 'STARTED', 'STOPPING'] as const satisfies BatchStatus[];

export function isRunning(status: BatchStatus): boolean {
  return RUNNING_STATUSES.some((running) => running === status);
}

/** The leading digits of the exit status. With none, 0 for COMPLETED and 12 otherwise. */
export function returnCode(batchStatus: BatchStatus, exitStatus: string | null): number {
  const digits = /^\d+/.exec(exitStatus ?? '');
  if (digits) return Number(digits[0]);
  return batchStatus === 'COMPLETED' ? 0 : 12;
}

export const METRIC_NAMES = [
  'READ_COUNT',
  'WRITE_COUNT',
  'COMMIT_COUNT',
  'ROLLBACK_COUNT',
  'READ_SKIP_COUNT',
  'PROCESS_SKIP_COUNT',
  'FILTER_COUNT',
  'WRITE_SKIP_COUNT',
] as const;

export type Metrics = Record<(typeof METRIC_NAMES)[number], number>;

export interface StepExecution {
  readonly stepExecutionId: number;
  readonly stepName: string;
  readonly batchStatus: BatchStatus;
  readonly exitStatus: string | null;
  readonly startTime: Date | null;
  readonly endTime: Date | null;
  readonly metrics: Readonly<Metrics>;
  readonly persistentUserData: unknown;
}
