// Server-sent events: what the jobs of this server do, as they do it.
import { Readable } from 'node:stream';
import type { z } from 'zod';
import { TOP_LEVEL, type Work } from '../../../engine/runtime.js';
import { isRunning } from '../../../job/status.js';
import { restMessages } from '../../../messages/catalogue/rest.js';
import type { BatchService } from '../../../operator/batch-service.js';
import { BatchRuntimeException } from '../../../operator/errors.js';
import type { ControllerEvents } from '../../controller.js';
import type { RestDependencies } from '../dependencies.js';
import { HEARTBEAT_MS, MAX_QUEUED_EVENT_BYTES } from '../limits.js';
import { openStream } from '../open-stream.js';
import { route } from '../route.js';
import { type EVENT_TYPES, eventsQuery } from './requests.js';

interface JobEvent {
  readonly type: (typeof EVENT_TYPES)[number];
  readonly executionId: number;
  readonly data: object;
  readonly isLast?: boolean;
}

/** An event that is still to be checked against the caller's roles, or text for any caller. */
type Queued = JobEvent | string;

const HEARTBEAT = ':\n\n';

/** About what an event takes besides its log text. */
const EVENT_BYTES = 200;

/** JSON has no line ends, so no job's text can begin an event of its own. */
const frame = (type: string, data: object) => `event: ${type}\ndata: ${JSON.stringify(data)}\n\n`;

const sizeOf = (item: Queued) =>
  EVENT_BYTES + (typeof item !== 'string' && 'text' in item.data ? String(item.data.text).length : 0);

function threadOf(work: Work): object {
  if (work.kind === 'partition') return { stepName: work.stepName, partition: work.partition.index };
  return work.kind === 'flow' ? { splitName: work.splitName, flowName: work.flowName } : {};
}

/** Listens from now until `ended`. A job never waits for a reader: one that falls too far behind is told so. */
function subscribe(controller: RestDependencies['controller'], wantsLog: boolean, ended: AbortSignal) {
  const queue = new Readable({ objectMode: true, read() {} });
  let queuedBytes = 0;

  function add(item: Queued): void {
    queuedBytes += sizeOf(item);
    queue.push(item);
    if (queuedBytes <= MAX_QUEUED_EVENT_BYTES) return;
    const { id, text } = restMessages.readerTooSlow();
    queue.push(frame('overflow', { error: { id, message: text } }));
    unsubscribe();
  }
  const onState = (...[{ executionId }, batchStatus]: ControllerEvents['state']) =>
    add({ type: 'state', executionId, data: { batchStatus }, isLast: !isRunning(batchStatus) });
  const onLog = (...[executionId, work, record]: ControllerEvents['log']) =>
    add({ type: 'log', executionId, data: { ...threadOf(work), ...record } });
  const onProgress = (...[executionId, { partition, ...progress }]: ControllerEvents['progress']) =>
    add({
      type: 'progress',
      executionId,
      data: { ...progress, partition: partition === TOP_LEVEL ? null : partition },
    });
  const heartbeat = setInterval(add, HEARTBEAT_MS, HEARTBEAT);

  function unsubscribe(): void {
    controller.off('state', onState).off('log', onLog).off('progress', onProgress);
    ended.removeEventListener('abort', unsubscribe);
    clearInterval(heartbeat);
    queue.push(null);
  }
  controller.on('state', onState).on('progress', onProgress);
  if (wantsLog) controller.on('log', onLog);
  ended.addEventListener('abort', unsubscribe);
  if (ended.aborted) unsubscribe();

  return (async function* (): AsyncGenerator<Queued> {
    for await (const item of queue) {
      queuedBytes -= sizeOf(item);
      yield item;
    }
  })();
}

/** Null for a job that the caller may not read, or that is purged already. */
async function identify(service: BatchService, executionId: number) {
  try {
    const { instanceId, jobName } = await service.execution(executionId);
    return { instanceId, executionId, jobName };
  } catch (error) {
    if (error instanceof BatchRuntimeException) return null;
    throw error;
  }
}

async function* framesFor(service: BatchService, events: AsyncIterable<Queued>, query: z.output<typeof eventsQuery>) {
  const known = new Map<number, Awaited<ReturnType<typeof identify>>>();
  yield HEARTBEAT;
  for await (const event of events) {
    if (typeof event === 'string') {
      yield event;
      continue;
    }
    const { type, executionId, data, isLast } = event;
    // A job gets its groups when it starts, so who may read it can change with its state.
    if (type === 'state' || !known.has(executionId)) known.set(executionId, await identify(service, executionId));
    const job = known.get(executionId);
    if (isLast) known.delete(executionId);
    if (job && query.types.includes(type) && (query.instanceId ?? job.instanceId) === job.instanceId) {
      yield frame(type, { ...job, ...data });
    }
  }
}

export const eventsRoute = route({
  method: 'GET',
  path: '/events',
  summary: "Live states, progress and log records of this server's jobs that the caller may read",
  query: eventsQuery,
  replies: { 200: { description: 'Server-sent events', media: ['text/event-stream'] } },
  async handle({ ctx, server, service, query, holdOpen }) {
    service.requireRole();
    if (query.instanceId !== undefined) await service.instance(query.instanceId);
    const events = subscribe(server.controller, query.types.includes('log'), holdOpen('streams'));
    return openStream(ctx, 'text/event-stream; charset=utf-8', framesFor(service, events, query));
  },
});
