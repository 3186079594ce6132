// Values to and from their stored forms.
import type { Checkpoint, Counts } from '../engine/checkpoint.js';
import { BATCH_STATUSES, type BatchStatus, RUNNING_STATUSES } from '../job/status.js';
import type { StepThreadExecutionTable, Timestamp } from './schema.js';

export const INSTANCE_STATES = [
  'SUBMITTED',
  'JMS_QUEUED',
  'JMS_CONSUMED',
  'DISPATCHED',
  'FAILED',
  'STOPPED',
  'COMPLETED',
  'ABANDONED',
] as const;

export type InstanceState = (typeof INSTANCE_STATES)[number];

export const statusCode = (status: BatchStatus): number => BATCH_STATUSES.indexOf(status);
export const statusOf = (code: number): BatchStatus => BATCH_STATUSES[code] ?? 'FAILED';
export const stateCode = (state: InstanceState): number => INSTANCE_STATES.indexOf(state);
export const stateOf = (code: number): InstanceState => INSTANCE_STATES[code] ?? 'FAILED';

export const RUNNING_CODES = RUNNING_STATUSES.map(statusCode);

export const timestamp = (time = new Date()): Timestamp => time.toISOString().replace('T', ' ').slice(0, -1);
export const timeOf = (stored: Timestamp): Date => new Date(`${stored.replace(' ', 'T')}Z`);
export const optionalTimeOf = (stored: Timestamp | null): Date | null => (stored === null ? null : timeOf(stored));

export const jsonBytes = (value: unknown): Buffer => Buffer.from(JSON.stringify(value));

export function parseJson<Value>(stored: Buffer | string | null): Value | null {
  return stored === null ? null : JSON.parse(stored.toString());
}

type CountColumns = Pick<StepThreadExecutionTable, Extract<keyof StepThreadExecutionTable, `M_${string}`>>;

export const countColumns = (counts: Readonly<Counts>): CountColumns => ({
  M_READ: counts.READ_COUNT,
  M_WRITE: counts.WRITE_COUNT,
  M_COMMIT: counts.COMMIT_COUNT,
  M_ROLLBACK: counts.ROLLBACK_COUNT,
  M_READSKIP: counts.READ_SKIP_COUNT,
  M_PROCESSSKIP: counts.PROCESS_SKIP_COUNT,
  M_FILTER: counts.FILTER_COUNT,
  M_WRITESKIP: counts.WRITE_SKIP_COUNT,
  M_WRITESKIPITEMS: counts.WRITE_SKIPPED_ITEMS,
});

export const checkpointColumns = ({ userData, progress, counts }: Checkpoint) => ({
  USERDATA: jsonBytes(userData),
  PROGRESS: progress,
  ...countColumns(counts),
});

export const countsOf = (row: CountColumns): Counts => ({
  READ_COUNT: row.M_READ,
  WRITE_COUNT: row.M_WRITE,
  COMMIT_COUNT: row.M_COMMIT,
  ROLLBACK_COUNT: row.M_ROLLBACK,
  READ_SKIP_COUNT: row.M_READSKIP,
  PROCESS_SKIP_COUNT: row.M_PROCESSSKIP,
  FILTER_COUNT: row.M_FILTER,
  WRITE_SKIP_COUNT: row.M_WRITESKIP,
  WRITE_SKIPPED_ITEMS: row.M_WRITESKIPITEMS,
});
