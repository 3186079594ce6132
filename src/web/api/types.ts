// What the API answers, as the server declares it.
export type { Balance } from '../../engine/checkpoint.js';
export type { BatchStatus } from '../../job/status.js';
export type { AlertReport } from '../../operator/alerts/alert-report.js';
export type * from '../../operator/console/reports.js';
export type { SessionReport } from '../../operator/console/session-report.js';
export type { Changes } from '../../operator/fingerprint.js';
export type { SubJobReport } from '../../operator/parallel/sub-job-reports.js';
export type { ExecutionReport, JobReport, RejectReport, StepReport } from '../../operator/reports.js';
export type { JobClassReport } from '../../operator/scheduler/job-class-service.js';
export type { SavedJobReport, SavedJobSummary } from '../../operator/scheduler/saved-job-service.js';
export type { ScheduleReport } from '../../operator/scheduler/schedule-report.js';
export type { ExecutorReport } from '../../operator/topology-service.js';
export type { LimitName } from '../../repository/scheduler/job-classes.js';
export type { UsageTotal } from '../../repository/scheduler/usage.js';

export interface Items<Item> {
  readonly items: readonly Item[];
}

export interface Application {
  readonly name: string;
  readonly jobs: readonly string[];
}
