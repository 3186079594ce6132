import { message } from '../message.js';

export const eventMessages = {
  badPriority: message(
    'ZBT9201E',
    (priority: number) => `A message cannot have the priority ${priority}. Use a whole number from 0 to 9.`,
  ),
  mqQueueWithoutMq: message(
    'ZBT9210E',
    (element: string) =>
      `<${element}> uses an IBM MQ destination, and nothing says how to reach its queue manager. Add <properties.wmqJms> to its connection factory or activation specification.`,
  ),
  notStarted: message(
    'ZBT9211W',
    () => 'This activation specification has autoStart="false", so the server takes no messages through it.',
  ),
  unusedActivation: message(
    'ZBT9212W',
    (id: string) =>
      `Nothing uses the activation specification "${id}". Name it in <batchJmsExecutor>, or give it the id APPLICATION/SUBSCRIBER.`,
  ),
  notRelayed: message(
    'ZBT9301W',
    (cause: string) => `Events wait in the repository until they can be published, and none is lost. ${cause}`,
  ),
  relayingAgain: message('ZBT9302I', () => 'Events are being published again.'),
};
