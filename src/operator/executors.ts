import { dispatchMessages } from '../messages/catalogue/dispatch.js';
import type { Message } from '../messages/message.js';
import { parseSelector } from '../messaging/selector/index.js';
import { allExecutors, type ExecutorRecord, type ExecutorState } from '../repository/dispatch/executors.js';
import type { DispatchRequest } from '../repository/dispatch/requests.js';
import type { Tables } from '../repository/schema.js';
import { APPLICATION, messageFor, TOP_JOB } from './dispatch-message.js';
import { isProvenDead } from './processes.js';
import { satisfies } from './scheduler/terms.js';

export const isLive = (executor: ExecutorRecord): boolean => !executor.hasExpired && !isProvenDead(executor.process);

export const liveExecutors = async (tables: Tables): Promise<ExecutorRecord[]> =>
  (await allExecutors(tables)).filter(isLive);

/** The last part of a server's id. */
export const serverNameOf = ({ serverId }: Pick<ExecutorRecord, 'serverId'>): string =>
  serverId.slice(serverId.lastIndexOf('/') + 1);

export function selectorOf({
  queue,
  selector,
  capabilities = {},
}: Pick<ExecutorState, 'queue' | 'selector' | 'capabilities'>): (request: DispatchRequest) => boolean {
  const selects = parseSelector(selector);
  return (request) =>
    request.queue === queue && selects(messageFor(request)) && satisfies(capabilities, request.prompt.requires);
}

/** Sub-jobs take partitions' slots, so that no top job holds one that they need. */
export const slotsFor = ({ work, prompt }: Pick<DispatchRequest, 'work' | 'prompt'>) =>
  work || TOP_JOB in prompt.properties ? 'partitions' : 'jobs';

export function freeSlots(executor: ExecutorRecord, request: Pick<DispatchRequest, 'work' | 'prompt'>): number {
  return executor.isDraining ? 0 : executor.slots - executor[slotsFor(request)];
}

export function whyQueued(request: DispatchRequest, live: readonly ExecutorRecord[]): Message {
  if (request.sendCount === 0 && request.dueInMs > 0 && !request.work) return dispatchMessages.delayed(request.dueInMs);
  const matching = live.filter((executor) => selectorOf(executor)(request));
  const names = (executors: readonly ExecutorRecord[]) => executors.map(serverNameOf).join(', ');
  if (matching.length === 0)
    return dispatchMessages.noExecutor(request.queue, String(request.prompt.properties[APPLICATION]));
  if (request.sendCount === 0) return dispatchMessages.notSent(request.queue);

  const working = matching.filter(({ isDraining }) => !isDraining);
  if (working.length === 0) return dispatchMessages.allDraining(names(matching));
  const free = working.filter((executor) => freeSlots(executor, request) > 0);
  return free.length === 0 ? dispatchMessages.allBusy(names(working)) : dispatchMessages.aboutToStart(names(free));
}
