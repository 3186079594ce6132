// Events wait here, written with the change that they tell of, until a relay has published them.
import type { EventName } from '../../job/events.js';
import { jsonBytes } from '../columns.js';
import { transact } from '../dialect/transact.js';
import type { Tables } from '../schema.js';

export interface StoredEvent {
  /** Made from what happened, so a transaction that is repeated repeats it. */
  readonly id: string;
  readonly topicRoot: string;
  readonly name: EventName;
  readonly time: number;
  readonly correlationId?: string;
  readonly body: { readonly instanceId: number; readonly executionId?: number; readonly stepExecutionId?: number };
  /** One row stands for the like events with these numbers. */
  readonly series?: { readonly first: number; readonly last: number };
}

export async function addToOutbox(tx: Tables, event: StoredEvent): Promise<void> {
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
