import { type ControlRequest, isEndRequest } from '../engine/execution-control.js';
import type { OverrideRequest } from '../engine/overrides.js';
import { isRunning } from '../job/status.js';
import { operatorMessages } from '../messages/catalogue/operator.js';
import { securityMessages } from '../messages/catalogue/security.js';
import { InvalidInputError } from '../messages/errors.js';
import { abandonExecution, purgeInstance, requestControl } from '../repository/execution-lifecycle.js';
import {
  type ExecutionIds,
  type ExecutionRecord,
  executionsOfInstance,
  findExecution,
  findSecrets,
} from '../repository/executions.js';
import type { InstanceRecord, JobSource } from '../repository/instances.js';
import { deleteLogBlocks } from '../repository/job-logs.js';
import { createInstance, createRestart } from '../repository/new-executions.js';
import { type Caller, maySubmit, requireAdministrator } from './access.js';
import { type AdmissionRequest, admit, type GivenParameters, requireReason } from './admission.js';
import { audited } from './audit.js';
import type { ConsoleService } from './console/console-service.js';
import { type ProofOf, SessionStore } from './console/session-store.js';
import {
  BatchRuntimeException,
  DuplicateWorkException,
  JobExecutionAlreadyCompleteException,
  JobExecutionIsRunningException,
  JobExecutionNotMostRecentException,
  JobExecutionNotRunningException,
  JobRestartException,
  JobSecurityException,
  JobStartException,
} from './errors.js';
import { earlierSubmission, idempotencyOf } from './idempotency.js';
import { JobDirectory } from './job-directory.js';
import type { JobQueue } from './launcher.js';
import { removeLogFiles } from './log-files.js';
import { abandonWithTopJob, controlSubJobs, endedSubJobs, refuseSubJob } from './parallel/family.js';
import { auditedAs, overrideOf } from './restart-override.js';
import type { Scheduler } from './scheduler/scheduler.js';
import type { TopologyService } from './topology-service.js';
import type { GridRequestService } from './wsgrid/request-service.js';

const MAX_SUSPEND_SECONDS = 2 ** 31 - 1;

export interface Submission extends AdmissionRequest {
  readonly source: JobSource;
  /** The same caller's second submission with this key starts nothing, and gives the first one's ids. */
  readonly idempotencyKey?: string;
  /** More parameters, which say where the request came from. A repeat of it may have others. */
  readonly incidental?: Readonly<Record<string, string>>;
}

/** A job as a request names it. */
export interface NamedSubmission extends Omit<Submission, 'source'> {
  /** A saved job can name its own. */
  readonly appName: string | undefined;
  /** Null for job text. */
  readonly jobName: string | null;
  /** Called only for a caller who may submit, so that no other learns what is deployed. */
  findSource(): Promise<JobSource>;
}

/** An execution by its id, or the newest of an instance. */
export type Target = number | { readonly instanceId: number };

interface Authority {
  /** Only its top job restarts or abandons a sub-job. */
  readonly isByTopJob?: boolean;
}

export interface RestartOptions extends GivenParameters, Authority, Pick<AdmissionRequest, 'within'> {
  /** Lay them over the last execution's, instead of dropping those. */
  readonly keepParameters: boolean;
  /** For an administrator. */
  readonly override?: OverrideRequest;
}

/** The one service behind every client: what a caller may do to jobs. All of it is audited, refusals too. */
export class BatchService extends JobDirectory {
  #queue: JobQueue | undefined;
  #gate: (() => void) | undefined;

  as(caller: Caller): BatchService {
    return this.#with(caller, this.#queue);
  }

  /** The same service, with its executions sent to `queue`, or with none run here. */
  through(queue: JobQueue | undefined): BatchService {
    return this.#with(this.caller, queue);
  }

  /** The same service, which starts an execution only if `gate` does not throw. */
  behind(gate: () => void): BatchService {
    const service = this.#with(this.caller, this.#queue);
    service.#gate = gate;
    return service;
  }

  async topology(): Promise<TopologyService> {
    return new (await import('./topology-service.js')).TopologyService(this.tables, this.caller);
  }

  async scheduler(): Promise<Scheduler> {
    return new (await import('./scheduler/scheduler.js')).Scheduler(this.tables, this.launcher, this);
  }

  async console(): Promise<ConsoleService> {
    return new (await import('./console/console-service.js')).ConsoleService(this.tables, this.launcher, this);
  }

  sessions(proofOf: ProofOf): SessionStore {
    return new SessionStore(this.tables, proofOf);
  }

  async gridRequests(): Promise<GridRequestService> {
    return new (await import('./wsgrid/request-service.js')).GridRequestService(this.tables, this);
  }

  submit({ source, ...given }: Submission): Promise<ExecutionIds & { readonly replayed: boolean }> {
    const jobName = source.deployed ? source.jobXmlName : null;
    return this.submitNamed({ ...given, appName: source.appName, jobName, findSource: async () => source });
  }

  submitNamed({ appName, jobName, findSource, ...given }: NamedSubmission) {
    const subject = `${jobName === null ? 'submitted job text' : `job ${jobName}`}${appName ? ` of application ${appName}` : ''}`;
    const reason = given.allowDuplicate;
    const [action, why] = reason === undefined ? ['submit', ''] : ['submit duplicate', `, because: ${reason}`];
    return this.#audited(action, subject + why, undefined, async () => {
      this.requireRole();
      if (reason !== undefined) requireReason(this.caller, 'allow a duplicate', reason);
      if (!maySubmit(this.caller)) throw new JobSecurityException(securityMessages.mayNotSubmit(this.caller.name));
      return this.#submit({ ...given, source: await refusedAs(JobStartException, findSource) });
    });
  }

  restart(target: Target, options: RestartOptions): Promise<ExecutionIds> {
    const { action = 'restart', detail = '' } = options.override ? auditedAs(options.override) : {};
    return this.#onExecution(action, target, (previous) => this.#restart(previous, options), detail);
  }

  /** Stops, cancels, suspends or resumes. It returns once the request is stored. A suspension ends after `seconds`. */
  control(target: Target, request: ControlRequest, { seconds = 0 } = {}): Promise<ExecutionIds> {
    return this.#onExecution(request, target, async ({ instanceId, executionId }) => {
      if (request === 'forcedCancel') requireAdministrator(this.caller, 'force a cancel');
      if (!Number.isInteger(seconds) || seconds < 0 || seconds > MAX_SUSPEND_SECONDS)
        throw new BatchRuntimeException(operatorMessages.badSuspension(MAX_SUSPEND_SECONDS));
      const isTaken = await requestControl(this.tables, executionId, request, seconds);
      if (isTaken) this.launcher.notify(executionId, request);
      // A top job passes requests on itself, unless it is dead or about to be.
      const isOurTask = request === 'forcedCancel' || (!isTaken && isEndRequest(request));
      const hasSubJobs =
        isOurTask && (await controlSubJobs(this.tables, this.launcher, { instanceId, executionId }, request));
      if (!isTaken && !hasSubJobs) {
        const { batchStatus } = await this.execution(executionId);
        throw new JobExecutionNotRunningException(operatorMessages.notRunning(executionId, batchStatus, request));
      }
      return { instanceId, executionId };
    });
  }

  abandon(target: Target, { isByTopJob }: Authority = {}): Promise<ExecutionIds> {
    return this.#onExecution('abandon', target, async ({ instanceId, executionId }) => {
      const instance = await this.instance(instanceId);
      if (!isByTopJob) refuseSubJob(instance, 'abandon');
      const subJobs = await endedSubJobs(this.tables, instance, 'abandon');
      if (!(await abandonExecution(this.tables, executionId)))
        throw new JobExecutionIsRunningException(operatorMessages.stillRunning(instanceId, 'abandon'));
      await abandonWithTopJob(this.tables, instanceId, subJobs);
      return { instanceId, executionId };
    });
  }

  purge(instanceId: number, { keepLogFiles = false } = {}): Promise<void> {
    return this.#audited('purge', `job instance ${instanceId}`, instanceId, async () => {
      const instance = await this.instance(instanceId, 'control');
      refuseSubJob(instance, 'purge');
      const executions = await this.executions(instanceId);
      for (const subJob of await endedSubJobs(this.tables, instance, 'purge'))
        executions.push(...(await executionsOfInstance(this.tables, subJob.instanceId)));
      if (!(await purgeInstance(this.tables, instanceId))) {
        throw new JobExecutionIsRunningException(operatorMessages.stillRunning(instanceId, 'purge'));
      }
      if (!keepLogFiles) removeLogFiles(executions);
    });
  }

  /** Deletes an instance's logs from the repository and from this machine, and keeps its history. */
  purgeLogs(instanceId: number): Promise<void> {
    return this.#audited('purge logs', `job instance ${instanceId}`, instanceId, async () => {
      await this.instance(instanceId, 'control');
      const executions = await this.executions(instanceId);
      if (executions.some(({ batchStatus }) => isRunning(batchStatus))) {
        throw new JobExecutionIsRunningException(operatorMessages.stillRunning(instanceId, 'purge'));
      }
      removeLogFiles(executions);
      for (const { executionId } of executions) await deleteLogBlocks(this.tables, executionId);
    });
  }

  async #submit({ source, idempotencyKey, incidental, ...given }: Submission) {
    const submitter = this.caller.name;
    const idempotency =
      idempotencyKey === undefined ? undefined : idempotencyOf(submitter, idempotencyKey, source, given.parameters);
    const replay = async () => {
      const earlier = idempotency && (await earlierSubmission(this.tables, idempotency));
      return earlier && { ...earlier, replayed: true };
    };
    const replayed = await replay();
    if (replayed) return replayed;

    const { definition, execution, begin } = await refusedAs(JobStartException, () =>
      this.#admit(source, { ...given, parameters: { ...given.parameters, ...incidental } }),
    );
    const origin = { submitter, submitterGroups: this.caller.groups, startAt: given.startAt };
    const instance = { ...definition, ...origin, idempotency, mayRepeat: given.allowDuplicate !== undefined };
    try {
      const ids = await createInstance(this.tables, instance, execution);
      begin(ids);
      return { ...ids, replayed: false };
    } catch (error) {
      // The key is unique, so of two submissions that race one fails here.
      return (await replay()) ?? Promise.reject(error);
    }
  }

  async #restart(previous: ExecutionRecord, options: RestartOptions): Promise<ExecutionIds> {
    const instance = await this.instance(previous.instanceId);
    if (!options.isByTopJob) refuseSubJob(instance, 'restart', JobRestartException);
    await this.#requireRestartable(instance, previous);
    const order = options.override;
    if (order) requireReason(this.caller, 'override a restart', order.reason);
    const override = order && (await overrideOf(this.tables, previous, this.caller.name, order));

    const secrets = await findSecrets(this.tables, previous.executionId);
    // Without its submitted values, xJCL would fall back on its defaults in mid-job.
    const keeps = options.keepParameters || (await import('./load-job.js')).holdsXjcl(instance.source);
    const parameters = {
      ...(keeps && { ...previous.jobParameters, ...secrets }),
      ...options.parameters,
    };
    const secretNames = [...Object.keys(secrets), ...(options.secretNames ?? [])];
    const readmit = () =>
      this.#admit(instance.source, { parameters, secretNames, override, within: options.within }, instance);
    const { definition, execution, begin } = await refusedAs(JobRestartException, readmit);
    const ids = await createRestart(this.tables, { ...instance, ...definition }, { ...execution, override });
    if (!ids) throw new JobRestartException(operatorMessages.restartedMeanwhile(instance.instanceId));
    begin(ids);
    return ids;
  }

  async #requireRestartable(instance: InstanceRecord, previous: ExecutionRecord): Promise<void> {
    const { instanceId, batchStatus } = instance;
    if (previous.executionNumber !== instance.executionCount - 1) {
      const newest = await this.newestExecution(instanceId);
      throw new JobExecutionNotMostRecentException(
        operatorMessages.notMostRecent(previous.executionId, newest.executionId),
      );
    }
    if (batchStatus === 'COMPLETED')
      throw new JobExecutionAlreadyCompleteException(operatorMessages.alreadyComplete(instanceId));
    if (batchStatus !== 'STOPPED' && batchStatus !== 'FAILED') {
      throw new JobRestartException(operatorMessages.cannotRestart(instanceId, batchStatus));
    }
    if (!instance.restartable) throw new JobRestartException(operatorMessages.notRestartable(instanceId));
  }

  #admit(source: JobSource, given: AdmissionRequest, earlier?: InstanceRecord) {
    this.#gate?.();
    return admit({ tables: this.tables, launcher: this.launcher, queue: this.#queue }, source, given, earlier);
  }

  #with(caller: Caller, queue: JobQueue | undefined): BatchService {
    const service = new BatchService(this.tables, this.launcher, caller);
    service.#queue = queue;
    service.#gate = this.#gate;
    return service;
  }

  async #onExecution<Result>(
    action: string,
    target: Target,
    act: (execution: ExecutionRecord) => Promise<Result>,
    detail = '',
  ) {
    if (typeof target === 'number') {
      const instanceId = (await findExecution(this.tables, target))?.instanceId;
      return this.#audited(action, `job execution ${target}${detail}`, instanceId, async () =>
        act(await this.execution(target, 'control')),
      );
    }
    const { instanceId } = target;
    return this.#audited(action, `job instance ${instanceId}${detail}`, instanceId, async () => {
      await this.instance(instanceId, 'control');
      return act(await this.newestExecution(instanceId));
    });
  }

  #audited<Result>(action: string, subject: string, instanceId: number | undefined, act: () => Promise<Result>) {
    return audited(this.tables, this.caller, { action, subject, instanceId }, act);
  }
}

async function refusedAs<Result>(
  Refusal: typeof BatchRuntimeException,
  action: () => Promise<Result>,
): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    if (error instanceof DuplicateWorkException) throw error;
    throw error instanceof InvalidInputError ? new Refusal({ id: error.id, text: error.text }) : error;
  }
}
