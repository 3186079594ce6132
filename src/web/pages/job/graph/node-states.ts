import { serverNow } from '../../../api/server-clock.js';
import type { ExecutionReport, JobReport } from '../../../api/types.js';
import { count, duration, elapsed } from '../../../ui/format.js';
import { type Look, lookOf } from '../../../ui/status.js';
import { executionsOf } from '../job-view.js';

export interface NodeState extends Look {
  readonly detail: string;
}

/** By step name. A step that a restart passed over keeps the state that it ended with. */
export function statesOf(job: JobReport, shown: ExecutionReport): ReadonlyMap<string, NodeState> {
  const states = new Map<string, NodeState>();
  for (const execution of executionsOf(job).toReversed()) {
    if (execution.executionId > shown.executionId) break;
    for (const step of execution.steps) {
      const { batchStatus, progress, balance } = step;
      const detail = () => {
        if (execution !== shown) return 'earlier';
        if (batchStatus === 'STARTED' && progress !== null) return `${Math.floor(progress * 100)}%`;
        return balance.read > 0 ? `${count(balance.read)} read` : duration(elapsed(step, serverNow()) ?? 0);
      };
      states.set(step.stepName, { ...lookOf({ batchStatus, suspended: execution.suspended }), detail: detail() });
    }
  }
  return states;
}
