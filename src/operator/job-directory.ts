import { setTimeout as sleep } from 'node:timers/promises';
import { parseGridJobId } from '../job/grid/job-id.js';
import { isRunning } from '../job/status.js';
import { operatorMessages } from '../messages/catalogue/operator.js';
import { securityMessages } from '../messages/catalogue/security.js';
import { InvalidInputError } from '../messages/errors.js';
import { findAlerts } from '../repository/alerts/alerts.js';
import { closeRemedied } from '../repository/alerts/remedies.js';
import { type AuditRecord, auditEntries } from '../repository/audit-trail.js';
import {
  type ExecutionRecord,
  executionsOfInstance,
  findExecution,
  newestExecutions,
  runningExecutions,
} from '../repository/executions.js';
import { findInstance, type InstanceRecord } from '../repository/instances.js';
import { type LogPart, logBlocks, logParts } from '../repository/job-logs.js';
import type { Tables } from '../repository/schema.js';
import {
  countInstances,
  type InstanceFilter,
  jobNames,
  type Page,
  searchInstances,
} from '../repository/search-instances.js';
import { findStep, type StepRecord, stepsOfExecution } from '../repository/step-executions.js';
import { findClasses } from '../repository/workload/classes.js';
import { findOutlook } from '../repository/workload/deadlines.js';
import { type Access, type Caller, reachOf, requireRole } from './access.js';
import { type AlertReport, alertReport } from './alerts/alert-report.js';
import { AlertService } from './alerts/alert-service.js';
import { JobSecurityException, NoSuchJobExecutionException, NoSuchJobInstanceException } from './errors.js';
import { type Changes, changesBetween, fingerprintOf, lastStarted } from './fingerprint.js';
import type { Launcher } from './launcher.js';
import { type LifeCycle, lifeCycleOf } from './life-cycle.js';
import { type SubJobReport, subJobReports } from './parallel/sub-job-reports.js';
import { recoverOrphans } from './recovery.js';
import { type RejectChoice, RejectDesk, type ShownReject } from './rejects/reject-desk.js';
import type { WorkloadReport } from './reports.js';
import { failedRecordsOf } from './restart-override.js';

const POLL_MS = 100;

/** What one caller may see of the jobs. Whatever it says of a job, it has first looked for dead owners. */
export class JobDirectory {
  readonly caller: Caller;
  protected readonly tables: Tables;
  protected readonly launcher: Launcher;

  constructor(tables: Tables, launcher: Launcher, caller: Caller) {
    this.tables = tables;
    this.launcher = launcher;
    this.caller = caller;
  }

  async instance(instanceId: number, access: Access = 'read'): Promise<InstanceRecord> {
    await this.admit();
    const instance = await findInstance(this.tables, instanceId);
    if (!instance) throw new NoSuchJobInstanceException(operatorMessages.noSuchInstance(instanceId));
    await this.#authorize(instanceId, access);
    return instance;
  }

  /** By Compute Grid's id, whose name and number must agree. A dispatcher gives one out before the job has a name. */
  async instanceWithId(jobId: string, access: Access = 'read'): Promise<InstanceRecord> {
    await this.admit();
    const named = parseGridJobId(jobId);
    const instance = named && (await findInstance(this.tables, named.instanceId));
    // Refused first, so that nobody learns the name of a job that they may not see.
    if (instance) await this.#authorize(instance.instanceId, access);
    if (instance && [instance.jobName, ''].some((name) => name === named?.jobName)) return instance;
    throw new NoSuchJobInstanceException(operatorMessages.noSuchJobId(jobId.slice(0, 300)));
  }

  /** Compute Grid's view, as of `executionId` or of the newest execution. */
  async lifeCycle(instanceId: number, executionId?: number): Promise<LifeCycle> {
    const execution = await (executionId === undefined
      ? this.newestExecution(instanceId)
      : this.execution(executionId));
    // Read second, since a job is marked as not restartable before it ends.
    return lifeCycleOf(this.tables, await this.instance(execution.instanceId), execution);
  }

  /** For an instance that this service has given. */
  async hasFailedRecord(instanceId: number): Promise<boolean> {
    return (await failedRecordsOf(this.tables, instanceId)).length > 0;
  }

  /** What a restart would find changed. It is not known where the job cannot be loaded, as on a dispatcher. */
  async changes(instanceId: number): Promise<Changes> {
    const { source } = await this.instance(instanceId);
    const before = lastStarted(await this.executions(instanceId))?.fingerprint;
    const { loadJob } = await import('./load-job.js');
    try {
      const job = await loadJob(this.launcher.currentSource?.(source) ?? source, this.launcher);
      return changesBetween(before, fingerprintOf(job));
    } catch (error) {
      if (error instanceof InvalidInputError) return { definition: null, code: null };
      throw error;
    }
  }

  /** Oldest first. */
  async subJobs(topInstanceId: number): Promise<SubJobReport[]> {
    const { subJobCount: limit } = await this.instance(topInstanceId);
    const found = await this.search({ topInstanceId }, { offset: 0, limit, order: ['instanceId'] });
    return subJobReports(this.tables, found);
  }

  async execution(executionId: number, access: Access = 'read'): Promise<ExecutionRecord> {
    await this.admit();
    const execution = await findExecution(this.tables, executionId);
    if (!execution) throw new NoSuchJobExecutionException(operatorMessages.noSuchExecution(executionId));
    await this.#authorize(execution.instanceId, access);
    return execution;
  }

  /** Newest first. */
  async executions(instanceId: number): Promise<ExecutionRecord[]> {
    await this.instance(instanceId);
    return executionsOfInstance(this.tables, instanceId);
  }

  async newestExecution(instanceId: number): Promise<ExecutionRecord> {
    const [newest] = await this.executions(instanceId);
    if (!newest) throw new NoSuchJobInstanceException(operatorMessages.noSuchInstance(instanceId));
    return newest;
  }

  async steps(executionId: number): Promise<StepRecord[]> {
    return this.stepsOf(await this.execution(executionId));
  }

  /** For an execution that this service has given. */
  stepsOf({ executionId }: ExecutionRecord): Promise<StepRecord[]> {
    return stepsOfExecution(this.tables, executionId);
  }

  async findStep(stepExecutionId: number): Promise<StepRecord | undefined> {
    await this.admit();
    const step = await findStep(this.tables, stepExecutionId);
    if (step) await this.execution(step.executionId);
    return step;
  }

  /** For an execution that this service has given. */
  async workloadOf({ executionId }: ExecutionRecord): Promise<WorkloadReport> {
    const [classes = null, outlook] = [
      await findClasses(this.tables, executionId),
      await findOutlook(this.tables, executionId),
    ];
    if (!outlook) return { classes, deadline: null };
    const projectedEnd = outlook.projectedEnd === null ? null : new Date(outlook.projectedEnd).toISOString();
    return {
      classes,
      deadline: { time: new Date(outlook.deadline).toISOString(), projectedEnd, alarm: outlook.alarm },
    };
  }

  /** For an execution that this service has given. Oldest first. */
  async alertsOf({ executionId }: ExecutionRecord): Promise<AlertReport[]> {
    const alerts = await findAlerts(this.tables, { executionId });
    if (alerts.every(({ closedAt }) => closedAt !== null)) return alerts.toReversed().map(alertReport);
    await closeRemedied(this.tables, { executionId });
    return (await findAlerts(this.tables, { executionId })).toReversed().map(alertReport);
  }

  async alerts(): Promise<AlertService> {
    await this.admit();
    return new AlertService(this.tables, this.caller);
  }

  /** Why the execution, or the oldest of its partitions that wait, has not started. Null if nothing waits. */
  async whyQueued(executionId: number): Promise<string | null> {
    const execution = await this.execution(executionId);
    const { waitExplainer } = await import('./scheduler/why-waiting.js');
    return waitExplainer(this.tables, this.launcher)(execution);
  }

  /** Resolves when the execution has ended, wherever it runs. */
  async waitFor(executionId: number, signal?: AbortSignal): Promise<ExecutionRecord> {
    for (;;) {
      const endHere = this.launcher.endOf(executionId);
      const execution = await this.execution(executionId);
      if (!isRunning(execution.batchStatus)) return execution;
      await (endHere ? unlessAborted(endHere, signal) : sleep(POLL_MS, undefined, { signal }));
    }
  }

  async search(filter: InstanceFilter, page: Page): Promise<InstanceRecord[]> {
    await this.admit();
    return searchInstances(this.tables, this.within(filter, 'read'), page);
  }

  /** As `search`, with each instance's newest execution. */
  async searchWithNewest(filter: InstanceFilter, page: Page) {
    const instances = await this.search(filter, page);
    const ids = instances.map(({ instanceId }) => instanceId);
    const newest = new Map((await newestExecutions(this.tables, ids)).map((found) => [found.instanceId, found]));
    return instances.map((instance) => ({ instance, newest: newest.get(instance.instanceId) }));
  }

  async count(filter: InstanceFilter): Promise<number> {
    await this.admit();
    return countInstances(this.tables, this.within(filter, 'read'));
  }

  async running(): Promise<ExecutionRecord[]> {
    await this.admit();
    const all = await runningExecutions(this.tables);
    const visible = await Promise.all(all.map(({ instanceId }) => this.may('read', instanceId)));
    return all.filter((_, index) => visible[index]);
  }

  async jobNames(): Promise<string[]> {
    await this.admit();
    return jobNames(this.tables, this.within({}, 'read'));
  }

  /** With `follow`, it goes on until the execution has ended or that signal is aborted. */
  async *log(executionId: number, follow?: AbortSignal): ReturnType<typeof logBlocks> {
    for (let after = 0; ; await sleep(POLL_MS, undefined, { signal: follow })) {
      const { batchStatus } = await this.execution(executionId);
      for await (const block of logBlocks(this.tables, executionId, after)) {
        after = block.id;
        yield block;
      }
      if (!follow || !isRunning(batchStatus)) return;
    }
  }

  async logParts(executionId: number): Promise<LogPart[]> {
    await this.execution(executionId);
    return logParts(this.tables, executionId);
  }

  get rejectDesk(): RejectDesk {
    return new RejectDesk(this.tables, this);
  }

  async *rejects(instanceId: number, choice?: RejectChoice): AsyncGenerator<ShownReject> {
    yield* await this.rejectDesk.list(instanceId, choice);
  }

  async auditTrail(page: Page): Promise<AuditRecord[]> {
    const { name, roles } = this.caller;
    if (!roles.includes('batchAdmin'))
      throw new JobSecurityException(securityMessages.adminOnly(name, 'read the audit trail'));
    return auditEntries(this.tables, page);
  }

  async may(access: Access, instanceId: number): Promise<boolean> {
    const filter = this.within({ instanceIds: [instanceId] }, access);
    return !filter.reach || (await countInstances(this.tables, filter)) === 1;
  }

  /** Refuses a caller who has no role at all. */
  requireRole(): void {
    requireRole(this.caller);
  }

  recover(): Promise<void> {
    return recoverOrphans(this.tables, (executionId) => this.launcher.endOf(executionId) !== undefined);
  }

  /** Comes before anything is read. */
  admit(): Promise<void> {
    this.requireRole();
    return this.recover();
  }

  async #authorize(instanceId: number, access: Access): Promise<void> {
    if (!(await this.may(access, instanceId)))
      throw new JobSecurityException(securityMessages.notThisJob(this.caller.name, instanceId));
  }

  /** The filter, narrowed to the jobs that the caller reaches. */
  within(filter: InstanceFilter, access: Access): InstanceFilter {
    const reach = reachOf(this.caller, access);
    return { ...filter, reach: reach === 'all' ? undefined : reach };
  }
}

function unlessAborted(event: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    event.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
}
