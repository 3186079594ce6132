import type { ExecutionReport, JobDefinition, JobReport } from '../../api/types.js';
import type { Resource } from '../../api/use-resource.js';

/** What every part of a job's page is given. */
export interface JobView {
  readonly job: JobReport;
  /** The one on show: the newest, unless the address names another. */
  readonly execution: ExecutionReport;
  readonly definition: Resource<JobDefinition>;
  readonly rejectCount: number;
  /** For links that stay with that execution. */
  readonly pin: { readonly execution: number | undefined };
}

/** Newest first. */
export const executionsOf = (job: JobReport): ExecutionReport[] => [job, ...job.earlierExecutions];
