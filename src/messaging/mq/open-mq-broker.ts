import { messagingMessages } from '../../messages/catalogue/messaging.js';
import type { Broker } from '../broker.js';
import { parseSelector } from '../selector/index.js';
import { checkDestination, encodeMessage } from './jms-message.js';
import { Link } from './link.js';
import { MqError } from './mq-error.js';
import { MqReceiver } from './mq-receiver.js';
import { describeEndpoint, endpointOf, type MqSettings } from './settings.js';

/** Checks the settings at once. The driver is loaded, and the queue manager reached, on first use. */
export function openMqBroker(settings: MqSettings): Broker {
  const sender = new Link(settings);
  const receivers = new Set<MqReceiver>();
  let isClosed = false;
  const endpoint = endpointOf(settings);
  return {
    // Servers can reach one queue manager in different ways.
    name: describeEndpoint(endpoint.queueManager ? { ...endpoint, connectionName: '' } : endpoint),
    async send(queue, message) {
      await sender.call('put', [encodeMessage({ queue }, message)]);
    },
    async publish(publications) {
      const messages = publications.map((each) => encodeMessage({ topic: each.topic }, each));
      if (messages.length > 0) await sender.call('put', messages);
    },
    async receiver(source) {
      if (isClosed) throw new MqError(messagingMessages.brokerClosed());
      checkDestination(source);
      // The queue manager would say only that the selector is wrong, and not where.
      parseSelector(source.selector);
      const selector = source.selector?.replace(/('[^']*')|\s+/g, (_, quoted) => quoted ?? ' ').trim() || undefined;
      const receiver = new MqReceiver(settings, { ...source, selector }, () => receivers.delete(receiver));
      receivers.add(receiver);
      try {
        await receiver.listen();
      } catch (error) {
        await receiver.close();
        throw error;
      }
      return receiver;
    },
    unsubscribe: (durableName) => sender.call('unsubscribe', durableName),
    async close() {
      isClosed = true;
      await Promise.all([sender, ...receivers].map((each) => each.close()));
    },
  };
}
