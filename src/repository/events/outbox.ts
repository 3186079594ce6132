// Events wait here, written with the change that they tell of, until a relay has published them.
import { createHash } from 'node:crypto';
import type { EventBodies, EventName } from '../../job/events.js';
import { jsonBytes } from '../columns.js';
import { transact } from '../dialect/transact.js';
import type { Tables } from '../schema.js';
import { topicRootColumn } from './topic-root.js';

export interface StoredEvent {
  /** Made from what happened, so a transaction that is repeated repeats it. */
  readonly id: string;
  readonly topicRoot: string;
  readonly name: EventName;
  readonly time: number;
  readonly correlationId?: string;
  readonly body: { readonly instanceId?: number; readonly executionId?: number; readonly stepExecutionId?: number };
  /** One row stands for the like events with these numbers. */
  readonly series?: { readonly first: number; readonly last: number };
}

export interface NewEvent<Name extends EventName> extends Pick<StoredEvent, 'correlationId' | 'series'> {
  readonly name: Name;
  /** Tells it from every other event of that name, and is the same whoever notices what happened. */
  readonly key: readonly unknown[];
  readonly body: EventBodies[Name];
  /** The default is this server's. If it publishes no events, nothing is written. */
  readonly topicRoot?: string;
}

/** For an event about an execution, `JobEvents.add` gives the root and the correlation id. */
export async function addEvent<Name extends EventName>(tx: Tables, { key, ...content }: NewEvent<Name>): Promise<void> {
  const topicRoot = content.topicRoot ?? topicRootColumn(tx).TOPICROOT;
  if (topicRoot === undefined) return;
  const id = createHash('sha256')
    .update(JSON.stringify([content.name, key]))
    .digest('hex')
    .slice(0, 32);
  const event = { ...content, id, topicRoot, time: Date.now() };
  await tx
    .insertInto('EVENTOUTBOX')
    .values({ CONTENT: jsonBytes(event) })
    .execute();
}

export async function hasWaitingEvents(tables: Tables): Promise<boolean> {
  return (await tables.selectFrom('EVENTOUTBOX').select('EVENTID').limit(1).executeTakeFirst()) !== undefined;
}

/** A job's writers take turns, so its events are in order. */
export async function oldestEvents(tables: Tables, limit: number): Promise<Map<number, StoredEvent>> {
  const rows = await tables.selectFrom('EVENTOUTBOX').selectAll().orderBy('EVENTID').limit(limit).execute();
  return new Map(rows.map(({ EVENTID, CONTENT }) => [EVENTID, JSON.parse(CONTENT.toString())]));
}

/** By id and never by range, since a lower id can commit later. */
export async function removeEvents(tables: Tables, rowIds: readonly number[]): Promise<void> {
  const remove = (tx: Tables) => tx.deleteFrom('EVENTOUTBOX').where('EVENTID', 'in', rowIds).execute();
  await transact(tables, remove, { isIdempotent: true });
}
