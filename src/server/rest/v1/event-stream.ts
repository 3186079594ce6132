// Server-sent events: what the site's jobs do, as they do it.
import { Readable } from 'node:stream';
import type { z } from 'zod';
import { restMessages } from '../../../messages/catalogue/rest.js';
import type { BatchService } from '../../../operator/batch-service.js';
import { BatchRuntimeException } from '../../../operator/errors.js';
import type { Activity } from '../../activity/activity-watch.js';
import type { SiteActivity } from '../../activity/site-activity.js';
import { HEARTBEAT_MS, MAX_QUEUED_EVENT_BYTES } from '../limits.js';
import { openStream } from '../open-stream.js';
import { route } from '../route.js';
import { eventsQuery } from './requests.js';

/** An event that is still to be checked against the caller's roles, or text for any caller. */
type Queued = Activity | string;

const HEARTBEAT = ':\n\n';

/** About what an event takes besides its log text. */
const EVENT_BYTES = 200;

/** JSON has no line ends, so no job's text can begin an event of its own. */
const frame = (type: string, data: object) => `event: ${type}\ndata: ${JSON.stringify(data)}\n\n`;

const sizeOf = (item: Queued) =>
  EVENT_BYTES + (typeof item !== 'string' && 'text' in item.data ? String(item.data.text).length : 0);

/** Listens from now until `ended`. A job never waits for a reader: one that falls too far behind is told so. */
async function subscribe(activity: SiteActivity, wantsLog: boolean, ended: AbortSignal) {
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
  const listener = { wantsLog, hear: add };
  const heartbeat = setInterval(add, HEARTBEAT_MS, HEARTBEAT);

  function unsubscribe(): void {
    activity.remove(listener);
    ended.removeEventListener('abort', unsubscribe);
    clearInterval(heartbeat);
    queue.push(null);
  }
  const ready = activity.add(listener);
  ended.addEventListener('abort', unsubscribe);
  if (ended.aborted) unsubscribe();
  await ready;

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
  summary: 'Live states, progress and log records of the jobs that the caller may read',
  query: eventsQuery,
  replies: { 200: { description: 'Server-sent events', media: ['text/event-stream'] } },
  async handle({ ctx, server, service, query, holdOpen }) {
    service.requireRole();
    if (query.instanceId !== undefined) await service.instance(query.instanceId);
    const events = await subscribe(server.activity, query.types.includes('log'), holdOpen('streams'));
    return openStream(ctx, 'text/event-stream; charset=utf-8', framesFor(service, events, query));
  },
});
