import type { JobClassService } from '../../operator/scheduler/job-class-service.js';
import type { JobRequest } from '../../operator/scheduler/job-request.js';
import type { SavedJobService } from '../../operator/scheduler/saved-job-service.js';
import type { ScheduleReport } from '../../operator/scheduler/schedule-report.js';
import type { ScheduleChange, ScheduleService } from '../../operator/scheduler/schedule-service.js';
import type { Scheduler } from '../../operator/scheduler/scheduler.js';
import type { PacingService } from '../../operator/workload/pacing-service.js';

/** The scheduler's services, on a repository or through a server. */
export interface SchedulerClient extends Pick<Scheduler, 'usage'> {
  /** `job` is a file of job XML, or the name of a job in the application. */
  requestFor(job: string, application: string | undefined): Promise<JobRequest>;
  readonly savedJobs: Pick<SavedJobService, 'list' | 'find' | 'save' | 'remove'>;
  readonly jobClasses: Pick<JobClassService, 'list' | 'set' | 'remove'>;
  readonly pacing: Pick<PacingService, 'list' | 'set' | 'remove'>;
  readonly schedules: Pick<ScheduleService, 'list' | 'find' | 'remove'> &
    Record<'add' | 'change', (name: string, given: ScheduleChange) => Promise<ScheduleReport>>;
}
