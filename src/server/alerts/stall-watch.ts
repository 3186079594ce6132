import { TOP_LEVEL } from '../../engine/runtime.js';
import { alertMessages } from '../../messages/catalogue/late-work.js';
import { closeAlert, raiseAlert } from '../../repository/alerts/alerts.js';
import type { ExecutionRecord } from '../../repository/executions.js';
import type { AlertTerms } from '../../repository/scheduler/job-terms.js';
import type { Tables } from '../../repository/schema.js';
import { runningThreads } from '../../repository/suspensions.js';

type Term = NonNullable<AlertTerms['noCheckpoint']>;

/** Where the job is at work. */
interface Place {
  /** Changes with each checkpoint. */
  readonly position: string;
  /** Empty between steps, where listeners and deciders run. */
  readonly stepName: string;
  readonly description: string;
}

/** Watches the commit counts in the repository, so it sees partitions on other servers, and compares no clocks. */
export class StallWatch {
  readonly #tables: Tables;
  readonly #term: Term;
  /** When each position was first seen. */
  #seen = new Map<string, number>();
  /** A step has one open alert, however many of its partitions stand still. */
  readonly #open = new Map<string, number | undefined>();

  constructor(tables: Tables, term: Term) {
    this.#tables = tables;
    this.#term = term;
  }

  async look(execution: ExecutionRecord): Promise<void> {
    const { afterMs, span } = this.#term;
    const places = await this.#placesOf(execution);
    const now = performance.now();
    this.#seen = new Map(places.map(({ position }) => [position, this.#seen.get(position) ?? now]));
    const stalled = places.filter(({ position }) => now - (this.#seen.get(position) ?? now) >= afterMs);

    for (const [name, alertId] of this.#open) {
      if (stalled.some(({ stepName }) => stepName === name)) continue;
      if (alertId !== undefined) await closeAlert(this.#tables, alertId);
      this.#open.delete(name);
    }
    for (const { position, stepName, description } of stalled) {
      if (this.#open.has(stepName)) continue;
      const alertId = await raiseAlert(this.#tables, execution, {
        kind: 'noCheckpoint',
        key: [position, this.#seen.get(position)],
        stepName: stepName || undefined,
        message: alertMessages.noCheckpoint(execution.jobName, execution.instanceId, description, span),
        remedy: stepName ? { by: 'end of step', stepName } : { by: 'end' },
      });
      this.#open.set(stepName, alertId);
    }
  }

  async #placesOf({ executionId, startTime, request }: ExecutionRecord): Promise<Place[]> {
    if (startTime === null) return [];
    const threads = await runningThreads(this.#tables, executionId);
    if (threads.length === 0)
      return request === 'suspend' ? [] : [{ position: '', stepName: '', description: 'its work between steps' }];
    return threads
      .filter(({ stepName }) => !this.#term.except.includes(stepName))
      .filter(({ isSuspended, waitsForPartitions }) => !isSuspended && !waitsForPartitions)
      .map(({ threadId, commits, stepName, partition }) => ({
        position: `${threadId} ${commits}`,
        stepName,
        description: `${partition === TOP_LEVEL ? '' : `partition ${partition} of `}step ${stepName}`,
      }));
  }
}
