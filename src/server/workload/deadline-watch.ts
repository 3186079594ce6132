import type { DueTerm } from '../../job/due-time.js';
import { deadlineFrom } from '../../operator/workload/deadline.js';
import { precedentOf } from '../../operator/workload/precedent.js';
import { Projection } from '../../operator/workload/projection.js';
import type { ExecutionIds } from '../../repository/executions.js';
import type { InstanceRecord } from '../../repository/instances.js';
import type { Tables } from '../../repository/schema.js';
import { ALARMS, type Outlook, runningSteps, saveOutlook } from '../../repository/workload/deadlines.js';

/** A projection that only drifts is saved this often. */
const SAVE_MS = 5000;

/** Follows one execution that has a deadline. All that it knows is in the repository, wherever the partitions run. */
export class DeadlineWatch {
  readonly #tables: Tables;
  readonly #ids: ExecutionIds;
  readonly #deadline: number;
  readonly #projection: Projection;
  #saved: (Outlook & { readonly at: number }) | undefined;

  static async of(tables: Tables, instance: InstanceRecord, ids: ExecutionIds, term: DueTerm): Promise<DeadlineWatch> {
    const projection = new Projection(await precedentOf(tables, instance), instance.executionCount > 1);
    const deadline = deadlineFrom(term, (instance.startAt ?? instance.createTime).getTime());
    return new DeadlineWatch(tables, ids, deadline, projection);
  }

  private constructor(tables: Tables, ids: ExecutionIds, deadline: number, projection: Projection) {
    this.#tables = tables;
    this.#ids = ids;
    this.#deadline = deadline;
    this.#projection = projection;
  }

  async look({ hasEnded = false } = {}): Promise<void> {
    const [deadline, saved] = [this.#deadline, this.#saved];
    const steps = hasEnded ? [] : await runningSteps(this.#tables, this.#ids);
    const now = Date.now();
    const projectedEnd = hasEnded ? null : this.#projection.endAt(steps, now);
    const seen = now > deadline ? 'missed' : (projectedEnd ?? 0) > deadline ? 'atRisk' : 'none';
    const alarm = saved && ALARMS.indexOf(saved.alarm) > ALARMS.indexOf(seen) ? saved.alarm : seen;
    const isNews = saved?.alarm !== alarm || (saved.projectedEnd === null) !== (projectedEnd === null);
    if (!isNews && now < saved.at + SAVE_MS) return;

    await saveOutlook(this.#tables, this.#ids.executionId, { deadline, projectedEnd, alarm });
    this.#saved = { deadline, projectedEnd, alarm, at: now };
  }
}
