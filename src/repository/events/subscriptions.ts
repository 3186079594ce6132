// The site's durable subscriptions, on whatever broker, so that one which nobody reads any more can be found.
import { createHash } from 'node:crypto';
import { NOW } from '../dialect/clock.js';
import { transact } from '../dialect/transact.js';
import type { Tables } from '../schema.js';

export interface SubscriptionKey {
  readonly name: string;
  /** The broker's name. */
  readonly broker: string;
}

export interface SubscriptionRecord extends SubscriptionKey {
  readonly topic: string;
  readonly isServed: boolean;
  readonly lastServed: Date;
  /** By a server that reaches its broker. */
  readonly isToBeRemoved: boolean;
}

/** Whoever has this turn serves the subscription, or removes it. */
export const taskOf = ({ name, broker }: SubscriptionKey): string =>
  createHash('sha256').update(`${broker}\n${name}`).digest('hex');

/** By the holder of its turn. A subscriber that is back calls off a removal. */
export async function recordSubscription(tables: Tables, key: SubscriptionKey, topic: string): Promise<void> {
  const row = { TASK: taskOf(key), SUBSCRIPTIONNAME: key.name, BROKER: key.broker, TOPIC: topic, REMOVAL: 0 };
  const record = async (tx: Tables) => {
    await forgetSubscription(tx, key);
    await tx.insertInto('DURABLESUBSCRIPTION').values(row).execute();
  };
  await transact(tables, record, { isIdempotent: true });
}

export async function allSubscriptions(tables: Tables): Promise<SubscriptionRecord[]> {
  const rows = await tables
    .selectFrom('DURABLESUBSCRIPTION as SUB')
    .innerJoin('EVENTTURN as TURN', 'TURN.TASK', 'SUB.TASK')
    .select(['SUBSCRIPTIONNAME', 'BROKER', 'TOPIC', 'REMOVAL', 'EXPIRES', NOW.as('now')])
    .orderBy('SUBSCRIPTIONNAME')
    .execute();
  return rows.map((row) => ({
    name: row.SUBSCRIPTIONNAME,
    broker: row.BROKER,
    topic: row.TOPIC,
    isServed: row.EXPIRES > row.now,
    lastServed: new Date(Math.min(row.EXPIRES, row.now)),
    isToBeRemoved: row.REMOVAL === 1,
  }));
}

export async function askForRemoval(tables: Tables, key: SubscriptionKey): Promise<void> {
  await tables.updateTable('DURABLESUBSCRIPTION').set({ REMOVAL: 1 }).where('TASK', '=', taskOf(key)).execute();
}

export async function forgetSubscription(tables: Tables, key: SubscriptionKey): Promise<void> {
  await tables.deleteFrom('DURABLESUBSCRIPTION').where('TASK', '=', taskOf(key)).execute();
}
