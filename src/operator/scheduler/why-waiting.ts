import { dispatchMessages } from '../../messages/catalogue/dispatch.js';
import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import type { Message } from '../../messages/message.js';
import { type DispatchRequest, NO_QUEUE } from '../../repository/dispatch/requests.js';
import type { Tables } from '../../repository/schema.js';
import { liveExecutors, whyQueued } from '../executors.js';
import { satisfies } from './terms.js';
import { obstacles } from './turns.js';

/** `request` is the execution's oldest work on a queue, if it has any. */
export async function whyWaiting(
  tables: Tables,
  executionId: number,
  request: DispatchRequest | undefined,
): Promise<Message | undefined> {
  const obstacle = (await obstacles(tables)).get(executionId);
  if (obstacle || !request) return obstacle;
  if (request.queue === NO_QUEUE)
    return request.dueInMs > 0 ? dispatchMessages.delayed(request.dueInMs) : schedulerMessages.waitsForServer();
  const live = await liveExecutors(tables);
  const { requires } = request.prompt;
  if (requires !== undefined && !live.some(({ capabilities }) => satisfies(capabilities, requires)))
    return schedulerMessages.waitsForCapabilities(requires);
  return whyQueued(request, live);
}
