import type { ControlRequest } from '../engine/execution-control.js';
import type { OverrideRequest } from '../engine/overrides.js';
import type { Progress } from '../engine/runtime.js';
import type { Properties } from '../job/context.js';
import type { AlertService } from '../operator/alerts/alert-service.js';
import type { RejectChoice } from '../operator/rejects/reject-desk.js';
import type { JobReport, JobSummary, RejectReport } from '../operator/reports.js';
import type { TopologyService } from '../operator/topology-service.js';
import type { AuditEntry } from '../repository/audit-trail.js';
import type { ExecutionIds } from '../repository/executions.js';
import type { InstanceFilter, Page } from '../repository/search-instances.js';
import type { LogRecord } from '../servant/protocol.js';
import type { SchedulerClient } from './scheduler/scheduler-client.js';

export interface ClientParameters {
  readonly parameters: Properties;
  readonly secretNames: readonly string[];
  /** A second start with this key starts nothing, and gives the first one's ids. */
  readonly idempotencyKey?: string | undefined;
  /** The job is the name of a saved job. */
  readonly isSaved?: boolean;
  readonly startAt?: Date;
  /** An administrator's reason. */
  readonly allowDuplicate?: string;
}

export interface Submitted extends ExecutionIds {
  /** An earlier start with the same key made the job. */
  readonly replayed: boolean;
}

export interface AuditReport extends AuditEntry {
  readonly time: string;
}

/** In a watcher's `progress`, stands for the step that began last. */
export const LATEST_STEP = '';

export interface JobWatcher {
  log(record: LogRecord): void;
  progress(progress: Progress): void;
}

export type TopologyClient = Pick<
  TopologyService,
  'executors' | 'drain' | 'takeOver' | 'subscriptions' | 'unsubscribe'
>;

/** What the commands need, wherever the jobs run. */
export interface JobClient {
  /** `job` is a file, or the name of a job in the application. */
  start(job: string, application: string | undefined, given: ClientParameters): Promise<Submitted>;
  /** Keeps the earlier parameters that these do not replace. */
  restart(instanceId: number, given: ClientParameters, override?: OverrideRequest): Promise<ExecutionIds>;
  /** Resolves when the execution has ended. */
  follow(started: ExecutionIds, watcher?: JobWatcher): Promise<JobReport>;
  control(
    instanceId: number,
    request: ControlRequest,
    suspension?: { readonly seconds?: number },
  ): Promise<ExecutionIds>;
  /** For a second Ctrl-C: ends the execution as fast as can be. */
  interrupt(started: ExecutionIds): Promise<void>;
  abandon(instanceId: number): Promise<void>;
  purge(instanceId: number): Promise<void>;
  report(instanceId: number): Promise<JobReport>;
  list(filter: InstanceFilter, page: Page): Promise<JobSummary[]>;
  log(executionId: number, follow: boolean): AsyncIterable<string>;
  rejects(instanceId: number, choice?: RejectChoice): AsyncIterable<RejectReport>;
  rejectFile(instanceId: number, choice: RejectChoice): AsyncIterable<Uint8Array>;
  /** Newest first. */
  audit(page: Page): Promise<AuditReport[]>;
  alerts(): Promise<Pick<AlertService, 'list' | 'close'>>;
  topology(): Promise<TopologyClient>;
  scheduler(): Promise<SchedulerClient>;
  close(): Promise<void>;
}
