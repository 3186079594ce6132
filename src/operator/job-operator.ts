import type { Balance } from '../engine/checkpoint.js';
import type { Failure } from '../engine/failure.js';
import type { OverrideRequest } from '../engine/overrides.js';
import type { Properties } from '../job/context.js';
import type { BatchStatus, StepExecution } from '../job/status.js';
import { operatorMessages } from '../messages/catalogue/operator.js';
import type { JobSource } from '../repository/instances.js';
import type { BatchService } from './batch-service.js';
import { NoSuchJobException } from './errors.js';
import type { RejectChoice, ShownReject } from './rejects/reject-desk.js';

export type JobParameters = Readonly<Record<string, string | number | boolean>>;

export interface JobInstance {
  readonly instanceId: number;
  readonly jobName: string;
}

export interface JobExecution extends JobInstance {
  readonly executionId: number;
  readonly batchStatus: BatchStatus;
  readonly exitStatus: string | null;
  readonly createTime: Date;
  readonly startTime: Date | null;
  readonly endTime: Date | null;
  readonly lastUpdatedTime: Date;
  readonly jobParameters: Properties;
  readonly failure: Failure | null;
}

export interface OperatorHost {
  readonly service: BatchService;
  sourceOf(jobName: string): JobSource;
  close(): Promise<void>;
}

const instanceOnly = ({ instanceId, jobName }: JobInstance): JobInstance => ({ instanceId, jobName });

/** JSR-352's JobOperator, with promises. Make one with `createJobOperator`. */
export class JobOperator {
  readonly #host: OperatorHost;
  readonly #service: BatchService;

  constructor(host: OperatorHost) {
    this.#host = host;
    this.#service = host.service;
  }

  /** Makes a new instance and gives its execution's id. The job runs on. */
  async start(jobName: string, parameters?: JobParameters | null): Promise<number> {
    return (await this.#service.submit({ source: this.#host.sourceOf(jobName), parameters: parameters ?? {} }))
      .executionId;
  }

  /** The earlier parameters are not carried over. */
  async restart(executionId: number, parameters?: JobParameters | null, override?: OverrideRequest): Promise<number> {
    const options = { parameters: parameters ?? {}, keepParameters: false, override };
    return (await this.#service.restart(executionId, options)).executionId;
  }

  /** Ends the job at its next checkpoint. */
  async stop(executionId: number): Promise<void> {
    await this.#service.control(executionId, 'stop');
  }

  /** As `stop`, but the open chunk is rolled back. */
  async cancel(executionId: number): Promise<void> {
    await this.#service.control(executionId, 'cancel');
  }

  /** Holds the job at its next checkpoint, with no locks. */
  async suspend(executionId: number): Promise<void> {
    await this.#service.control(executionId, 'suspend');
  }

  async resume(executionId: number): Promise<void> {
    await this.#service.control(executionId, 'resume');
  }

  async abandon(executionId: number): Promise<void> {
    await this.#service.abandon(executionId);
  }

  waitFor(executionId: number): Promise<JobExecution> {
    return this.#service.waitFor(executionId);
  }

  getJobNames(): Promise<string[]> {
    return this.#service.jobNames();
  }

  async getJobInstanceCount(jobName: string): Promise<number> {
    const count = await this.#service.count({ jobName });
    if (count === 0) throw new NoSuchJobException(operatorMessages.noSuchJobName(jobName));
    return count;
  }

  /** Newest first. `start` counts from 0. */
  async getJobInstances(jobName: string, start: number, count: number): Promise<JobInstance[]> {
    await this.getJobInstanceCount(jobName);
    return (await this.#service.search({ jobName }, { offset: start, limit: count })).map(instanceOnly);
  }

  async getRunningExecutions(jobName: string): Promise<number[]> {
    await this.getJobInstanceCount(jobName);
    const running = await this.#service.running();
    return running.filter((execution) => execution.jobName === jobName).map(({ executionId }) => executionId);
  }

  /** Newest first. */
  getJobExecutions(instance: JobInstance | number): Promise<JobExecution[]> {
    return this.#service.executions(typeof instance === 'number' ? instance : instance.instanceId);
  }

  async getJobInstance(executionId: number): Promise<JobInstance> {
    return instanceOnly(await this.#service.execution(executionId));
  }

  getJobExecution(executionId: number): Promise<JobExecution> {
    return this.#service.execution(executionId);
  }

  async getParameters(executionId: number): Promise<Properties> {
    return (await this.#service.execution(executionId)).jobParameters;
  }

  getStepExecutions(executionId: number): Promise<(StepExecution & { readonly balance: Balance })[]> {
    return this.#service.steps(executionId);
  }

  /** The records that any execution of the instance skipped. */
  getRejects(instanceId: number, choice?: RejectChoice): AsyncIterable<ShownReject> {
    return this.#service.rejects(instanceId, choice);
  }

  /** Stops the jobs that run here at a checkpoint, waits for them, and frees everything. */
  close(): Promise<void> {
    return this.#host.close();
  }
}
