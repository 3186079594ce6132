import { randomUUID } from 'node:crypto';
import { eventMessages } from '../messages/catalogue/events.js';
import { InvalidInputError } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';
import { countWaiting, DATABASE_BROKER, unsubscribe } from '../messaging/database/queues.js';
import { transact } from '../repository/dialect/transact.js';
import {
  allSubscriptions,
  askForRemoval,
  forgetSubscription,
  type SubscriptionRecord,
  taskOf,
} from '../repository/events/subscriptions.js';
import { holdTurn } from '../repository/events/turns.js';
import type { Tables } from '../repository/schema.js';

export interface SubscriptionReport extends Pick<SubscriptionRecord, 'name' | 'broker' | 'topic'> {
  readonly state: 'served' | 'unserved' | 'removing' | 'removed';
  readonly lastServed: string;
  /** Null on IBM MQ. */
  readonly waiting: number | null;
}

async function reportOf(tables: Tables, subscription: SubscriptionRecord): Promise<SubscriptionReport> {
  const { name, broker, topic, isServed, isToBeRemoved, lastServed } = subscription;
  const state = isToBeRemoved ? 'removing' : isServed ? 'served' : 'unserved';
  const waiting = broker === DATABASE_BROKER ? await countWaiting(tables, name) : null;
  return { name, broker, topic, state, lastServed: lastServed.toISOString(), waiting };
}

export async function listSubscriptions(tables: Tables): Promise<SubscriptionReport[]> {
  return Promise.all((await allSubscriptions(tables)).map((subscription) => reportOf(tables, subscription)));
}

/** One name can be on several brokers, after a move from one to another. What a subscriber still reads stays. */
export async function removeSubscription(tables: Tables, name: string): Promise<SubscriptionReport[]> {
  const all = await listSubscriptions(tables);
  const names = all.map((subscription) => subscription.name);
  if (!names.includes(name))
    throw new InvalidInputError(eventMessages.noSuchSubscription(name, didYouMean(name, names)));
  const removed: SubscriptionReport[] = [];
  for (const subscription of all.filter((each) => each.name === name)) {
    const state = await transact(tables, (tx) => removeUnserved(tx, subscription), { isIdempotent: true });
    if (state) removed.push({ ...subscription, state });
  }
  if (removed.length === 0) throw new InvalidInputError(eventMessages.subscriptionInUse(name));
  return removed;
}

async function removeUnserved(tx: Tables, subscription: SubscriptionReport) {
  // No subscriber can take the turn until the transaction ends.
  if (!(await holdTurn(tx, taskOf(subscription), randomUUID(), 0))) return undefined;
  if (subscription.broker !== DATABASE_BROKER) {
    await askForRemoval(tx, subscription);
    return 'removing' as const;
  }
  await unsubscribe(tx, subscription.name);
  await forgetSubscription(tx, subscription);
  return 'removed' as const;
}
