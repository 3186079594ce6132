import { dispatchMessages } from '../../messages/catalogue/dispatch.js';
import { parallelMessages } from '../../messages/catalogue/parallel.js';
import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import type { Message } from '../../messages/message.js';
import { type DispatchRequest, NO_QUEUE, requestsOfExecution } from '../../repository/dispatch/requests.js';
import type { ExecutionRecord } from '../../repository/executions.js';
import { findInstance } from '../../repository/instances.js';
import type { Tables } from '../../repository/schema.js';
import { liveExecutors, whyQueued } from '../executors.js';
import type { Launcher } from '../launcher.js';
import { satisfies } from './terms.js';
import { obstacles } from './turns.js';

/**
 * Gives a function that tells why an execution, or the oldest of its partitions that wait, has not started, or null if
 * nothing waits. Whose turn it is takes a look at every waiting job, so that is worked out once.
 */
export function waitExplainer(tables: Tables, launcher: Pick<Launcher, 'whyWaiting'>) {
  let turns: ReturnType<typeof obstacles> | undefined;
  return async ({ executionId, instanceId, batchStatus, request: asked }: ExecutionRecord): Promise<string | null> => {
    if (batchStatus === 'STARTING' && asked === 'suspend' && (await findInstance(tables, instanceId))?.source.subJob)
      return parallelMessages.held().text;
    const [request] = await requestsOfExecution(tables, executionId);
    if (!request && batchStatus !== 'STARTING') return null;
    turns ??= obstacles(tables);
    const reason =
      (await whyWaiting(tables, request, (await turns).get(executionId))) ?? launcher.whyWaiting?.(executionId);
    if (!reason || !request?.work) return reason?.text ?? null;
    return `Partition ${request.key.partition} of step ${request.key.stepName} is queued. ${reason.text}`;
  };
}

/** `request` is the execution's oldest work on a queue, if it has any. */
async function whyWaiting(
  tables: Tables,
  request: DispatchRequest | undefined,
  obstacle: Message | undefined,
): Promise<Message | undefined> {
  if (obstacle || !request) return obstacle;
  if (request.queue === NO_QUEUE)
    return request.dueInMs > 0 ? dispatchMessages.delayed(request.dueInMs) : schedulerMessages.waitsForServer();
  const live = await liveExecutors(tables);
  const { requires } = request.prompt;
  if (requires !== undefined && !live.some(({ capabilities }) => satisfies(capabilities, requires)))
    return schedulerMessages.waitsForCapabilities(requires);
  return whyQueued(request, live);
}
