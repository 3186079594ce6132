// Whoever adds to a queue holds its row's lock until the commit. So the ids of a queue's messages become visible in
// rising order, and a receiver never has to look at a message twice.
import { sql } from 'kysely';
import { fromNow, NOW } from '../../repository/dialect/clock.js';
import type { Tables } from '../../repository/schema.js';
import type { Publication } from '../broker.js';
import { matchesTopic, parseSelector } from '../selector/index.js';
import { columnsOf, type MessageColumns } from './stored-message.js';

export const DATABASE_BROKER = 'the repository';

const ROWS_PER_INSERT = 50;

const queueOfSubscription = (name: string) => `subscription:${name}`;

/** A subscription that is not durable outlives a silent receiver by this long. */
export const SUBSCRIPTION_TERM_MS = 300_000;

/** In a transaction. A queue comes into being when it is first named. */
export async function lockQueue(tx: Tables, name: string): Promise<number> {
  const queue = tx.selectFrom('MESSAGEQUEUE').select('QUEUEID').where('QUEUENAME', '=', name).forUpdate();
  const found = await queue.executeTakeFirst();
  if (found) return found.QUEUEID;
  const insert = tx.insertInto('MESSAGEQUEUE').values({ QUEUENAME: name });
  await insert.onConflict((conflict) => conflict.doNothing()).execute();
  return (await queue.executeTakeFirstOrThrow()).QUEUEID;
}

/** The queue must be locked. */
export async function append(tx: Tables, queueId: number, messages: readonly MessageColumns[]): Promise<void> {
  const rows = messages.map((columns) => ({ ...columns, FK_QUEUEID: queueId, DELIVERIES: 0, HELDUNTIL: 0 }));
  while (rows.length > 0) await tx.insertInto('QUEUEDMESSAGE').values(rows.splice(0, ROWS_PER_INSERT)).execute();
}

export interface SubscriptionTerms {
  readonly topic: string;
  readonly selector: string | undefined;
  readonly isDurable: boolean;
}

/** In a transaction. One that exists takes the new terms, and keeps its messages. */
export async function subscribe(tx: Tables, name: string, terms: SubscriptionTerms): Promise<number> {
  const queueId = await lockQueue(tx, queueOfSubscription(name));
  await tx
    .updateTable('MESSAGEQUEUE')
    .set({
      TOPIC: terms.topic,
      SELECTOR: terms.selector ? Buffer.from(terms.selector) : null,
      EXPIRES: terms.isDurable ? null : fromNow(SUBSCRIPTION_TERM_MS),
    })
    .where('QUEUEID', '=', queueId)
    .execute();
  return queueId;
}

export async function unsubscribe(tables: Tables, name: string): Promise<void> {
  await tables.deleteFrom('MESSAGEQUEUE').where('QUEUENAME', '=', queueOfSubscription(name)).execute();
}

export async function countWaiting(tables: Tables, subscription: string): Promise<number> {
  const { count } = await tables
    .selectFrom('QUEUEDMESSAGE')
    .innerJoin('MESSAGEQUEUE', 'QUEUEID', 'FK_QUEUEID')
    .select(({ fn }) => fn.countAll<number>().as('count'))
    .where('QUEUENAME', '=', queueOfSubscription(subscription))
    .executeTakeFirstOrThrow();
  return count;
}

/** In a transaction. Gives the subscriptions that got something. */
export async function copyToSubscribers(tx: Tables, publications: readonly Publication[]): Promise<number[]> {
  const stored = publications.map((publication) => ({ publication, row: columnsOf(publication, publication.topic) }));
  const subscriptions = await tx
    .selectFrom('MESSAGEQUEUE')
    .select(['QUEUEID', 'TOPIC', 'SELECTOR'])
    .where('TOPIC', 'is not', null)
    .where(isUnexpired)
    .orderBy('QUEUEID')
    .forUpdate()
    .execute();
  const reached: number[] = [];
  for (const { QUEUEID, TOPIC, SELECTOR } of subscriptions) {
    const selects = parseSelector(SELECTOR?.toString());
    const rows = stored.flatMap(({ publication, row }) =>
      matchesTopic(TOPIC ?? '', publication.topic) && selects(publication) ? [row] : [],
    );
    await append(tx, QUEUEID, rows);
    if (rows.length > 0) reached.push(QUEUEID);
  }
  return reached;
}

export const isUnexpired = sql<boolean>`(EXPIRES is null or EXPIRES > ${NOW})`;

export async function deleteExpired(tables: Tables): Promise<void> {
  await tables.deleteFrom('MESSAGEQUEUE').where('EXPIRES', '<', NOW).execute();
  // One that is held is its receiver's to settle.
  await tables.deleteFrom('QUEUEDMESSAGE').where('EXPIRES', '<', NOW).where('HELDUNTIL', '<', NOW).execute();
}
