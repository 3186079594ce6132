import type { ControlRequest } from '../engine/execution-control.js';
import type { KnownNames } from '../job/check-refs.js';
import type { Properties } from '../job/context.js';
import type { Diagnostic } from '../job/diagnostic.js';
import type { SubscriberTerms } from '../job/events.js';
import type { Job } from '../job/model.js';
import type { XjclDocument } from '../job/xjcl/read-xjcl.js';
import type { Message } from '../messages/message.js';
import type { Capabilities } from '../repository/dispatch/executors.js';
import type { ExecutionIds } from '../repository/executions.js';
import type { JobSource } from '../repository/instances.js';
import type { LeaseTerms } from '../repository/leases.js';

/** A job written in TypeScript, as far as it can leave its servant. */
export interface JobInCode {
  readonly model: Job;
  /** What it names inline. */
  readonly names: KnownNames;
}

/** What a servant found in an application. */
export interface ApplicationInfo extends KnownNames {
  readonly jobs: Readonly<Record<string, JobInCode>>;
  readonly subscribers: Readonly<Record<string, SubscriberTerms>>;
  /** The job of the module that was asked about. */
  readonly moduleJob?: JobInCode;
}

/** A job that has passed its checks. */
export interface LoadedJob {
  readonly model: Job;
  readonly source: JobSource;
  readonly warnings: readonly Diagnostic[];
  /** Set for xJCL. */
  readonly xjcl?: XjclDocument;
}

/** What a job will see and may reach where it runs. */
export interface Surroundings {
  readonly systemProperties: Properties;
  /** Throws for a path that a request may not lead to. */
  checkDataPath?(path: string): void;
}

/** Whatever runs the executions that the operator creates. */
export interface Launcher {
  /** Patterns for the names of parameters that the site keeps secret. */
  readonly secretParameters: readonly string[];
  /** How often a job that does not say may restart by itself after losing its executor. */
  readonly autoRestartLimit: number;
  /** A server's. Without them, as under `zbatch run`, what a job requires is not checked. */
  readonly capabilities?: Capabilities;
  surroundings?(source: JobSource): Surroundings;
  /** Set if the execution is here, and waits for a slot. */
  whyWaiting?(executionId: number): Message | undefined;
  /** For a new execution. */
  leaseTerms(): LeaseTerms;
  /** Where a restart finds the job now, if applications have versions. */
  currentSource?(earlier: JobSource): JobSource;
  inspect(appFolder: string, jobModule?: string): Promise<ApplicationInfo>;
  /** Returns at once, and the job runs on. */
  launch(ids: ExecutionIds, job: LoadedJob): void;
  /** Undefined unless the execution runs here. It resolves when the end is in the repository. */
  endOf(executionId: number): Promise<void> | undefined;
  /** Passes a request on at once if the execution runs here. Other owners find it in the repository. */
  notify(executionId: number, request: ControlRequest): void;
}

/** Where a dispatcher sends executions instead. */
export interface JobQueue {
  readonly name: string;
  /** Says that there is new work in the repository to send messages for. */
  prompt(): void;
}
