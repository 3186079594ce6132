import { eventMessages } from '../../messages/catalogue/events.js';
import type { Message } from '../../messages/message.js';
import type { Broker } from '../../messaging/broker.js';
import { allSubscriptions, forgetSubscription, taskOf } from '../../repository/events/subscriptions.js';
import type { Tables } from '../../repository/schema.js';
import { Turn } from './turn.js';

/** Carries out `zbatch unsubscribe` on the queue managers that this server reaches. */
export async function removeSubscriptions(
  tables: Tables,
  brokers: readonly Broker[],
  log: (message: Message) => void,
): Promise<void> {
  const doomed = async () => (await allSubscriptions(tables)).filter(({ isToBeRemoved }) => isToBeRemoved);
  for (const subscription of await doomed()) {
    const broker = brokers.find(({ name }) => name === subscription.broker);
    if (!broker) continue;
    await new Turn(tables, subscription).run(async () => {
      // Its subscriber may have come and gone since.
      if (!(await doomed()).map(taskOf).includes(taskOf(subscription))) return;
      await broker.unsubscribe(subscription.name);
      await forgetSubscription(tables, subscription);
      log(eventMessages.unsubscribed(subscription.name, broker.name));
    });
  }
}
