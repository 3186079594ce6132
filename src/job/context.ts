import type { Message } from '../messages/message.js';
import type { DataSetSite } from './data-sets.js';
import type { DataSource } from './data-source.js';
import type { JobStepContext } from './grid/programming-model.js';
import type { QueueSite } from './queues.js';
import type { CallHosted } from './services.js';
import type { BatchStatus, Metrics } from './status.js';

/** A property that is missing, or empty after substitution, is left out. */
export type Properties = Readonly<Record<string, string>>;

/** A run of text in a substituted value, and where it came from. Only `definition` text was written in the job. */
export interface Segment {
  readonly text: string;
  readonly origin: 'definition' | 'jobParameters' | 'systemProperties' | 'partitionPlan';
  /** The name that was looked up, unless the origin is `definition`. */
  readonly name?: string;
  /** Set on a server for text that came with the request: as a parameter, or because the whole job did. */
  readonly supplied?: 'parameter' | 'job';
}

export interface ArtifactProperties {
  readonly properties: Properties;
  /** Each property's value in pieces, so that SQL and commands can treat a parameter as data. Empty pieces are kept. */
  readonly segments: Readonly<Record<string, readonly Segment[]>>;
}

export interface JobContext {
  readonly jobName: string;
  readonly instanceId: number;
  readonly executionId: number;
  /** When the instance was created. It is the same in every restart. */
  readonly createTime: Date;
  readonly properties: Properties;
  readonly batchStatus: BatchStatus;
  exitStatus: string | null;
  transientUserData: unknown;
}

export interface PartitionInfo {
  /** From 0. */
  readonly index: number;
  readonly count: number;
  readonly plan: Properties;
}

export interface StepContext {
  readonly stepName: string;
  readonly stepExecutionId: number;
  readonly properties: Properties;
  /** In `close` and `afterStep`, how the step is about to end. STARTED in a `close` that precedes a retry. */
  readonly batchStatus: BatchStatus;
  /** Committed work only. */
  readonly metrics: Readonly<Metrics>;
  /** The error that failed the step, as it was thrown. */
  readonly exception: unknown;
  /** Set inside a partition. */
  readonly partition: PartitionInfo | undefined;
  /** The chunk's reader, for a mapper that splits its input. */
  readonly reader: (ArtifactProperties & { readonly ref: string }) | undefined;
  /** True when a process of an earlier execution is not proven dead, so that it may still hold output files open. */
  readonly earlierOwnerMayBeAlive: boolean;
  exitStatus: string | null;
  /** Saved with every checkpoint. A rollback puts it back to what was saved. */
  persistentUserData: unknown;
  transientUserData: unknown;
  /** Has `release` run after `afterStep`, however the step ends. An error from it fails the step. */
  onEnd(release: () => unknown): void;
  /**
   * Has `action` run when the open chunk has committed. A rollback drops it, and so does a crash: keep what it needs
   * in the checkpoint. If the last chunk had one, an empty chunk follows, whose checkpoint can be without that.
   */
  afterCommit(action: () => unknown): void;
}

export interface Logger {
  info(text: string): void;
  warn(text: string): void;
  error(text: string): void;
}

export interface DataSourceOptions {
  /** `false` gives a connection outside the step's transaction, for reading without taking its locks. */
  readonly transactional?: boolean;
}

export interface ArtifactContext extends ArtifactProperties {
  readonly job: JobContext;
  /** Job listeners and deciders run outside any step, and get an error if they use this. */
  readonly step: StepContext;
  /** Set in a step from xJCL. */
  readonly grid?: JobStepContext;
  readonly log: Logger;
  /** Aborted when the job is asked to stop. */
  readonly signal: AbortSignal;
  /** A configured name or a URL. With neither, the step's own data source. */
  dataSource(name?: string, options?: DataSourceOptions): DataSource;
  /** The absolute path of a data file. A relative one starts at the folder that the job was first run from. */
  dataPath(path: string): string;
  /** The absolute path of a file that belongs to the application, such as a copybook: looked for there first. */
  resourcePath(path: string): string;
  /** For the built-in streams. Absent outside a job instance. */
  readonly dataSets?: DataSetSite;
  readonly queues?: QueueSite;
  /** For `waitForFile`: raises the alert, which is open until the step ends. Absent outside a job instance. */
  alertLateFile?(message: Message): Promise<void>;
  /** Calls a service that a native program hosts. It is outside the step's transaction, so a restart can repeat it. */
  readonly callHosted: CallHosted;
}

/** The context for an artifact that another one wraps. The given values are trusted as if written in the job. */
export function withProperties(context: ArtifactContext, properties: Properties): ArtifactContext {
  const segments = Object.fromEntries(
    Object.entries(properties).map(([name, text]) => {
      const from = [name, ...Object.keys(context.properties)].find((own) => context.properties[own] === text);
      const passedOn = from === undefined ? undefined : context.segments[from];
      return [name, passedOn ?? [{ text, origin: 'definition' } as const]];
    }),
  );
  return { ...context, properties, segments };
}

export const SILENT: Logger = { info() {}, warn() {}, error() {} };
