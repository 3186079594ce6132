import { isRunning } from '../../job/status.js';
import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import { BatchError } from '../../messages/errors.js';
import { countRejects, namesInUse } from '../../repository/console/job-figures.js';
import { blocksBetween, type Direction, type NumberedBlock } from '../../repository/console/log-window.js';
import { lastLogBlockId } from '../../repository/job-logs.js';
import type { Tables } from '../../repository/schema.js';
import { maySubmit } from '../access.js';
import type { BatchService } from '../batch-service.js';
import { JobSecurityException } from '../errors.js';
import type { Launcher } from '../launcher.js';
import { loadJob } from '../load-job.js';
import { type JobRequest, namedBy, type SourceFinder } from '../scheduler/job-request.js';
import { activeJobReporter } from './active-jobs.js';
import { describeElsewhere, describeLoaded, describeText } from './describe-job.js';
import { listedJob } from './listed-job.js';
import { overviewOf, type Period, timelineOf } from './overview.js';
import type { JobActivity, JobDefinition, JobFacets, Overview, RunHistory, Timeline } from './reports.js';
import { historyOf } from './run-history.js';

/** Suggestions come from this many of the newest jobs. */
const FACET_JOBS = 10_000;

/** An execution's log, as far as it had been written when this was made. */
export interface LogSoFar {
  readonly hasEnded: boolean;
  /** 0 for an empty log. */
  readonly lastId: number;
  blocksFrom(id: number, direction: Direction): AsyncIterable<NumberedBlock>;
}

/** What the console's pages read, for the caller of one `BatchService`. */
export class ConsoleService {
  readonly #tables: Tables;
  readonly #launcher: Launcher;
  readonly #service: BatchService;

  constructor(tables: Tables, launcher: Launcher, service: BatchService) {
    this.#tables = tables;
    this.#launcher = launcher;
    this.#service = service;
  }

  overview(period: Period): Promise<Overview> {
    return overviewOf(this.#tables, this.#launcher, this.#service, period);
  }

  timeline(period: Period): Promise<Timeline> {
    return timelineOf(this.#tables, this.#service, period);
  }

  history(instanceId: number, limit: number): Promise<RunHistory> {
    return historyOf(this.#tables, this.#service, instanceId, limit);
  }

  /** Each sub-job has a name of its own, so theirs are left out. */
  async facets(): Promise<JobFacets> {
    this.#service.requireRole();
    const jobs = await namesInUse(this.#tables, this.#service.within({ topInstanceId: null }, 'read'), FACET_JOBS);
    const valuesOf = (field: keyof (typeof jobs)[number]) =>
      [...new Set(jobs.map((job) => job[field]))].filter((value) => value !== '').sort();
    return { jobNames: valuesOf('jobName'), applications: valuesOf('application'), submitters: valuesOf('submitter') };
  }

  async activity(instanceId: number): Promise<JobActivity> {
    const service = this.#service;
    const job = { instance: await service.instance(instanceId), newest: await service.newestExecution(instanceId) };
    const report = activeJobReporter(this.#tables, this.#launcher, service, new Date());
    return {
      job: listedJob(job),
      active: isRunning(job.newest.batchStatus) ? await report(job) : null,
      mayControl: await service.may('control', instanceId),
      rejects: await countRejects(this.#tables, instanceId),
    };
  }

  /** Job XML is as the newest execution read it. A job in code is not stored, and so is as a restart would find it. */
  async definitionOf(instanceId: number): Promise<JobDefinition> {
    const { source } = await this.#service.instance(instanceId);
    const { jobParameters } = await this.#service.newestExecution(instanceId);
    if (source.jobXml !== null) return describeText(source, this.#launcher, jobParameters);
    if (source.appFolder === '') return describeElsewhere(this.#tables, source);
    try {
      const current = this.#launcher.currentSource?.(source) ?? source;
      return describeLoaded(await loadJob(current, this.#launcher), this.#launcher, jobParameters);
    } catch (error) {
      if (!(error instanceof BatchError)) throw error;
      return describeElsewhere(this.#tables, source, error.text);
    }
  }

  /** Of the job that this request would submit. */
  async definitionFor(request: JobRequest, finder: SourceFinder): Promise<JobDefinition> {
    const { caller } = this.#service;
    if (!maySubmit(caller))
      throw new JobSecurityException(
        schedulerMessages.submittersOnly(caller.name, 'read the jobs that can be submitted'),
      );
    const source = await namedBy(this.#tables, request, finder).findSource();
    if (source.appFolder !== '') return describeLoaded(await loadJob(source, this.#launcher), this.#launcher);
    return source.jobXml === null ? describeElsewhere(this.#tables, source) : describeText(source, this.#launcher);
  }

  async log(executionId: number): Promise<LogSoFar> {
    // Read first, since a log is whole before its execution ends.
    const { batchStatus } = await this.#service.execution(executionId);
    const lastId = await lastLogBlockId(this.#tables, executionId);
    return {
      hasEnded: !isRunning(batchStatus),
      lastId,
      blocksFrom: (id, direction) =>
        blocksBetween(this.#tables, executionId, direction === 'newer' ? [id, lastId] : [0, id], direction),
    };
  }
}
