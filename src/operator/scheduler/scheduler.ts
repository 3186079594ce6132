import type { Tables } from '../../repository/schema.js';
import type { BatchService, Submission } from '../batch-service.js';
import { type JobRequest, namedBy, type SourceFinder } from './job-request.js';
import { SavedJobService } from './saved-job-service.js';

/** The scheduler's services, for the caller of one `BatchService`. */
export class Scheduler {
  readonly savedJobs: SavedJobService;
  readonly #tables: Tables;
  readonly #service: BatchService;

  constructor(tables: Tables, service: BatchService) {
    this.#tables = tables;
    this.#service = service;
    this.savedJobs = new SavedJobService(tables, service.caller);
  }

  /** As `BatchService.submitNamed`, for a request that may name a saved job. */
  submit(request: JobRequest, finder: SourceFinder, given: Omit<Submission, 'source'>) {
    return this.#service.submitNamed({ ...given, ...namedBy(this.#tables, request, finder) });
  }
}
