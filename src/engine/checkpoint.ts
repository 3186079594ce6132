import type { Envelope } from '../job/record-form.js';
import { METRIC_NAMES, type Metrics } from '../job/status.js';
import type { Snapshot } from './state-codec.js';

/** The eight metrics, and the one count more that it takes to make them add up: a write skip can drop many items. */
export interface Counts extends Metrics {
  WRITE_SKIPPED_ITEMS: number;
}

const COUNT_NAMES = [...METRIC_NAMES, 'WRITE_SKIPPED_ITEMS'] as const;

export function noCounts(): Counts {
  return {
    READ_COUNT: 0,
    WRITE_COUNT: 0,
    COMMIT_COUNT: 0,
    ROLLBACK_COUNT: 0,
    READ_SKIP_COUNT: 0,
    PROCESS_SKIP_COUNT: 0,
    FILTER_COUNT: 0,
    WRITE_SKIP_COUNT: 0,
    WRITE_SKIPPED_ITEMS: 0,
  };
}

export function sumCounts(parts: readonly Readonly<Counts>[]): Counts {
  const sum = noCounts();
  for (const part of parts) for (const name of COUNT_NAMES) sum[name] += part[name];
  return sum;
}

export function metricsOf({ WRITE_SKIPPED_ITEMS: _, ...metrics }: Readonly<Counts>): Metrics {
  return metrics;
}

/** What became of the records: `read` is always the sum of the other three. */
export interface Balance {
  readonly read: number;
  readonly written: number;
  readonly filtered: number;
  readonly skipped: number;
}

export function balanceOf(counts: Readonly<Counts>): Balance {
  return {
    read: counts.READ_COUNT + counts.READ_SKIP_COUNT,
    written: counts.WRITE_COUNT,
    filtered: counts.FILTER_COUNT,
    skipped: counts.READ_SKIP_COUNT + counts.PROCESS_SKIP_COUNT + counts.WRITE_SKIPPED_ITEMS,
  };
}

/** All that a step or partition commits with its work. Stored as JSON, so its shape is a stored format. */
export interface Checkpoint {
  /** Rises by one with each commit. */
  readonly sequence: number;
  /** The step execution that wrote it, and whose counts these are. */
  readonly stepExecutionId: number;
  readonly counts: Readonly<Counts>;
  /** Records consumed by this and earlier executions. */
  readonly records: number;
  /** The last record that an override has found in a failed chunk. Until then its search goes on at a restart. */
  readonly pardoned?: number;
  readonly progress: number | null;
  readonly reader: Snapshot;
  readonly writer: Snapshot;
  readonly userData: Snapshot;
  /** Set by the step's last transaction. */
  readonly finished: Finish | null;
}

export interface Finish {
  readonly exitStatus: string;
  readonly verdict?: Verdict;
}

/** What a completed step from xJCL means for its job. A restart that passes over the step reads it here. */
export interface Verdict {
  readonly returnCode: number;
  readonly jobReturnCode: number;
  readonly failsJob: boolean;
  /** In a sub-job, what the later steps go on with. */
  readonly subJobScope?: Snapshot;
}

export type Phase = 'read' | 'process' | 'write';

/** A skipped record. */
export interface Reject {
  readonly stepExecutionId: number;
  /** Its place in the step's or partition's input, from 1. */
  readonly recordNumber: number;
  readonly phase: Phase;
  readonly position: string | null;
  readonly raw: string | Uint8Array | null;
  readonly cause: string;
  /** Set in a job with sensitive fields: what is shown in place of `raw`. Null withholds it. */
  readonly masked?: string | Uint8Array | null;
  /** An earlier reject has the same input: more than one of a record's writes were skipped. */
  readonly repeated?: true;
  /** Reading took the record from its source, so no rerun meets it again. */
  readonly consumed?: true;
  /** Set on the first of a chunk, where the reader has one. */
  readonly envelope?: Envelope;
}
