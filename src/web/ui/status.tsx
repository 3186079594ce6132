// A state is always told by a sign and a word as well as by its colour.
import type { BatchStatus } from '../api/types.js';

export type Tone = 'running' | 'waiting' | 'good' | 'bad' | 'warn' | 'idle';

export interface Look {
  readonly label: string;
  readonly tone: Tone;
}

const LOOKS: Record<BatchStatus, Look> = {
  STARTING: { label: 'Queued', tone: 'waiting' },
  STARTED: { label: 'Running', tone: 'running' },
  STOPPING: { label: 'Stopping', tone: 'warn' },
  STOPPED: { label: 'Stopped', tone: 'warn' },
  FAILED: { label: 'Failed', tone: 'bad' },
  COMPLETED: { label: 'Completed', tone: 'good' },
  ABANDONED: { label: 'Abandoned', tone: 'idle' },
};

const SIGNS: Record<Tone, string> = {
  running: 'M5 3.5v9l7.5-4.5z',
  waiting: 'M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zM8 5v3l2 1.5',
  good: 'm3 8.5 3.5 3.5L13 4.5',
  bad: 'm4 4 8 8M12 4l-8 8',
  warn: 'M6 4v8M10 4v8',
  idle: 'M4 8h8',
};

export interface Stateful {
  readonly batchStatus: BatchStatus;
  readonly suspended?: boolean;
}

export const isRunning = (status: BatchStatus) =>
  status === 'STARTING' || status === 'STARTED' || status === 'STOPPING';

export const lookOf = ({ batchStatus, suspended }: Stateful): Look =>
  suspended && isRunning(batchStatus) ? { label: 'Suspended', tone: 'warn' } : LOOKS[batchStatus];

export function Sign({ tone }: { tone: Tone }) {
  return (
    <svg class="sign" viewBox="0 0 16 16" aria-hidden="true">
      <path d={SIGNS[tone]} />
    </svg>
  );
}

export function Badge({ label, tone, sign = tone }: Look & { sign?: Tone }) {
  return (
    <span class={`badge ${tone}`}>
      <Sign tone={sign} />
      <span>{label}</span>
    </span>
  );
}

export const Status = ({ of }: { of: Stateful }) => <Badge {...lookOf(of)} />;
