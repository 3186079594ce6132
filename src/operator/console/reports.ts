// What the console's routes answer. Only types, so that the pages can import them.
import type { Balance } from '../../engine/checkpoint.js';
import type { BatchStatus } from '../../job/status.js';
import type { JobSummary, WorkloadReport } from '../reports.js';

/** A job with its newest execution. */
export interface ListedJob extends JobSummary {
  readonly executionId: number;
  readonly serverId: string | null;
  readonly startTime: string | null;
  readonly endTime: string | null;
  /** The first line of what failed it. */
  readonly error: string | null;
}

export interface StepProgress {
  readonly stepName: string;
  readonly startTime: string;
  /** The share of its whole input that is committed, where its readers can tell. */
  readonly fraction: number | null;
  /** Read and committed in this execution. */
  readonly records: number;
}

/** A job that runs or waits. */
export interface ActiveJob extends ListedJob, Pick<WorkloadReport, 'deadline'> {
  readonly suspended: boolean;
  /** Why it, or a partition of it, still waits. */
  readonly waiting: string | null;
  /** Those that run now: several, in a split. */
  readonly steps: readonly StepProgress[];
  /** Of those steps, since each began. */
  readonly recordsPerSecond: number | null;
  /** Also for a job with no deadline. Null when there is nothing to go by. */
  readonly projectedEnd: string | null;
}

export interface JobActivity {
  readonly job: ListedJob;
  /** Null once it has ended. */
  readonly active: ActiveJob | null;
  /** Whether the caller's roles let them stop, restart or purge it. */
  readonly mayControl: boolean;
  /** Of all its executions. */
  readonly rejects: number;
}

export interface FailedJob extends ListedJob {
  readonly restartable: boolean;
}

export interface Overview {
  /** By the server's clock. */
  readonly now: string;
  readonly from: string;
  /** The lists are cut short, and these are not. The ended are those since `from`, without sub-jobs. */
  readonly counts: Readonly<Record<'running' | 'queued' | 'late' | 'failed' | 'stopped' | 'completed', number>>;
  /** Those that are late first, and then the oldest. */
  readonly running: readonly ActiveJob[];
  readonly queued: readonly ActiveJob[];
  /** Running or queued, and past their deadline or projected to miss it. */
  readonly late: readonly ActiveJob[];
  /** Newest first. One that has been restarted or abandoned is not among them. */
  readonly failed: readonly FailedJob[];
}

export interface TimelineRun {
  readonly instanceId: number;
  readonly executionId: number;
  readonly jobName: string;
  readonly batchStatus: BatchStatus;
  readonly startTime: string;
  readonly endTime: string | null;
}

export interface Timeline {
  readonly now: string;
  readonly from: string;
  /** By name. The runs of each are oldest first, and may overlap. */
  readonly lanes: readonly {
    readonly serverId: string;
    readonly name: string;
    readonly runs: readonly TimelineRun[];
  }[];
  /** How many older runs are left out. Those that completed are left out first. */
  readonly omitted: number;
}

export interface FlowTransition {
  readonly kind: 'next' | 'end' | 'fail' | 'stop';
  /** A pattern for the exit status. Null for the way that is taken when no pattern matches. */
  readonly on: string | null;
  /** For `next` a sibling's id, and for `stop` where a restart begins. */
  readonly to: string | null;
  readonly exitStatus: string | null;
}

export interface FlowNode {
  /** Unique in the job. A step's is its `stepName`. */
  readonly id: string;
  readonly kind: 'step' | 'decision' | 'flow' | 'split';
  /** The refs that do its work: a reader, a processor and a writer; a batchlet; a decider. */
  readonly artifacts: readonly string[];
  readonly isPartitioned: boolean;
  readonly transitions: readonly FlowTransition[];
  /** A flow's elements, of which the first is its start; or a split's flows, which run side by side. */
  readonly children: readonly FlowNode[];
}

export interface JobParameter {
  readonly name: string;
  /** As it is written, so it may hold an expression. Null if there is none, or if it is secret. */
  readonly default: string | null;
  /** It is used somewhere with no default. xJCL is refused without it, and elsewhere it is then empty. */
  readonly required: boolean;
  readonly secret: boolean;
}

export interface JobDefinition {
  readonly jobName: string;
  readonly application: string;
  readonly language: 'jsl' | 'xjcl' | 'code';
  /** Laid out anew, without comments and with passwords masked. Null for a job in code. */
  readonly text: string | null;
  /** The first is where the job starts. */
  readonly flow: readonly FlowNode[];
  /** In the order of their first use. */
  readonly parameters: readonly JobParameter[];
  /** Why `flow` and `parameters` are empty or partial, as on a server that lacks the application. */
  readonly unavailable: string | null;
}

export interface PastRun {
  readonly instanceId: number;
  readonly batchStatus: BatchStatus;
  readonly executions: number;
  readonly startTime: string;
  /** Of all its executions, without the time between them. One that runs counts until now. */
  readonly durationMs: number;
  readonly balance: Balance;
}

export interface RunHistory {
  /** This job and those before it of the same name and application, oldest first. */
  readonly items: readonly PastRun[];
  /** Of the earlier ones that completed. */
  readonly medianMs: number | null;
}

export interface LogEntry {
  /** Its place in the log, for `after`, `before` and `from`. */
  readonly cursor: string;
  readonly time: string;
  readonly level: 'info' | 'warn' | 'error';
  /** Null for the runtime's own. */
  readonly logger: string | null;
  /** `load partition2`, or a split's name and a flow's. Null for the job's own thread. */
  readonly thread: string | null;
  /** It may have many lines. */
  readonly text: string;
  /** How many characters of an overlong text are left out. */
  readonly omitted: number;
}

export interface LogPage {
  /** Oldest first, whichever way it was read. */
  readonly items: readonly LogEntry[];
  /** Give it as `before` for what is older. Null at the log's start. */
  readonly older: string | null;
  /** Give it as `after` for what is newer, now or later. */
  readonly newer: string;
  /** Whether the log already goes on after `newer`. */
  readonly hasNewer: boolean;
  /** The execution had ended before this was read, so nothing more will be written. */
  readonly ended: boolean;
}

/** The values that the search's fields have among the newest jobs that the caller may read. */
export interface JobFacets {
  readonly jobNames: readonly string[];
  readonly applications: readonly string[];
  readonly submitters: readonly string[];
}
