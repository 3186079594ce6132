import { describeFailure } from '../engine/failure.js';
import { dispatchMessages } from '../messages/catalogue/dispatch.js';
import { BatchError } from '../messages/errors.js';
import { allExecutors, removeExecutors } from '../repository/dispatch/executors.js';
import { resendAll } from '../repository/dispatch/requests.js';
import { endExecution } from '../repository/execution-lifecycle.js';
import { type ExecutionIds, findExecution } from '../repository/executions.js';
import { allLeases, type ProcessIdentity } from '../repository/leases.js';
import type { Tables } from '../repository/schema.js';
import { hostNameOf } from './processes.js';
import { endServantsOf } from './recovery.js';

export interface TakeoverOrder {
  /** The lost hosts' names. With none, every host's work is taken over. */
  readonly hosts: readonly string[];
  /** Only say what would be done. */
  readonly dryRun: boolean;
}

export interface TakenOver extends ExecutionIds {
  readonly jobName: string;
  readonly host: string;
}

/**
 * Gives up a lost site's work without waiting for its leases, which a copied repository may even show as fresh. Each
 * execution becomes FAILED, so that its owner can write no more, and all queued work is sent again to the new broker.
 */
export async function takeOver(tables: Tables, { hosts, dryRun }: TakeoverOrder, user: string): Promise<TakenOver[]> {
  const isLost = (process: ProcessIdentity) => hosts.length === 0 || hosts.includes(hostNameOf(process));
  const taken: TakenOver[] = [];
  for (const { executionId, owner } of (await allLeases(tables)).filter((lease) => isLost(lease.owner))) {
    const execution = await findExecution(tables, executionId);
    const host = hostNameOf(owner);
    const failure = describeFailure(new BatchError(dispatchMessages.takenOver(user, host)));
    const ending = { batchStatus: 'FAILED', failure, interrupted: true } as const;
    if (!execution || !(dryRun || (await endExecution(tables, executionId, ending)))) continue;
    if (!dryRun) await endServantsOf(tables, executionId);
    taken.push({ instanceId: execution.instanceId, executionId, jobName: execution.jobName, host });
  }
  if (dryRun) return taken;
  const executors = (await allExecutors(tables)).filter(({ process }) => isLost(process));
  await removeExecutors(
    tables,
    executors.map(({ executorId }) => executorId),
  );
  await resendAll(tables);
  return taken;
}
