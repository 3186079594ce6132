import { type DueTerm, nearTime } from '../../job/due-time.js';
import { isRunning } from '../../job/status.js';
import { alertMessages } from '../../messages/catalogue/late-work.js';
import { foreseeTerms } from '../../operator/alerts/queued-terms.js';
import { raiseAlert, shownName } from '../../repository/alerts/alerts.js';
import { queuedJobs } from '../../repository/dispatch/requests.js';
import { type ExecutionIds, type ExecutionRecord, findExecution } from '../../repository/executions.js';
import { findInstance, type InstanceRecord } from '../../repository/instances.js';
import { type AlertTerms, contenders } from '../../repository/scheduler/job-terms.js';
import type { Tables } from '../../repository/schema.js';
import { DeadlineWatch } from '../workload/deadline-watch.js';
import { StallWatch } from './stall-watch.js';

/** A restart has a span afresh. A time on the clock was for the first start alone. */
function startTimeOf(term: DueTerm, instance: InstanceRecord, execution: ExecutionRecord): number | undefined {
  if (execution.executionNumber === 0) return nearTime(term, (instance.startAt ?? instance.createTime).getTime());
  return 'afterMs' in term ? execution.createTime.getTime() + term.afterMs : undefined;
}

/** Raises the alerts that one execution's terms ask for. */
export class ExecutionWatch {
  readonly #tables: Tables;
  readonly #instance: InstanceRecord;
  readonly #executionId: number;
  #deadline: DeadlineWatch | undefined;
  #stalls: StallWatch | undefined;
  /** Until it is known whether the job kept to it. */
  #startBy: number | undefined;

  /** Undefined if there is nothing to watch. */
  static async of(tables: Tables, ids: ExecutionIds, terms: AlertTerms): Promise<ExecutionWatch | undefined> {
    const { deadline, startBy, noCheckpoint } = terms;
    if (!deadline && !startBy && !noCheckpoint) return undefined;
    const instance = await findInstance(tables, ids.instanceId);
    const execution = await findExecution(tables, ids.executionId);
    if (!instance || !execution) return undefined;
    const watch = new ExecutionWatch(tables, instance, ids.executionId);
    watch.#deadline = deadline && (await DeadlineWatch.of(tables, instance, ids, deadline));
    watch.#stalls = noCheckpoint && new StallWatch(tables, noCheckpoint);
    watch.#startBy = startBy && startTimeOf(startBy, instance, execution);
    return watch;
  }

  private constructor(tables: Tables, instance: InstanceRecord, executionId: number) {
    this.#tables = tables;
    this.#instance = instance;
    this.#executionId = executionId;
  }

  async look({ hasEnded = false } = {}): Promise<void> {
    await this.#deadline?.look({ hasEnded });
    const due = this.#startBy;
    const isStartDue = due !== undefined && Date.now() > due;
    if (!isStartDue && !this.#stalls) return;
    const execution = await findExecution(this.#tables, this.#executionId);
    if (!execution || !isRunning(execution.batchStatus)) return;
    if (isStartDue) await this.#checkStart(execution, due);
    if (!hasEnded) await this.#stalls?.look(execution);
  }

  async #checkStart(execution: ExecutionRecord, due: number): Promise<void> {
    if ((execution.startTime?.getTime() ?? Infinity) > due) {
      const message = alertMessages.notStarted(shownName(this.#instance), execution.instanceId, due);
      await raiseAlert(this.#tables, execution, { kind: 'notStarted', message, remedy: { by: 'start' } });
    }
    this.#startBy = undefined;
  }
}

/** A server's duty to the jobs that wait in the repository, which no controller owns yet. */
export function watchQueuedJobs(tables: Tables): () => Promise<void> {
  /** By execution and terms, since an executor that reads the job can bring other terms. */
  let watches = new Map<string, ExecutionWatch | undefined>();

  async function watchOf(ids: ExecutionIds, known: AlertTerms | undefined) {
    const instance = known ? undefined : await findInstance(tables, ids.instanceId);
    const terms = instance ? await foreseeTerms(tables, instance, ids.executionId) : known;
    return terms && ExecutionWatch.of(tables, ids, terms);
  }

  return async () => {
    const queued = await queuedJobs(tables);
    const known = new Map((queued.length === 0 ? [] : await contenders(tables)).map((job) => [job.executionId, job]));
    const kept = new Map<string, ExecutionWatch | undefined>();
    for (const ids of queued) {
      const terms = known.get(ids.executionId)?.terms;
      const key = JSON.stringify([ids.executionId, terms?.startBy, terms?.deadline, terms === undefined]);
      const watch = watches.has(key) ? watches.get(key) : await watchOf(ids, terms);
      kept.set(key, watch);
      await watch?.look();
    }
    watches = kept;
  };
}
