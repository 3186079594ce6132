// Compute Grid's programming model, under its own method names. Every method may be synchronous or asynchronous.

import { gridMessages } from '../../messages/catalogue/grid.js';
import { BatchError } from '../../messages/errors.js';
import type { Awaitable, RawRecord } from '../artifacts.js';
import type { ArtifactContext, Properties } from '../context.js';
import type { ParallelContext } from './parallel.js';

/** What a method returns when the engine only waits for it. */
type Done = unknown;

/** A whole number. Nothing counts as 0. */
// biome-ignore lint/suspicious/noConfusingVoidType: a method with no return statement must fit
export type ReturnCode = number | undefined | void;

/** What `processJobStep` returns. */
export const BatchConstants = {
  STEP_CONTINUE: 'STEP_CONTINUE',
  STEP_CONTINUE_FORCE_CHECKPOINT: 'STEP_CONTINUE_FORCE_CHECKPOINT',
  /** Commits, even if a cancel is pending, and then ends the job as restartable. */
  STEP_CONTINUE_FORCE_CHECKPOINT_BEFORE_PROCESSING_CANCEL: 'STEP_CONTINUE_FORCE_CHECKPOINT_BEFORE_PROCESSING_CANCEL',
  STEP_COMPLETE: 'STEP_COMPLETE',
  STEP_COMPLETE_FORCE_CHECKPOINT: 'STEP_COMPLETE_FORCE_CHECKPOINT',
  /** Commits even if a cancel is pending. */
  STEP_COMPLETE_FORCE_CHECKPOINT_BEFORE_PROCESSING_CANCEL: 'STEP_COMPLETE_FORCE_CHECKPOINT_BEFORE_PROCESSING_CANCEL',
  /** Commits, and ends the job for good. */
  STEP_COMPLETE_EXECUTION_FAILED: 'STEP_COMPLETE_EXECUTION_FAILED',
} as const;

export type StepCode = keyof typeof BatchConstants;

/** A transactional step. */
export interface BatchJobStep {
  setProperties?(properties: Properties): Done;
  /** Once the streams are open: at the start, on a restart, and on each retry. */
  createJobStep?(): Done;
  processJobStep(): Awaitable<StepCode>;
  /** Gives the step's return code. What it writes is kept only if the step has completed. */
  destroyJobStep?(): Awaitable<ReturnCode>;
}

/** A compute-intensive step. */
export interface CIWork {
  setProperties?(properties: Properties): Done;
  run(): Awaitable<ReturnCode>;
  /** Asks `run` to return. */
  release?(): Done;
}

export interface BatchDataStream {
  /** With `IS_JOB_RESTART`. */
  setProperties?(properties: Properties): Done;
  initialize?(logicalName: string, jobStepId: string): Done;
  open?(): Done;
  positionAtInitialCheckpoint?(): Done;
  internalizeCheckpointInformation?(token: string): Done;
  positionAtCurrentCheckpoint?(): Done;
  /** Just before each commit. */
  externalizeCheckpointInformation(): Awaitable<string>;
  /** Just after each commit. */
  intermediateCheckpoint?(): Done;
  close?(): Done;
  /** Ours: sends on what it has held back. It comes before a checkpoint, where an error can still be retried. */
  flush?(): Done;
}

export interface BatchDataInputStream<Item = unknown> extends BatchDataStream {
  /** Only null ends the input. A call that throws has moved past the record. */
  read(): Awaitable<Item | null>;
  fetchHeader?(): unknown;
  /** The input behind the latest `read`, to keep with a reject. */
  lastRecord?(): RawRecord | undefined;
  /** The share of the input read so far, from 0 to 1. */
  progress?(): number | undefined;
}

export interface BatchDataOutputStream<Item = unknown> extends BatchDataStream {
  /** A call that throws leaves nothing of the record behind. Await it. */
  write(record: Item): Done;
  writeHeader?(header: unknown): Done;
}

export interface CheckpointPolicyAlgorithm {
  initialize?(properties: Properties): Done;
  getAlgorithmName?(): string;
  /** Seconds. */
  getRecommendedTimeOutValue?(): Awaitable<number>;
  startCheckpoint?(): Done;
  /** Asked after each `processJobStep`. */
  ShouldCheckpointBeExecuted(): Awaitable<boolean>;
  stopCheckpoint?(): Done;
}

export interface ResultsAlgorithm {
  initialize?(properties: Properties): Done;
  /** Gives the job's new return code. */
  fireResultsAlgorithms(jobId: string, stepName: string, stepCode: number, jobCode: number): Awaitable<number>;
}

/** The class in a job's `<listener>`. */
export interface GridJobListener {
  beforeJob?(): Done;
  beforeStep?(stepName: string): Done;
  /** The return code is null unless the step has completed. */
  afterStep?(stepName: string, returnCode: number | null): Done;
  afterJob?(): Done;
}

export interface RetryListener {
  onError?(error: unknown): Done;
  onRetry?(error: unknown): Done;
}

export interface SkipListener<Item = unknown> {
  onSkippedRead?(error: unknown): Done;
  onSkippedWrite?(record: Item, error: unknown): Done;
}

/** What the classes of one step share. */
export interface JobStepContext {
  getJobID(): string;
  getStepID(): string;
  getJobStepID(): string;
  /** Shared by the steps of one execution, and not saved. */
  getUserData(): unknown;
  setUserData(data: unknown): void;
  /** Whether the step goes on from a checkpoint. */
  readonly isRestart: boolean;
  /** Reached through `parallelJobManagerContext` and `subJobContext`. */
  readonly parallel?: ParallelContext & { readonly scope: 'manager' | 'sub-job' };
  /** From `createJobStep` on. */
  getBatchDataStream<Stream extends BatchDataStream = BatchDataStream>(logicalName: string): Stream;
  /** Listeners are dropped before each `createJobStep`, which is where they are added. */
  addRetryListener(listener: RetryListener): void;
  /** With no name, for every stream. */
  addSkipListener(listener: SkipListener, logicalName?: string): void;
  /** Counts the current call's record as filtered, and not as written. */
  filterRecord(): void;
  /** Makes another of the application's classes, which sees the properties of `owner` and must have `method`. */
  create<Artifact extends object>(
    className: string,
    method: keyof Artifact & string,
    owner: ArtifactContext,
  ): Promise<Artifact>;
}

export function jobStepContext({ grid }: ArtifactContext): JobStepContext {
  if (!grid) throw new BatchError(gridMessages.notInXjcl());
  return grid;
}
