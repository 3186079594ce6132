import { rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ControlRequest } from '../engine/execution-control.js';
import type { Properties } from '../job/context.js';
import { Settings } from '../job/settings.js';
import { isRunning } from '../job/status.js';
import { Scope } from '../job/substitution.js';
import { operatorMessages } from '../messages/catalogue/operator.js';
import { InvalidInputError } from '../messages/errors.js';
import { abandonExecution, createInstance, createRestart, requestControl } from '../repository/execution-lifecycle.js';
import {
  type ExecutionIds,
  type ExecutionRecord,
  executionsOfInstance,
  findExecution,
  runningExecutions,
} from '../repository/executions.js';
import {
  deleteInstance,
  findInstance,
  type InstanceRecord,
  type JobSource,
  jobNames,
} from '../repository/instances.js';
import { logBlocks } from '../repository/job-logs.js';
import { type RejectRecord, rejectsOfInstance } from '../repository/rejects.js';
import type { Tables } from '../repository/schema.js';
import { countInstances, type InstanceFilter, type Page, searchInstances } from '../repository/search-instances.js';
import { type StepRecord, stepsOfExecution } from '../repository/step-executions.js';
import {
  type BatchRuntimeException,
  JobExecutionAlreadyCompleteException,
  JobExecutionIsRunningException,
  JobExecutionNotMostRecentException,
  JobExecutionNotRunningException,
  JobRestartException,
  JobStartException,
  NoSuchJobExecutionException,
  NoSuchJobInstanceException,
} from './errors.js';
import type { Launcher } from './launcher.js';
import { checkParameters } from './parameters.js';
import { recoverOrphans } from './recovery.js';

const POLL_MS = 100;

export interface Submission {
  readonly source: JobSource;
  readonly parameters: Readonly<Record<string, unknown>>;
  readonly submitter: string;
}

export interface RestartOptions {
  readonly parameters: Readonly<Record<string, unknown>>;
  /** Lay them over the last execution's, instead of dropping those. */
  readonly keepParameters: boolean;
}

/** The one service behind every client. Whatever it says of a job, it has first looked for dead owners. */
export class BatchService {
  readonly #tables: Tables;
  readonly #launcher: Launcher;

  constructor(tables: Tables, launcher: Launcher) {
    this.#tables = tables;
    this.#launcher = launcher;
  }

  async submit({ source, parameters: given, submitter }: Submission): Promise<ExecutionIds> {
    const { job, parameters, restartable } = await refusedAs(JobStartException, () => this.#prepare(source, given));
    const instance = { jobName: job.model.id, submitter, restartable, source: job.source };
    const ids = await createInstance(this.#tables, instance, {
      parameters,
      lease: this.#launcher.leaseTerms(),
    });
    this.#launcher.launch(ids.executionId, job);
    return ids;
  }

  async restart(executionId: number, options: RestartOptions): Promise<ExecutionIds> {
    const previous = await this.execution(executionId);
    const instance = await this.instance(previous.instanceId);
    const { instanceId, batchStatus } = instance;
    if (previous.executionNumber !== instance.executionCount - 1) {
      const newest = await this.newestExecution(instanceId);
      throw new JobExecutionNotMostRecentException(operatorMessages.notMostRecent(executionId, newest.executionId));
    }
    if (batchStatus === 'COMPLETED')
      throw new JobExecutionAlreadyCompleteException(operatorMessages.alreadyComplete(instanceId));
    if (batchStatus !== 'STOPPED' && batchStatus !== 'FAILED') {
      throw new JobRestartException(operatorMessages.cannotRestart(instanceId, batchStatus));
    }
    if (!instance.restartable) throw new JobRestartException(operatorMessages.notRestartable(instanceId));

    const given = { ...(options.keepParameters && previous.jobParameters), ...options.parameters };
    const { job, parameters } = await refusedAs(JobRestartException, () => this.#prepare(instance.source, given));
    if (job.model.id !== instance.jobName) {
      const file = job.source.jobFile ?? job.source.appName;
      throw new JobRestartException(operatorMessages.otherJob(file, job.model.id, instance.jobName));
    }
    const next = { parameters, lease: this.#launcher.leaseTerms() };
    const ids = await createRestart(this.#tables, { ...instance, source: job.source }, next);
    if (!ids) throw new JobRestartException(operatorMessages.restartedMeanwhile(instanceId));
    this.#launcher.launch(ids.executionId, job);
    return ids;
  }

  /** Stops, cancels, suspends or resumes. It returns once the request is stored. */
  async control(executionId: number, request: ControlRequest): Promise<void> {
    await this.execution(executionId);
    if (!(await requestControl(this.#tables, executionId, request))) {
      const { batchStatus } = await this.execution(executionId);
      throw new JobExecutionNotRunningException(operatorMessages.notRunning(executionId, batchStatus, request));
    }
    this.#launcher.notify(executionId, request);
  }

  async abandon(executionId: number): Promise<void> {
    const { instanceId } = await this.execution(executionId);
    if (await abandonExecution(this.#tables, executionId)) return;
    throw new JobExecutionIsRunningException(operatorMessages.stillRunning(instanceId, 'abandon'));
  }

  async purge(instanceId: number, { keepLogFiles = false } = {}): Promise<void> {
    const executions = await this.executions(instanceId);
    if (!(await deleteInstance(this.#tables, instanceId))) {
      throw new JobExecutionIsRunningException(operatorMessages.stillRunning(instanceId, 'purge'));
    }
    for (const { logPath } of keepLogFiles ? [] : executions) {
      if (logPath?.includes(`/instance.${instanceId}/`)) rmSync(dirname(logPath), { recursive: true, force: true });
    }
  }

  /** Resolves when the execution has ended, wherever it runs. */
  async waitFor(executionId: number, signal?: AbortSignal): Promise<ExecutionRecord> {
    for (;;) {
      await this.#launcher.endOf(executionId);
      const execution = await this.execution(executionId);
      if (!isRunning(execution.batchStatus)) return execution;
      await sleep(POLL_MS, undefined, { signal });
    }
  }

  async instance(instanceId: number): Promise<InstanceRecord> {
    await this.recover();
    const instance = await findInstance(this.#tables, instanceId);
    if (!instance) throw new NoSuchJobInstanceException(operatorMessages.noSuchInstance(instanceId));
    return instance;
  }

  async execution(executionId: number): Promise<ExecutionRecord> {
    await this.recover();
    const execution = await findExecution(this.#tables, executionId);
    if (!execution) throw new NoSuchJobExecutionException(operatorMessages.noSuchExecution(executionId));
    return execution;
  }

  /** Newest first. */
  async executions(instanceId: number): Promise<ExecutionRecord[]> {
    await this.instance(instanceId);
    return executionsOfInstance(this.#tables, instanceId);
  }

  async newestExecution(instanceId: number): Promise<ExecutionRecord> {
    const [newest] = await this.executions(instanceId);
    if (!newest) throw new NoSuchJobInstanceException(operatorMessages.noSuchInstance(instanceId));
    return newest;
  }

  async steps(executionId: number): Promise<StepRecord[]> {
    await this.execution(executionId);
    return stepsOfExecution(this.#tables, executionId);
  }

  async search(filter: InstanceFilter, page: Page): Promise<InstanceRecord[]> {
    await this.recover();
    return searchInstances(this.#tables, filter, page);
  }

  count(filter: InstanceFilter): Promise<number> {
    return countInstances(this.#tables, filter);
  }

  async running(): Promise<ExecutionRecord[]> {
    await this.recover();
    return runningExecutions(this.#tables);
  }

  jobNames(): Promise<string[]> {
    return jobNames(this.#tables);
  }

  /** With `follow`, it goes on until the execution has ended or that signal is aborted. */
  async *log(executionId: number, follow?: AbortSignal): ReturnType<typeof logBlocks> {
    for (let after = 0; ; await sleep(POLL_MS, undefined, { signal: follow })) {
      const { batchStatus } = await this.execution(executionId);
      for await (const block of logBlocks(this.#tables, executionId, after)) {
        after = block.id;
        yield block;
      }
      if (!follow || !isRunning(batchStatus)) return;
    }
  }

  async *rejects(instanceId: number): AsyncGenerator<RejectRecord> {
    await this.instance(instanceId);
    yield* rejectsOfInstance(this.#tables, instanceId);
  }

  recover(): Promise<void> {
    return recoverOrphans(this.#tables, (executionId) => this.#launcher.endOf(executionId) !== undefined);
  }

  async #prepare(source: JobSource, given: Readonly<Record<string, unknown>>) {
    const parameters: Properties = checkParameters(given);
    // Commands that only look at jobs never pay for the XML reader.
    const { loadJob } = await import('./load-job.js');
    const job = await loadJob(source, this.#launcher);
    const { scope } = new Scope({ jobParameters: parameters, systemProperties: {} }).enter(job.model.properties);
    const attributes = new Settings(`job ${job.model.id}`, { restartable: scope.attribute(job.model.restartable) });
    return { job, parameters, restartable: attributes.boolean('restartable') ?? true };
  }
}

async function refusedAs<Result>(
  Refusal: typeof BatchRuntimeException,
  action: () => Promise<Result>,
): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    throw error instanceof InvalidInputError ? new Refusal({ id: error.id, text: error.text }) : error;
  }
}
