import { workloadMessages } from '../../messages/catalogue/workload.js';
import type { Message } from '../../messages/message.js';
import { deadlineFrom } from '../../operator/workload/deadline.js';
import { precedentOf } from '../../operator/workload/precedent.js';
import { Projection } from '../../operator/workload/projection.js';
import type { ExecutionIds } from '../../repository/executions.js';
import { findInstance } from '../../repository/instances.js';
import { contenders, type DeadlineTerm } from '../../repository/scheduler/job-terms.js';
import type { Tables } from '../../repository/schema.js';
import { ALARMS, type Outlook, runningSteps, saveOutlook } from '../../repository/workload/deadlines.js';

/** A projection that only drifts is saved this often. */
const SAVE_MS = 5000;

/** Follows one execution that has a deadline. All that it knows is in the repository, wherever the partitions run. */
export class DeadlineWatch {
  readonly #tables: Tables;
  readonly #ids: ExecutionIds;
  readonly #jobName: string;
  readonly #deadline: number;
  readonly #projection: Projection;
  #saved: (Outlook & { readonly at: number }) | undefined;

  static async of(tables: Tables, ids: ExecutionIds, term: DeadlineTerm): Promise<DeadlineWatch | undefined> {
    const instance = await findInstance(tables, ids.instanceId);
    if (!instance) return undefined;
    const projection = new Projection(await precedentOf(tables, instance), instance.executionCount > 1);
    const deadline = deadlineFrom(term, (instance.startAt ?? instance.createTime).getTime());
    return new DeadlineWatch(tables, ids, instance.jobName, deadline, projection);
  }

  private constructor(tables: Tables, ids: ExecutionIds, jobName: string, deadline: number, projection: Projection) {
    this.#tables = tables;
    this.#ids = ids;
    this.#jobName = jobName;
    this.#deadline = deadline;
    this.#projection = projection;
  }

  /** Gives a warning if this look raised an alarm. */
  async look({ hasEnded = false } = {}): Promise<Message | undefined> {
    const [deadline, saved] = [this.#deadline, this.#saved];
    const steps = hasEnded ? [] : await runningSteps(this.#tables, this.#ids);
    const now = Date.now();
    const projectedEnd = hasEnded ? null : this.#projection.endAt(steps, now);
    const seen = now > deadline ? 'missed' : (projectedEnd ?? 0) > deadline ? 'atRisk' : 'none';
    const alarm = saved && ALARMS.indexOf(saved.alarm) > ALARMS.indexOf(seen) ? saved.alarm : seen;
    const isNews = saved?.alarm !== alarm || (saved.projectedEnd === null) !== (projectedEnd === null);
    if (!isNews && now < saved.at + SAVE_MS) return undefined;

    await saveOutlook(this.#tables, this.#ids.executionId, { deadline, projectedEnd, alarm });
    this.#saved = { deadline, projectedEnd, alarm, at: now };
    if (alarm === (saved?.alarm ?? 'none')) return undefined;
    const job = [this.#jobName, this.#ids.instanceId, new Date(deadline).toISOString()] as const;
    if (alarm === 'missed') return workloadMessages.deadlineMissed(...job);
    return workloadMessages.deadlineAtRisk(...job, new Date(projectedEnd ?? now).toISOString());
  }
}

/** A server's duty to the jobs that wait in the repository, which no controller owns yet. */
export function watchQueuedDeadlines(tables: Tables, log: (message: Message) => void): () => Promise<void> {
  let watches = new Map<number, DeadlineWatch | undefined>();
  return async () => {
    const queued = await tables.selectFrom('DISPATCHREQUEST').select('FK_JOBEXECUTIONID').execute();
    const queuedIds = new Set(queued.map((row) => row.FK_JOBEXECUTIONID));
    const known = watches;
    watches = new Map();
    for (const { terms, isAdmitted, ...ids } of queued.length === 0 ? [] : await contenders(tables)) {
      if (!terms.deadline || isAdmitted || !queuedIds.has(ids.executionId)) continue;
      const watch = known.get(ids.executionId) ?? (await DeadlineWatch.of(tables, ids, terms.deadline));
      watches.set(ids.executionId, watch);
      const warning = await watch?.look();
      if (warning) log(warning);
    }
  };
}
