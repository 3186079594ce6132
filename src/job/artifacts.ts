import type { ArtifactContext, Properties } from './context.js';
import type { RecordForm } from './record-form.js';
import type { EndStatus, StepExecution } from './status.js';

export type Awaitable<T> = T | PromiseLike<T>;

/** What a method returns when the engine only waits for it. */
type Done = unknown;

/** A record as the input held it. */
export interface RawRecord {
  /** Where it is, in words: `line 12 of in.csv`. */
  readonly position: string;
  readonly raw: string | Uint8Array;
  /** Built-in readers give it. */
  readonly form?: RecordForm;
  /** Reading takes it from its source, as from a queue. A rerun of the step then does not supersede its reject. */
  readonly isConsumed?: boolean;
}

/** What readers and writers share. A checkpoint is JSON, plus `Decimal`, bigint, `Date`, bytes, `Map` and `Set`. */
export interface Restartable<Checkpoint = unknown> {
  /** Gets null on a first run. It is called again, on the same object, after a rollback. */
  open?(checkpoint: Checkpoint | null): Done;
  /** Called just before each commit. A file writer flushes and syncs here. */
  checkpointInfo?(): Awaitable<Checkpoint | null>;
  close?(): Done;
}

export interface ItemReader<Item = unknown, Checkpoint = unknown> extends Restartable<Checkpoint> {
  /** Only null ends the input. */
  readItem(): Awaitable<Item | null>;
  /** Asked before each read but a chunk's first. False commits the chunk, so that no lock is held through a wait. */
  isReady?(): Awaitable<boolean>;
  /** The record behind the latest `readItem`, failed or not, to keep with a reject. Later reads must not change it. */
  lastRecord?(): RawRecord | undefined;
  /**
   * Called before a chunk of `count` records is written. The reader may fetch that many more while the step waits for
   * its commit, provided that all its other methods answer as if it had not.
   */
  readAhead?(count: number): void;
  /** The share of the input read so far, from 0 to 1. */
  progress?(): number | undefined;
}

export interface ItemProcessor<In = unknown, Out = unknown> {
  /** Only null filters the item. */
  processItem(item: In): Awaitable<Out | null>;
}

/** The property that marks the checkpoint of a writer whose partitions' output has yet to be merged. */
export const UNJOINED_PART = 'zbatchPart';

export interface ItemWriter<Item = unknown, Checkpoint = unknown> extends Restartable<Checkpoint> {
  /** A call that throws must leave none of its items behind. SQL on the step's data source is undone for it. */
  writeItems(items: Item[]): Done;
  /** Awaited just before `checkpointInfo`, for a sync that need not block the process. */
  prepareCheckpoint?(): Done;
  /** Stands in for the factory's, where a function wraps a built-in file writer and so hides that one. */
  joinPartitions?(checkpoints: readonly unknown[]): Done;
}

export interface Batchlet {
  /** A string that it returns is the step's exit status. */
  process(): Done;
  stop?(): Done;
}

export interface Decider {
  decide(executions: StepExecution[]): Awaitable<string>;
}

export interface CheckpointAlgorithm {
  /** Seconds. */
  checkpointTimeout?(): Awaitable<number>;
  beginCheckpoint?(): Done;
  isReadyToCheckpoint(): Awaitable<boolean>;
  endCheckpoint?(): Done;
}

export interface JobListener {
  beforeJob?(): Done;
  afterJob?(): Done;
}

/** Every kind of listener that a step can have. An artifact has the methods it needs. */
export interface StepListener<In = unknown, Out = unknown> {
  beforeStep?(): Done;
  afterStep?(): Done;
  beforeChunk?(): Done;
  afterChunk?(): Done;
  onError?(error: unknown): Done;
  beforeRead?(): Done;
  afterRead?(item: In | null): Done;
  onReadError?(error: unknown): Done;
  beforeProcess?(item: In): Done;
  afterProcess?(item: In, result: Out | null): Done;
  onProcessError?(item: In, error: unknown): Done;
  beforeWrite?(items: Out[]): Done;
  afterWrite?(items: Out[]): Done;
  onWriteError?(items: Out[], error: unknown): Done;
  onSkipReadItem?(error: unknown): Done;
  onSkipProcessItem?(item: In, error: unknown): Done;
  onSkipWriteItem?(items: Out[], error: unknown): Done;
  onRetryReadException?(error: unknown): Done;
  onRetryProcessException?(item: In, error: unknown): Done;
  onRetryWriteException?(items: Out[], error: unknown): Done;
}

export interface PartitionPlan {
  readonly partitions: number;
  /** How many run at once. Left out or 0: all of them. */
  readonly threads?: number;
  readonly partitionProperties?: readonly Properties[];
  /** On a restart, drop the old partitions' checkpoints and run all of these. */
  readonly partitionsOverride?: boolean;
}

export interface PartitionMapper {
  /** `stored` is the plan of the run being resumed, or null. Returning it keeps the ranges as they were. */
  mapPartitions(stored: PartitionPlan | null): Awaitable<PartitionPlan>;
}

export interface PartitionCollector {
  collectPartitionData(): unknown;
}

export interface PartitionAnalyzer {
  analyzeCollectorData?(data: unknown): Done;
  analyzeStatus?(batchStatus: EndStatus, exitStatus: string): Done;
}

export interface PartitionReducer {
  beginPartitionedStep?(): Done;
  beforePartitionedStepCompletion?(): Done;
  rollbackPartitionedStep?(): Done;
  afterPartitionedStepCompletion?(status: 'COMMIT' | 'ROLLBACK'): Done;
}

export interface ArtifactFactory<Artifact extends object = object> {
  (context: ArtifactContext): Awaitable<Artifact>;
  /** The name that a job in TypeScript gives it. Built-ins have the one that job files use. */
  readonly ref?: string;
  /**
   * For a writer: runs on the step's own context once all partitions have completed, with each one's last writer
   * checkpoint in order. A crash can make it run again, so it must be repeatable.
   */
  readonly joinPartitions?: (context: ArtifactContext, checkpoints: readonly unknown[]) => Done;
  /** Its only effect is SQL on the step's data source, so a dry run can run it and roll back. */
  readonly sqlOnly?: boolean;
}
