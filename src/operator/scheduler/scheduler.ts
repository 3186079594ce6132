import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import { type UsageQuery, type UsageTotal, usageTotals } from '../../repository/scheduler/usage.js';
import type { Tables } from '../../repository/schema.js';
import { reachOf } from '../access.js';
import type { BatchService, Submission } from '../batch-service.js';
import { JobSecurityException } from '../errors.js';
import type { Launcher } from '../launcher.js';
import { PacingService } from '../workload/pacing-service.js';
import { JobClassService } from './job-class-service.js';
import { type JobRequest, namedBy, type SourceFinder } from './job-request.js';
import { SavedJobService } from './saved-job-service.js';
import { ScheduleService } from './schedule-service.js';

/** The scheduler's services, for the caller of one `BatchService`. */
export class Scheduler {
  readonly savedJobs: SavedJobService;
  readonly schedules: ScheduleService;
  readonly jobClasses: JobClassService;
  readonly pacing: PacingService;
  readonly #tables: Tables;
  readonly #service: BatchService;

  constructor(tables: Tables, launcher: Launcher, service: BatchService) {
    this.#tables = tables;
    this.#service = service;
    this.savedJobs = new SavedJobService(tables, service.caller);
    this.schedules = new ScheduleService(tables, launcher, service.caller);
    this.pacing = new PacingService(tables, service.caller);
    this.jobClasses = new JobClassService(tables, service.caller);
  }

  /** As `BatchService.submitNamed`, for a request that may name a saved job. */
  submit(request: JobRequest, finder: SourceFinder, given: Omit<Submission, 'source'>) {
    return this.#service.submitNamed({ ...given, ...namedBy(this.#tables, request, finder) });
  }

  /** A submitter sees only their own. Usage outlives a job and its groups, so the group roles see none. */
  async usage(query: Partial<UsageQuery>): Promise<UsageTotal[]> {
    const { caller } = this.#service;
    const reach = reachOf(caller, 'read');
    const submitter = reach === 'all' ? query.submitter : reach.submitter;
    if (reach !== 'all' && (submitter === undefined || submitter !== (query.submitter ?? submitter)))
      throw new JobSecurityException(schedulerMessages.notThisUsage(caller.name));
    return usageTotals(this.#tables, { ...query, submitter, by: query.by ?? ['submitter', 'accounting'] });
  }
}
