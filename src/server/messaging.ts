import { configMessages } from '../messages/catalogue/config.js';
import { InvalidInputError } from '../messages/errors.js';
import type { Broker } from '../messaging/broker.js';
import { openDatabaseBroker } from '../messaging/database/database-broker.js';
import type { Repository } from '../repository/open-repository.js';
import type { BrokerSettings, MessagingSettings } from './config/server-config.js';

/** A server's messaging settings, with a broker in place of each broker's settings. */
export interface Messaging extends MessagingSettings<Broker> {
  /** The repository's own. */
  readonly database: Broker;
  /** Before the repository. */
  close(): Promise<void>;
}

function openBroker(settings: BrokerSettings, repository: Repository): Broker {
  if (settings === 'database') return openDatabaseBroker(repository);
  throw new InvalidInputError(configMessages.unsupported('IBM MQ', 'Remove <properties.wmqJms> to use the database.'));
}

/** Connects to nothing yet, so a server can start while its queue manager is down. Equal settings share a broker. */
export function openMessaging(settings: MessagingSettings, repository: Repository): Messaging {
  const brokers = new Map<string, Broker>();
  function brokerFor(wanted: BrokerSettings): Broker {
    const key = JSON.stringify(wanted);
    const broker = brokers.get(key) ?? openBroker(wanted, repository);
    brokers.set(key, broker);
    return broker;
  }
  const opened = <User extends { broker: BrokerSettings }>(user: User) => ({ ...user, broker: brokerFor(user.broker) });
  const { dispatcher, executors, events, activations } = settings;
  return {
    dispatcher: dispatcher && opened(dispatcher),
    executors: executors.map(opened),
    events: events && opened(events),
    activations: activations.map(opened),
    database: brokerFor('database'),
    async close() {
      await Promise.all(Array.from(brokers.values(), (broker) => broker.close()));
    },
  };
}
