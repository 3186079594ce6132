// An event as a message, and back.
import { createHash } from 'node:crypto';
import { type BatchEvent, type EventName, isEventName } from '../../job/events.js';
import type { Delivery, Publication } from '../../messaging/broker.js';
import type { StoredEvent } from '../../repository/events/outbox.js';

export const topicOf = (topicRoot: string, name: EventName | '#'): string =>
  `${topicRoot === '' ? '' : `${topicRoot}/`}jobs/${name}`;

export function* publicationsOf(event: StoredEvent): Generator<Publication> {
  const { id, name, body, correlationId, series } = event;
  const { instanceId, executionId, stepExecutionId } = body;
  const properties = {
    com_ibm_ws_batch_events_majorVersion: 1,
    // Liberty spells it so.
    com_ibm_ws_batch_internalevents_minorVersion: 0,
    ...(instanceId !== undefined && { com_ibm_ws_batch_internal_jobInstanceId: BigInt(instanceId) }),
    ...(executionId !== undefined && { com_ibm_ws_batch_internal_jobExecutionId: BigInt(executionId) }),
    ...(stepExecutionId !== undefined && { com_ibm_ws_batch_internal_stepExecutionId: BigInt(stepExecutionId) }),
    zbatch_eventName: name,
    zbatch_eventTime: BigInt(event.time),
  };
  const message = { topic: topicOf(event.topicRoot, name), body: JSON.stringify(body), correlationId };
  const { first = 0, last = 0 } = series ?? {};
  for (let number = first; number <= last; number++) {
    yield { ...message, properties: { ...properties, zbatch_eventId: series ? `${id}.${number}` : id } };
  }
}

const FREQUENT: readonly EventName[] = ['execution/step/checkpoint', 'execution/jobLogPart'];

/**
 * Leaves out only the frequent events that are not wanted. IBM MQ drops what a subscription holds when its selector
 * changes, so most changes to a subscriber must not change it.
 */
export function selectorFor(wanted: readonly EventName[]): string | undefined {
  const unwanted = FREQUENT.filter((name) => !wanted.includes(name)).map((name) => `'${name}'`);
  if (unwanted.length === 0) return undefined;
  return `zbatch_eventName IS NULL OR zbatch_eventName NOT IN (${unwanted.join(', ')})`;
}

/** Undefined for a message that is no event. One from a Liberty server has none of our properties. */
export function eventIn({ topic = '', body, properties, correlationId }: Delivery): BatchEvent | undefined {
  const name = properties.zbatch_eventName ?? /(?:^|\/)jobs\/((?:instance|execution)\/.*)$/.exec(topic)?.[1];
  const parsed = objectIn(body);
  if (!isEventName(name) || !parsed) return undefined;
  const id = properties.zbatch_eventId ?? createHash('sha256').update(`${name}${body}`).digest('hex').slice(0, 32);
  const time = new Date(Number(properties.zbatch_eventTime ?? Date.now()));
  return { id: String(id), name, time, correlationId, body: parsed } as BatchEvent;
}

function objectIn(json: string): object | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return typeof value === 'object' ? (value ?? undefined) : undefined;
  } catch {
    return undefined;
  }
}
