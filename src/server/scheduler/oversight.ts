import { describeFailure, errorMessage } from '../../engine/failure.js';
import type { Work } from '../../engine/runtime.js';
import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import { BatchError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import { didYouMean } from '../../messages/near-name.js';
import { administrator } from '../../operator/access.js';
import { audited } from '../../operator/audit.js';
import { type Ending, requestControl } from '../../repository/execution-lifecycle.js';
import type { InstanceRecord } from '../../repository/instances.js';
import { DEFAULT_CLASS, JobClasses } from '../../repository/scheduler/job-classes.js';
import type { JobTerms } from '../../repository/scheduler/job-terms.js';
import { saveUsage, type UsageOwner } from '../../repository/scheduler/usage.js';
import type { Tables } from '../../repository/schema.js';
import type { WorkloadClasses } from '../../repository/workload/classes.js';
import { UsageMeter } from './usage-meter.js';

const CHECK_MS = 250;

interface Overseen {
  readonly tables: Tables;
  readonly instance: InstanceRecord;
  readonly executionId: number;
  readonly serverId: string;
  readonly terms: JobTerms | undefined;
  readonly classes: WorkloadClasses;
  /** To the job's log. */
  warn(text: string): void;
}

/** What the scheduler does while an execution, or a partition of it, runs here: it counts, and it keeps time. */
export class Oversight {
  readonly #overseen: Overseen;
  readonly #owner: UsageOwner;
  #timer: NodeJS.Timeout | undefined;
  #overrun: Message | undefined;
  #cancelled: Promise<unknown> | undefined;

  /** `cancel` is given for a job, whose owner keeps its time limit. */
  static async begin(overseen: Overseen, cancel: (() => void) | undefined): Promise<Oversight> {
    const { tables, instance, executionId, serverId, warn } = overseen;
    const { jobClass = DEFAULT_CLASS, accounting = '' } = overseen.terms ?? {};
    const { instanceId, jobName, submitter } = instance;
    const owner = { instanceId, executionId, jobName, submitter, accounting, jobClass, serverId, ...overseen.classes };
    const oversight = new Oversight(overseen, owner);
    if (!cancel) return oversight;

    const classes = await JobClasses.of(tables);
    const { name, maxExecutionTime } = classes.governing(jobClass);
    const known = classes.defined.map((defined) => defined.name);
    if (name !== jobClass && known.length > 0)
      warn(formatMessage(schedulerMessages.unknownClass(jobClass, didYouMean(jobClass, known))));
    if (maxExecutionTime !== null) oversight.#limit(name, maxExecutionTime, cancel);
    return oversight;
  }

  private constructor(overseen: Overseen, owner: UsageOwner) {
    this.#overseen = overseen;
    this.#owner = owner;
  }

  meter(pid: number, { kind }: Work): UsageMeter {
    const { tables, warn } = this.#overseen;
    return new UsageMeter(pid, kind, (used, usageId) =>
      saveUsage(tables, this.#owner, used, usageId).catch((error) => {
        warn(formatMessage(schedulerMessages.usageNotSaved(errorMessage(error))));
        return usageId;
      }),
    );
  }

  /** A job that was stopped for its time says so. */
  async end(running: Promise<Ending>): Promise<Ending> {
    const ending = await running.finally(() => clearInterval(this.#timer));
    await this.#cancelled;
    if (!this.#overrun || ending.batchStatus === 'COMPLETED') return ending;
    const cause = ending.failure && new Error(ending.failure.message);
    return { ...ending, failure: describeFailure(new BatchError(this.#overrun, cause && { cause })) };
  }

  #limit(className: string, seconds: number, cancel: () => void): void {
    const { tables, executionId, instance, warn } = this.#overseen;
    const deadline = performance.now() + seconds * 1000;
    this.#timer = setInterval(() => {
      if (performance.now() < deadline) return;
      clearInterval(this.#timer);
      this.#overrun = schedulerMessages.overran(className, seconds);
      warn(formatMessage(this.#overrun));
      cancel();
      const what = { action: 'cancel', subject: `job execution ${executionId}`, instanceId: instance.instanceId };
      // The request is stored for partitions on other servers. Here the job has been told already.
      this.#cancelled = audited(tables, administrator(`job class ${className}`), what, () =>
        requestControl(tables, executionId, 'cancel'),
      ).catch((error) => warn(errorMessage(error)));
    }, CHECK_MS).unref();
  }
}
