import type { Repository } from '../../repository/open-repository.js';
import type { Broker } from '../broker.js';
import { DatabaseReceiver } from './database-receiver.js';
import { Doorbell } from './doorbell.js';
import { append, copyToSubscribers, DATABASE_BROKER, lockQueue, unsubscribe } from './queues.js';
import { columnsOf } from './stored-message.js';

export interface DatabaseBrokerOptions {
  /** How long a message stays with a receiver that has died. */
  readonly holdMs?: number;
  /** How many times a message is delivered before it moves to `QUEUE.BACKOUT`. */
  readonly backoutThreshold?: number;
  readonly pollMs?: number;
}

/**
 * Queues and topics in the repository's own tables. Like any use of the repository, a send waits up to a minute for a
 * database that is away. Receivers with one durable name share their subscription. Close it before the repository.
 */
export function openDatabaseBroker(
  repository: Repository,
  { holdMs = 8000, backoutThreshold = 5, pollMs }: DatabaseBrokerOptions = {},
): Broker {
  const doorbell = new Doorbell(repository, pollMs);
  const receivers = new Set<DatabaseReceiver>();
  return {
    name: DATABASE_BROKER,

    async send(queue, message) {
      const columns = columnsOf(message);
      await doorbell.ringAfter(async (tx) => {
        const queueId = await lockQueue(tx, queue);
        await append(tx, queueId, [columns]);
        return [queueId];
      });
    },

    async publish(publications) {
      if (publications.length > 0) await doorbell.ringAfter((tx) => copyToSubscribers(tx, publications));
    },

    async receiver(source) {
      const receiver = new DatabaseReceiver({ repository, doorbell, holdMs, backoutThreshold }, source);
      receivers.add(receiver);
      receiver.closed.addEventListener('abort', () => receivers.delete(receiver));
      await receiver.open().catch(async (error) => {
        await receiver.close();
        throw error;
      });
      return receiver;
    },

    unsubscribe: (durableName) => unsubscribe(repository.tables, durableName),

    async close() {
      await Promise.all(Array.from(receivers, (receiver) => receiver.close()));
      await doorbell.close();
    },
  };
}
