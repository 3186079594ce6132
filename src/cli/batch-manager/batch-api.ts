// Liberty's REST API, as far as batchManager uses it.
import { setTimeout as sleep } from 'node:timers/promises';
import { type BatchStatus, isRunning } from '../../job/status.js';
import { BatchError } from '../../messages/errors.js';
import { type Arguments, missing } from './arguments.js';
import { BATCH_ROOT, type Call, HttpRefusal, Targets } from './targets.js';

const LONGEST_POLL_SECONDS = 60;

/** The fields that we act on. All that the server sends are printed. */
export interface Instance {
  readonly jobName: string;
  readonly instanceId: number;
  readonly batchStatus: BatchStatus;
}

export interface Execution extends Instance {
  readonly executionId: number;
  readonly exitStatus: string;
}

/** An instance or an execution, as the start of a path. */
export type JobPath = `/${'jobinstances' | 'jobexecutions'}/${number}`;

export const instancePath = (instanceId: number): JobPath => `/jobinstances/${instanceId}`;

export function chosenJob(args: Arguments): JobPath {
  const [instanceId, executionId] = [args.number('jobInstanceId'), args.number('jobExecutionId')];
  if (instanceId !== undefined) return instancePath(instanceId);
  if (executionId !== undefined) return `/jobexecutions/${executionId}`;
  throw missing('jobInstanceId', 'jobExecutionId');
}

export const isInstancePath = (job: JobPath): boolean => job.startsWith('/jobinstances');

export class BatchApi {
  readonly targets: Targets;

  static async open(args: Arguments): Promise<BatchApi> {
    return new BatchApi(await Targets.open(args));
  }

  private constructor(targets: Targets) {
    this.targets = targets;
  }

  call<Reply>(path: string, call?: Call): Promise<Reply> {
    return this.targets.json(BATCH_ROOT + path, call);
  }

  instance(job: JobPath): Promise<Instance> {
    return this.call(isInstancePath(job) ? job : `${job}/jobinstance`);
  }

  /** Newest first. */
  executions(instanceId: number): Promise<Execution[]> {
    return this.call(`${instancePath(instanceId)}/jobexecutions`);
  }

  stop(job: JobPath): Promise<Partial<Execution>> {
    return this.call(`${job}?action=stop&permitRedirect=true`, { method: 'PUT' });
  }

  /** An execution can be restarted only once, so by naming it a repeated request does no harm. */
  async restart(job: JobPath, previous: Execution | undefined, jobParameters: object, reuse: boolean) {
    const path: JobPath = previous && isInstancePath(job) ? `/jobexecutions/${previous.executionId}` : job;
    const call = { method: 'PUT', json: { jobParameters }, onlyOnce: !previous } as const;
    try {
      return await this.call<Instance>(`${path}?action=restart&reusePreviousParams=${reuse}`, call);
    } catch (error) {
      if (!(previous && error instanceof HttpRefusal && error.afterLostAnswer)) throw error;
      const [newest] = await this.executions(previous.instanceId);
      if (newest?.executionId === previous.executionId) throw error;
      return this.instance(job);
    }
  }

  /** The execution after one polling interval. A zbatch server cuts the interval short when it ends. */
  async poll({ executionId }: Execution, intervalMs: number): Promise<Execution> {
    const due = Date.now() + Math.max(intervalMs, 100);
    while (Date.now() < due) {
      const seconds = Math.min(Math.ceil((due - Date.now()) / 1000), LONGEST_POLL_SECONDS);
      const earliestNext = Math.min(due, Date.now() + (this.targets.isZbatch ? seconds * 1000 : Infinity));
      if (this.targets.isZbatch && (await this.#endsWithin(executionId, seconds))) break;
      await sleep(Math.max(0, earliestNext - Date.now()));
    }
    return this.call(`/jobexecutions/${executionId}`);
  }

  async #endsWithin(executionId: number, seconds: number): Promise<boolean> {
    const { timeoutMs } = this.targets;
    try {
      const path = `/api/v1/executions/${executionId}?wait=${seconds}`;
      const report = await this.targets.json<Instance>(path, { timeoutMs: timeoutMs && timeoutMs + seconds * 1000 });
      return !isRunning(report.batchStatus);
    } catch (error) {
      // Plain polling may still work, and will tell if it does not.
      if (error instanceof BatchError) return false;
      throw error;
    }
  }
}
