import { message } from '../message.js';

export const messagingMessages = {
  badSelector: message(
    'ZBT9001E',
    (position: number, cause: string, excerpt: string) =>
      `The message selector is wrong at character ${position}: ${cause}. Correct it: ${excerpt}`,
  ),
  missingDriver: message(
    'ZBT9010E',
    (cause: string) =>
      `The IBM MQ driver ibmmq cannot be loaded: ${cause}. Install it with: npm install ibmmq. ` +
      "It needs IBM's MQ client library, libmqm_r, which it downloads on Linux x64.",
  ),
  missingAddon: message(
    'ZBT9011E',
    (cause: string) =>
      `The MQI addon cannot be loaded: ${cause}. Build it with: npm rebuild zbatch. On z/OS, first set MQ_HLQ.`,
  ),
  badMqSetting: message('ZBT9012E', (name: string, rule: string) => `The MQ setting ${name} ${rule}. Correct it.`),
  badMessage: message('ZBT9013E', (what: string, rule: string) => `MQ cannot take ${what}: ${rule}.`),
  mqFailed: message(
    'ZBT9014E',
    (verb: string, object: string, queueManager: string, reason: string, advice: string) =>
      `${verb}${object && ` of ${object}`} on ${queueManager} failed with reason ${reason}. ${advice}`,
  ),
  linkEnded: message(
    'ZBT9015E',
    (queueManager: string, cause: string) =>
      `The process that holds the connection to ${queueManager} ended: ${cause}. The next call starts another.`,
  ),
  noAnswer: message(
    'ZBT9016E',
    (queueManager: string, seconds: number) =>
      `No answer came from ${queueManager} in ${seconds} seconds, so the connection was dropped. Check it and the network.`,
  ),
  noLongerHeld: message(
    'ZBT9017E',
    () => 'The connection was lost while the message was held. The queue manager will deliver it again.',
  ),
  brokerClosed: message('ZBT9018E', () => 'The connection to the queue manager has been closed.'),
  unreadable: message('ZBT9019E', (cause: string) => `A message cannot be read: ${cause}.`),
  reconnecting: message(
    'ZBT9020W',
    (source: string, cause: string) => `Receiving from ${source} is interrupted, and will be tried again. ${cause}`,
  ),
  reconnected: message('ZBT9021I', (source: string) => `Receiving from ${source} again.`),
  movedAside: message(
    'ZBT9022W',
    (source: string, queue: string, cause: string) => `A message from ${source} was moved to ${queue}. ${cause}`,
  ),
  notMovedAside: message(
    'ZBT9023W',
    (source: string, queue: string, cause: string) =>
      `A poison message stays on ${source}, because it cannot be moved to ${queue}. ${cause}`,
  ),
  poison: message('ZBT9024W', (count: number) => `It was given back ${count} times.`),
  subscriptionReplaced: message(
    'ZBT9025W',
    (name: string) =>
      `The durable subscription ${name} had another topic or selector. It was made anew, without what it held.`,
  ),
  queueManagerReady: message(
    'ZBT9100I',
    (name: string, port: number) =>
      `The emulated queue manager ${name} listens on 127.0.0.1 port ${port}. Start servers with this environment:`,
  ),
  badQueueManagerName: message(
    'ZBT9101E',
    (name: string) => `"${name}" cannot name a queue manager. Use 1 to 48 letters, digits, dots and underscores.`,
  ),
  queueManagerCannotStart: message(
    'ZBT9102E',
    (name: string, cause: string) => `The emulated queue manager ${name} cannot start: ${cause}`,
  ),
};
