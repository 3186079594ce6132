import type { Broker } from '../messaging/broker.js';
import { openDatabaseBroker } from '../messaging/database/database-broker.js';
import { openMqBroker } from '../messaging/mq/open-mq-broker.js';
import type { MqSettings } from '../messaging/mq/settings.js';
import type { Repository } from '../repository/open-repository.js';
import type { BrokerSettings, MessagingSettings } from './config/server-config.js';

/** A server's messaging settings, with a broker in place of each broker's settings. */
export interface Messaging extends MessagingSettings<Broker> {
  /** The repository's own. */
  readonly database: Broker;
  readonly queueManagers: readonly Broker[];
  /** Before the repository. */
  close(): Promise<void>;
}

/** The server's environment, in which the MQ library is found, and its log. */
type Surroundings = Pick<MqSettings, 'environment' | 'report'>;

/** Connects to nothing yet, so a server can start while its queue manager is down. Equal settings share a broker. */
export function openMessaging(
  settings: MessagingSettings,
  repository: Repository,
  surroundings: Surroundings = {},
): Messaging {
  const open = (wanted: BrokerSettings) =>
    wanted === 'database' ? openDatabaseBroker(repository) : openMqBroker({ ...wanted, ...surroundings });
  const brokers = new Map<string, Broker>();
  function brokerFor(wanted: BrokerSettings): Broker {
    const key = JSON.stringify(wanted);
    const broker = brokers.get(key) ?? open(wanted);
    brokers.set(key, broker);
    return broker;
  }
  const opened = <User extends { broker: BrokerSettings }>(user: User) => ({ ...user, broker: brokerFor(user.broker) });
  const { dispatcher, executors, events, activations, wsgrid } = settings;
  return {
    dispatcher: dispatcher && opened(dispatcher),
    executors: executors.map(opened),
    events: events && opened(events),
    activations: activations.map(opened),
    wsgrid: wsgrid.map(opened),
    database: brokerFor('database'),
    queueManagers: [...brokers.values()].filter((broker) => broker !== brokerFor('database')),
    async close() {
      await Promise.all(Array.from(brokers.values(), (broker) => broker.close()));
    },
  };
}
