// Orders reach a servant over Node's IPC channel. Reports go back as lines of JSON on a blocking descriptor, so
// that none is lost when the servant is killed, and a job that logs faster than its controller can save must wait.

import type { ControlRequest, Pace } from '../engine/execution-control.js';
import type { Failure } from '../engine/failure.js';
import type { SubJobs } from '../engine/grid/parallel/sub-jobs.js';
import type { ExecutionInfo, FlowWork, Outcome, PartitionWork, Progress, Work } from '../engine/runtime.js';
import type { Snapshot } from '../engine/state-codec.js';
import type { Properties } from '../job/context.js';
import type { Dialect } from '../job/data-source.js';
import type { BatchEvent } from '../job/events.js';
import type { Job } from '../job/model.js';
import type { QueueSite } from '../job/queues.js';
import type { ServiceContext } from '../job/services.js';
import type { Message } from '../messages/message.js';
import type { ApplicationInfo } from '../operator/launcher.js';
import type { JobSource } from '../repository/instances.js';
import type { StepSettings } from '../zos/smf/batch-record.js';
import type { Qualifiers } from '../zos/system.js';

export const REPORT_FD = 4;

export interface RunOptions {
  /** URLs by name. They win over the application's own. An empty one may not be used. */
  readonly dataSources: Readonly<Record<string, string>>;
  readonly systemProperties: Properties;
  /** On a server: the folders and data sets that text from a request can lead to. */
  readonly confinement?: { readonly folders: readonly string[]; readonly dataSets?: readonly string[] };
  /** On a server: the application's queue manager, and the queues that a request can lead to. */
  readonly queues?: Pick<QueueSite, 'connection' | 'granted'>;
  /** The most partitions of a step, or flows of a split, that run at once. */
  readonly maxPartitions?: number;
  /** Run partitions and flows in the job's own process. */
  readonly inProcess?: boolean;
  readonly dryRun?: { readonly limit: number };
}

/** What all the work of one execution shares. */
export interface Assignment {
  readonly repositoryUrl: string;
  readonly instanceUuid: string;
  readonly execution: ExecutionInfo;
  /** The values of the secret parameters. */
  readonly secrets: readonly string[];
  readonly model: Job;
  readonly source: JobSource;
  readonly options: RunOptions;
  /** Set if its servants join WLM work units. */
  readonly workUnit?: Qualifiers;
  /** Its steps and partitions get SMF records. */
  readonly reportsThreads?: boolean;
}

export interface StartedThread extends StepSettings {
  readonly instanceId: number;
  /** For a partition, its step's. */
  readonly stepExecutionId: number;
  readonly threadId: number;
  readonly partition: number;
  readonly cpuBeforeMicros: number;
}

export interface LogRecord {
  readonly level: 'info' | 'warn' | 'error';
  /** An artifact's ref, `stdout` or `stderr`. Absent for the runtime's own lines. */
  readonly logger?: string;
  readonly text: string;
}

/** One attempt of a subscriber at one event. */
export interface EventOrder {
  readonly appFolder: string;
  readonly workFolder: string;
  readonly subscriber: string;
  readonly systemProperties: Properties;
  readonly event: Omit<BatchEvent, 'time'> & { readonly time: number };
  readonly attempt: number;
}

export interface SubJobsCall {
  readonly call: number;
  readonly method: keyof SubJobs;
  readonly given: readonly unknown[];
}

export interface SubJobsAnswer {
  readonly call: number;
  readonly result?: unknown;
  readonly refusal?: Message;
}

/** One call of an application's service. Here and below, bytes are in base64. */
export interface ServiceOrder {
  readonly appFolder: string;
  readonly workFolder: string;
  readonly service: string;
  readonly request: string;
  readonly context: Omit<ServiceContext, 'log'>;
}

/** With `hint` there is no such service. */
export type ServiceResult = { readonly response: string } | { readonly failure: Failure } | { readonly hint: string };

export interface HostedCall {
  readonly name: string;
  readonly request: string;
  readonly timeoutMs: number;
}

export type HostedAnswer = { readonly response: string } | { readonly fault: Message };

export type Order =
  | ({ readonly type: 'serve' } & ServiceOrder)
  | { readonly type: 'host-answered'; readonly id: number; readonly answer: HostedAnswer }
  | ({ readonly type: 'sub-jobs' } & SubJobsAnswer)
  | ({ readonly type: 'event' } & EventOrder)
  | {
      readonly type: 'inspect';
      readonly appFolder: string;
      readonly jobModule?: string;
      readonly repositoryDialect?: Dialect;
    }
  | {
      readonly type: 'run';
      readonly assignment: Assignment;
      readonly work: Work;
      readonly requests: ControlRequest[];
      readonly pace?: Pace;
    }
  | { readonly type: 'pace'; readonly pace?: Pace }
  | { readonly type: 'control'; readonly request: ControlRequest }
  | { readonly type: 'child-collected'; readonly child: number; readonly data: Snapshot }
  | { readonly type: 'child-ended'; readonly child: number; readonly outcome: Outcome };

export type Report =
  | ({ readonly type: 'sub-jobs' } & SubJobsCall)
  | { readonly type: 'inspected'; readonly application: ApplicationInfo }
  | { readonly type: 'refused'; readonly reason: Message }
  | { readonly type: 'log'; readonly record: LogRecord }
  | { readonly type: 'watch'; readonly timeoutMs: number | null }
  | { readonly type: 'progress'; readonly progress: Progress }
  | { readonly type: 'collected'; readonly data: Snapshot }
  | { readonly type: 'dispatch'; readonly child: number; readonly work: FlowWork | PartitionWork }
  | { readonly type: 'ended'; readonly outcome: Outcome; readonly hasLeftovers: boolean; readonly cpuMicros: number }
  | { readonly type: 'served'; readonly result: ServiceResult }
  | { readonly type: 'call-hosted'; readonly id: number; readonly call: HostedCall }
  | { readonly type: 'thread-started'; readonly thread: StartedThread }
  | { readonly type: 'thread-ended'; readonly threadId: number; readonly cpuMicros: number }
  | { readonly type: 'handling' }
  | { readonly type: 'handled'; readonly failure?: Failure }
  | { readonly type: 'crashed'; readonly failure: Failure };
