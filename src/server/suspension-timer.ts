import { requestControl } from '../repository/execution-lifecycle.js';
import { findExecution } from '../repository/executions.js';
import type { Tables } from '../repository/schema.js';
import { holdOf } from '../repository/suspensions.js';

/** Resumes an execution that was suspended for a time. The time runs only while it is really held. */
export class SuspensionTimer {
  #heldSince: number | undefined;

  /** To be called often while a suspension is asked for. */
  async tend(tables: Tables, executionId: number): Promise<void> {
    const seconds = (await findExecution(tables, executionId))?.suspendSeconds;
    if (!seconds || !(await holdOf(tables, executionId)).isWhole) return this.reset();
    this.#heldSince ??= performance.now();
    if (performance.now() - this.#heldSince >= seconds * 1000) await requestControl(tables, executionId, 'resume');
  }

  reset(): void {
    this.#heldSince = undefined;
  }
}
