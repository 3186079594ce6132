// All that the engine needs from the world.

import type { JobDefinition } from '../job/application.js';
import type { PartitionPlan } from '../job/artifacts.js';
import type { ArtifactContext, Logger, PartitionInfo, Properties } from '../job/context.js';
import type { Step } from '../job/model.js';
import type { EndStatus, StepExecution } from '../job/status.js';
import { BatchError } from '../messages/errors.js';
import type { Message } from '../messages/message.js';
import type { Checkpoint, Counts, Reject } from './checkpoint.js';
import type { Confinement } from './confinement.js';
import type { ExecutionControl } from './execution-control.js';
import type { Failure, Redact } from './failure.js';
import type { SubJobs, TopJob } from './grid/parallel/sub-jobs.js';
import type { StandingOverride } from './overrides.js';
import type { SensitiveFields } from './sensitive/sensitive-fields.js';
import type { Snapshot } from './state-codec.js';
import type { StepThread } from './step-thread.js';

export interface ExecutionInfo {
  readonly instanceId: number;
  readonly executionId: number;
  /** Of the instance, in milliseconds. */
  readonly createTime: number;
  readonly parameters: Properties;
  /** The element that the last execution's `<stop restart>` named. */
  readonly restartAt: string | null;
  readonly earlierOwnerMayBeAlive: boolean;
  /** Of this and earlier executions, newest first. */
  readonly overrides?: readonly StandingOverride[];
}

/** The partition number of a step's own thread. */
export const TOP_LEVEL = -1;

/** A thread is a step, or one partition of it. */
export interface ThreadKey {
  readonly stepName: string;
  readonly partition: number;
}

/** What the instance remembers of a thread. */
export interface ThreadHistory {
  readonly latest: StepExecution;
  /** The job execution in which it last started. */
  readonly executionId: number;
  readonly counts: Counts;
  readonly startCount: number;
  /** Rises with each rerun from scratch. */
  readonly generation: number;
  /** The identity of the data source: empty for none, null until it is recorded. */
  readonly dataSource: string | null;
  /** The repository's copy, which can lag until the thread has completed. */
  readonly checkpoint: Checkpoint | null;
  readonly plan: PartitionPlan | null;
}

export interface ThreadStart {
  readonly generation: number;
  readonly partitioned: boolean;
  /** For a partition: the step's execution. */
  readonly parentId: number | null;
}

export interface ThreadEnd {
  readonly batchStatus: EndStatus;
  readonly exitStatus: string;
  readonly counts: Counts;
  readonly failure: Failure | null;
}

/** The repository, as one job execution sees it. Every write fails once that execution has been given up for dead. */
export interface ThreadStore {
  find(key: ThreadKey): Promise<ThreadHistory | undefined>;
  /** Returns the new step execution's id. A new generation starts with no checkpoint, data source or plan. */
  start(key: ThreadKey, start: ThreadStart): Promise<number>;
  end(stepExecutionId: number, end: ThreadEnd): Promise<void>;
  /** `afresh` forgets the step's partitions. Returns the generation in which they run. */
  savePlan(stepName: string, plan: PartitionPlan, afresh: boolean): Promise<number>;
  /** Says whether the instance may be restarted, should this execution end now. */
  setRestartable(restartable: boolean): Promise<void>;
  /** Says that a thread waits at a checkpoint for a resume, or no longer does. */
  setSuspended(stepExecutionId: number, suspended: boolean): Promise<void>;
}

/** The thread can commit nothing more: it has been fenced out, or cannot know what it has committed. No retry helps. */
export class CheckpointError extends BatchError {}

/** A thread's transaction, and the place where its checkpoint commits with it. */
export interface ThreadStorage extends Pick<ArtifactContext, 'dataSource'> {
  /** Empty with no data source. */
  readonly identity: string;
  /** Whether statements have run since the last commit or rollback. */
  readonly hasWork: boolean;
  /** When the open transaction, or else the last, could first take locks, by `performance.now()`. */
  readonly lockedAt?: number;
  /** Brings the repository up to what an earlier execution really committed. */
  repair(generation: number): Promise<void>;
  /** Removes a completed thread's checkpoint row, if a crash left it behind. Never fails. */
  sweep?(generation: number): Promise<void>;
  /** Shuts out every earlier owner, records the data source, and only then reads the checkpoint. */
  claim(generation: number, stepExecutionId: number): Promise<Checkpoint | null>;
  /** Returns only if the commit took effect. After an error that it throws, the transaction is rolled back. */
  commit(checkpoint: Checkpoint, rejects: readonly Reject[]): Promise<void>;
  /** The statements of `write` may travel with the commit, which then throws their error. */
  writeBeforeCommit?(write: () => unknown): Promise<void>;
  rollback(): Promise<void>;
  /** Marks the start of a call whose statements `undoCall` may take back. Free unless a statement follows. */
  markCall(): void;
  undoCall(): Promise<void>;
  /** Waits until the repository has every commit. */
  settle(): Promise<void>;
  /** `recorded` says that the repository knows the thread as completed, so that its checkpoint row can go. */
  close(recorded: boolean): Promise<void>;
}

export interface Storage extends Pick<ArtifactContext, 'dataSource'> {
  forThread(key: ThreadKey, dataSource: string | undefined): ThreadStorage;
}

export interface PartitionWork {
  readonly kind: 'partition';
  readonly stepName: string;
  readonly stepExecutionId: number;
  readonly generation: number;
  readonly partition: PartitionInfo;
}

export interface FlowWork {
  readonly kind: 'flow';
  readonly splitName: string;
  readonly flowName: string;
}

/** What one servant runs at a time. */
export type Work = { readonly kind: 'job' } | FlowWork | PartitionWork;

export interface Outcome {
  readonly batchStatus: EndStatus;
  /** For a flow, only what `end`, `fail` or `stop` set. */
  readonly exitStatus?: string;
  readonly failure?: Failure;
  readonly restartAt?: string;
  /** For a flow that ran to its end without ending the job: the steps that a decider after the split receives. */
  readonly lastSteps?: readonly string[];
}

export interface Dispatcher {
  /** The most that can run at once. */
  readonly concurrency: number;
  /** Runs work beside the caller. If its process dies, the outcome is FAILED. */
  run(work: FlowWork | PartitionWork, onCollected?: (data: Snapshot) => void): Promise<Outcome>;
}

export interface Progress extends ThreadKey {
  readonly partitions: number;
  /** Read by this execution, committed or not. */
  readonly records: number;
  readonly fraction: number | null;
}

/** Whoever started this work. */
export interface Supervisor {
  /** The work is to be killed if `timeoutMs` pass with no call to this or `progress`. Null ends the watch. */
  watch(timeoutMs: number | null): void;
  /** Waits for something that is no stall, however long it takes. */
  unwatched(wait: () => Promise<void>): Promise<void>;
  progress(progress: Progress): void;
  collected(data: Snapshot): void;
  /** Sees each error that fails a step or the job, as it was thrown. */
  failed?(error: unknown): void;
}

export interface Runtime
  extends Pick<ArtifactContext, 'dataPath' | 'resourcePath' | 'dataSets' | 'queues' | 'callHosted'> {
  alertLateFile?(stepName: string, message: Message): Promise<void>;
  /** Throws to fail the job before the step has begun. */
  beforeStep?(step: Step): Promise<void>;
  /** Sees each step and partition begin. What it gives is called once the end is recorded. */
  observe?(thread: StepThread): () => void;
  /** With the application's and the built-in artifacts merged in. */
  readonly definition: JobDefinition;
  readonly execution: ExecutionInfo;
  readonly systemProperties: Properties;
  readonly threads: ThreadStore;
  readonly storage: Storage;
  readonly dispatcher: Dispatcher;
  readonly subJobs: SubJobs;
  /** Set in a sub-job. */
  readonly topJob?: TopJob;
  readonly supervisor: Supervisor;
  readonly control: ExecutionControl;
  /** For text that is stored to be shown. */
  readonly redact: Redact;
  /** As `redact`, but leaves sensitive fields as they are. */
  readonly redactSecrets: Redact;
  /** Set in a job that declares such fields. */
  readonly sensitive?: SensitiveFields;
  /** Set on a server. */
  readonly confinement?: Confinement;
  /** With no name, the runtime's own. */
  logger(name?: string): Logger;
}
