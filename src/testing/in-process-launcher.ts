import { type ControlRequest, ExecutionControl } from '../engine/execution-control.js';
import { describeFailure } from '../engine/failure.js';
import type { Outcome } from '../engine/runtime.js';
import type { Application, JobDefinition } from '../job/application.js';
import { formatDiagnostic } from '../job/diagnostic.js';
import { hidePasswords } from '../messages/hide-passwords.js';
import type { ApplicationInfo, Launcher, LoadedJob, Surroundings } from '../operator/launcher.js';
import { SubJobDesk } from '../operator/parallel/sub-job-desk.js';
import { identify } from '../operator/processes.js';
import { redactor } from '../operator/secrets.js';
import { endExecution, markStarted } from '../repository/execution-lifecycle.js';
import { type ExecutionIds, executionsOfInstance, findExecution } from '../repository/executions.js';
import { findInstance, type JobSource } from '../repository/instances.js';
import type { LeaseTerms } from '../repository/leases.js';
import type { Repository } from '../repository/open-repository.js';
import { describeApplication, jobsOf, linkJob } from '../servant/application-contents.js';
import type { RunOptions } from '../servant/protocol.js';
import { type Host, runAssignment } from '../servant/run-assignment.js';
import { assign, surroundingsOf } from '../server/assign.js';

/** Nobody else sees the repository, so the lease is never renewed. */
const LEASE_MS = 2 ** 31;

/** What a test wants of one execution, and what it gets to see of it. */
export interface Trial {
  readonly options: RunOptions;
  adapt(definition: JobDefinition, control: ExecutionControl): JobDefinition;
  readonly callHosted: Host['callHosted'];
  readonly log: string[];
  readonly errors: unknown[];
}

/** Takes the place of the controller and its servants, for one execution and its sub-jobs. */
export class InProcessLauncher implements Launcher {
  readonly autoRestartLimit = 0;
  readonly secretParameters = [];
  readonly #repository: Repository;
  readonly #application: Application;
  readonly #trial: Trial;
  readonly #launched = new Map<number, { readonly control: ExecutionControl; readonly ended: Promise<void> }>();

  constructor(repository: Repository, application: Application, trial: Trial) {
    this.#repository = repository;
    this.#application = application;
    this.#trial = trial;
  }

  surroundings(source: JobSource): Surroundings {
    return surroundingsOf(source, this.#trial.options);
  }

  leaseTerms(): LeaseTerms {
    return { owner: identify(process.pid), durationMs: LEASE_MS };
  }

  async inspect(): Promise<ApplicationInfo> {
    return describeApplication(this.#application);
  }

  launch(ids: ExecutionIds, job: LoadedJob): void {
    const own = job.source.jobXml === null ? jobsOf(this.#application)[job.source.jobXmlName ?? ''] : undefined;
    const control = new ExecutionControl();
    const definition = this.#trial.adapt(linkJob(job.model, this.#application, own), control);
    const ended = this.#run(ids, job, definition, control)
      .catch((error): Outcome => {
        this.#trial.errors.push(error);
        return { batchStatus: 'FAILED', failure: describeFailure(error) };
      })
      .then(async (outcome) => void (await endExecution(this.#repository.tables, ids.executionId, outcome)));
    this.#launched.set(ids.executionId, { control, ended });
  }

  endOf(executionId: number): Promise<void> | undefined {
    return this.#launched.get(executionId)?.ended;
  }

  notify(executionId: number, request: ControlRequest): void {
    this.#launched.get(executionId)?.control.request(request);
  }

  async #run(
    ids: ExecutionIds,
    job: LoadedJob,
    definition: JobDefinition,
    control: ExecutionControl,
  ): Promise<Outcome> {
    const repository = this.#repository;
    const { options, log, errors } = this.#trial;
    const execution = await findExecution(repository.tables, ids.executionId);
    const instance = await findInstance(repository.tables, ids.instanceId);
    if (!execution || !instance) return { batchStatus: 'STOPPED' };
    await markStarted(repository.tables, ids, { logPath: '', serverId: 'test', restUrl: null, operationGroups: [] });
    const assignment = await assign(
      repository,
      instance,
      execution,
      job,
      options,
      await executionsOfInstance(repository.tables, ids.instanceId),
    );
    const redact = redactor(assignment.secrets);
    log.push(...job.warnings.map(formatDiagnostic));

    const ignore = () => {};
    const host: Host = {
      repository,
      definition,
      application: this.#application,
      callHosted: this.#trial.callHosted,
      control,
      // The sub-jobs write to the trial's log themselves.
      subJobs: new SubJobDesk({
        tables: repository.tables,
        launcher: this,
        top: instance,
        executionId: ids.executionId,
        source: job.source,
        log: ignore,
      }),
      log: ({ text }) => void log.push(hidePasswords(redact(text))),
      supervisor: {
        watch: ignore,
        progress: ignore,
        collected: ignore,
        stillAlive: ignore,
        unwatched: (wait) => wait(),
        failed: (error) => errors.push(error),
      },
    };
    return runAssignment(assignment, { kind: 'job' }, host);
  }
}
