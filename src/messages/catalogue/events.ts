import { message } from '../message.js';

export const eventMessages = {
  noSuchSubscription: message(
    'ZBT9330E',
    (name: string, suggestion: string) => `No durable subscription is called "${name}".${suggestion}`,
  ),
  subscriptionInUse: message(
    'ZBT9331E',
    (name: string) => `A server still reads the subscription ${name}. Remove its subscriber first.`,
  ),
  unsubscribed: message(
    'ZBT9332I',
    (name: string, broker: string) => `The subscription ${name} is removed from ${broker}.`,
  ),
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
  subscribed: message('ZBT9310I', (subscriber: string, topic: string) => `${subscriber} is subscribed to ${topic}.`),
  standingBy: message(
    'ZBT9311I',
    (subscriber: string) =>
      `${subscriber} stands by while another server, or an earlier run of this one, has its turn.`,
  ),
  notSubscribed: message(
    'ZBT9312W',
    (subscriber: string, cause: string) => `${subscriber} gets no events for now, and keeps trying. ${cause}`,
  ),
  attemptFailed: message(
    'ZBT9313W',
    (subscriber: string, event: string, cause: string) =>
      `${subscriber} failed on ${event}, and will get it again. ${cause}`,
  ),
  setAside: message(
    'ZBT9314E',
    (subscriber: string, event: string, file: string, cause: string) =>
      `${subscriber} has given up on ${event}, which is now in ${file}. ${cause}`,
  ),
  tooSlow: message(
    'ZBT9315E',
    (seconds: number) => `The subscriber was killed after ${seconds} s. Raise its timeoutSeconds if it needs longer.`,
  ),
  notAnEvent: message('ZBT9316E', (fault: string) => `The message is not a batch event: ${fault}.`),
  noEventsHere: message(
    'ZBT9317W',
    (subscriber: string) =>
      `${subscriber} will hear only of the jobs of other servers, through the repository, since this one publishes no events. Add <batchJmsEvents/> to server.xml.`,
  ),
  noSuchSubscriber: message(
    'ZBT9318W',
    (subscriber: string, hint: string) =>
      `An activation specification names the subscriber ${subscriber}, which no deployed application has.${hint}`,
  ),
  subscriberSaid: message('ZBT9320I', (subscriber: string, text: string) => `${subscriber}: ${text}`),
  subscriberWarned: message('ZBT9321W', (subscriber: string, text: string) => `${subscriber}: ${text}`),
  subscriberErred: message('ZBT9322E', (subscriber: string, text: string) => `${subscriber}: ${text}`),
};
