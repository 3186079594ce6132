// The JMS elements. With <properties.wmqJms> they mean IBM MQ, and otherwise the repository's own queues and topics.
import type { Properties } from '../../job/context.js';
import { eventMessages } from '../../messages/catalogue/events.js';
import { queueMessages } from '../../messages/catalogue/queues.js';
import { gridRequestMessages } from '../../messages/catalogue/wsgrid.js';
import { InvalidInputError, messageOf } from '../../messages/errors.js';
import { parseSelector } from '../../messaging/selector/index.js';
import type { ConfigElement } from './config-element.js';
import { readQueueManager } from './queue-manager.js';
import type { BrokerSettings, MessagingSettings } from './server-config.js';
import { isProperties } from './vocabulary.js';

const FACTORIES = ['jmsConnectionFactory', 'jmsQueueConnectionFactory', 'jmsTopicConnectionFactory'];
export const DEFAULT_TOPIC_ROOT = 'batch';
const DEFAULT_QUEUE = 'batchJobSubmissionQueue';

/** Liberty's limits for an activation specification that sets none. */
const DEFAULT_CONCURRENCY: Readonly<Record<string, number>> = { 'properties.wmqJms': 10, 'properties.wasJms': 5 };

type Optional = ConfigElement | undefined;

/** With no provider, the settings may stand on the element itself. */
function propertiesOf(resource: ConfigElement): ConfigElement {
  const name = resource.node.children.find((child) => isProperties(child.name))?.name;
  return name ? resource.child(name) : resource;
}

const isMq = (resource: Optional) => resource !== undefined && resource.children('properties.wmqJms').length > 0;

/** An element that is named must exist, and the default need not. */
const referredBy = (user: ConfigElement, role: string, kinds: readonly string[], defaultId: string) =>
  user.follow(role, kinds) ?? user.withId(defaultId, ...kinds);

const factoryOf = (user: ConfigElement, role = 'connectionFactory') =>
  referredBy(user, role, FACTORIES, 'batchConnectionFactory');

function brokerOf(user: ConfigElement, resource: Optional, destination?: ConfigElement): BrokerSettings {
  if (!resource || !isMq(resource)) {
    if (isMq(destination)) user.report(eventMessages.mqQueueWithoutMq(user.node.name));
    return 'database';
  }
  return readQueueManager(resource);
}

function queueNameOf(queue: Optional): string {
  if (!queue) return DEFAULT_QUEUE;
  const properties = propertiesOf(queue);
  const name = isMq(queue) ? properties.required('baseQueueName') : properties.text('queueName');
  return name ?? queue.id ?? DEFAULT_QUEUE;
}

function topicNameOf(topic: ConfigElement): string | undefined {
  return propertiesOf(topic).required(isMq(topic) ? 'baseTopicName' : 'topicName');
}

function selectorOf(properties: ConfigElement): string | undefined {
  const selector = properties.text('messageSelector');
  try {
    parseSelector(selector);
    return selector;
  } catch (error) {
    if (!(error instanceof InvalidInputError)) throw error;
    return properties.report(messageOf(error), 'messageSelector');
  }
}

function concurrencyOf(spec: ConfigElement): number | undefined {
  const properties = propertiesOf(spec);
  const pool = properties.integer('maxPoolDepth', 1) ?? properties.integer('maxConcurrency', 1);
  const limits = [pool ?? DEFAULT_CONCURRENCY[properties.node.name], spec.integer('maxEndpoints', 1)];
  const least = Math.min(...limits.map((limit) => limit ?? Infinity));
  return least === Infinity ? undefined : least;
}

function starts(spec: ConfigElement): boolean {
  if (spec.boolean('autoStart') !== false) return true;
  spec.report(eventMessages.notStarted(), 'autoStart');
  return false;
}

function readDispatcher(dispatcher: ConfigElement): MessagingSettings['dispatcher'] {
  const queue = referredBy(dispatcher, 'queue', ['jmsQueue'], DEFAULT_QUEUE);
  const priority =
    queue &&
    propertiesOf(queue).parsed('priority', 'APP, QDEF or a digit', (text) => /^(APP|QDEF|\d)$/i.exec(text)?.[0]);
  return {
    broker: brokerOf(dispatcher, factoryOf(dispatcher), queue),
    queue: queueNameOf(queue),
    priority: /\d/.test(priority ?? '') ? Number(priority) : undefined,
  };
}

const specOf = (executor: ConfigElement) =>
  referredBy(executor, 'activationSpec', ['jmsActivationSpec'], 'batchActivationSpec');

function readExecutor(executor: ConfigElement): MessagingSettings['executors'] {
  const spec = specOf(executor);
  const named = referredBy(executor, 'queue', ['jmsQueue'], DEFAULT_QUEUE);
  const queue = (spec && propertiesOf(spec).follow('destination', ['jmsQueue'])) ?? named;
  const settings = {
    broker: brokerOf(executor, spec ?? factoryOf(executor, 'replyConnectionFactory'), queue),
    queue: queueNameOf(queue),
    selector: spec && selectorOf(propertiesOf(spec)),
    concurrency: spec && concurrencyOf(spec),
    operationGroups: executor.list('operationGroup'),
  };
  return !spec || starts(spec) ? [settings] : [];
}

/** The id is `application/subscriber`, or has a module between the two. */
function readActivation(spec: ConfigElement): MessagingSettings['activations'] {
  const [, application, subscriber] = /^([^/]+)\/(?:.*\/)?([^/]+)$/.exec(spec.id ?? '') ?? [];
  if (!application || !subscriber) {
    spec.report(eventMessages.unusedActivation(spec.id ?? ''));
    return [];
  }
  const properties = propertiesOf(spec);
  const topic = properties.follow('destination', ['jmsTopic']);
  const durability = properties.choice('subscriptionDurability', ['Durable', 'DurableShared', 'NonDurable']);
  return [
    {
      application,
      subscriber,
      broker: brokerOf(spec, spec, topic),
      topic: topic && topicNameOf(topic),
      selector: selectorOf(properties),
      subscriptionName: properties.text('subscriptionName'),
      isDurable: durability !== 'NonDurable',
      starts: starts(spec),
    },
  ];
}

function readEvents(events: ConfigElement): MessagingSettings['events'] {
  const absent = events.has('topicRoot') ? '' : DEFAULT_TOPIC_ROOT;
  const written = events.parsed('topicRoot', 'a topic of at most 200 characters, with no # or +', (text) =>
    /^[^#+]{1,200}$/.test(text) ? text.replace(/\/+$/, '') : undefined,
  );
  return { broker: brokerOf(events, factoryOf(events)), topicRoot: written ?? absent };
}

function readWsgrid(
  elements: readonly ConfigElement[],
  dispatchQueues: readonly string[],
): MessagingSettings['wsgrid'] {
  const taken = new Set(dispatchQueues);
  return elements.flatMap((element) => {
    const [factory, submitter] = [factoryOf(element), element.required('submitter')];
    const queues = ['inputQueue', 'outputQueue'].map((role) => element.follow(role, ['jmsQueue']));
    if (!factory || ![factory, ...queues].every(isMq)) return element.report(gridRequestMessages.notMq()) ?? [];
    const [inputQueue = '', outputQueue = ''] = queues.map(queueNameOf);
    for (const name of [inputQueue, outputQueue]) {
      if (taken.has(name)) element.report(gridRequestMessages.sharedQueue(name));
      taken.add(name);
    }
    return submitter === undefined ? [] : { broker: readQueueManager(factory), inputQueue, outputQueue, submitter };
  });
}

/** The queue manager of an application's `mqReader` and `mqWriter`, as their properties. */
export function grantedConnection(grant: ConfigElement): Properties | undefined {
  const factory = grant.follow('connectionFactory', FACTORIES);
  if (!factory) return undefined;
  if (!isMq(factory)) return grant.report(queueMessages.grantNotMq(), 'connectionFactoryRef');
  const given = Object.entries(readQueueManager(factory)).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

export function readMessaging(server: ConfigElement): MessagingSettings {
  const [dispatcher] = server.children('batchJmsDispatcher');
  const [events] = server.children('batchJmsEvents');
  const executors = server.children('batchJmsExecutor');
  const executorSpecs = executors.map((executor) => specOf(executor)?.node);
  const otherSpecs = server.children('jmsActivationSpec').filter(({ node }) => !executorSpecs.includes(node));
  const dispatch = { dispatcher: dispatcher && readDispatcher(dispatcher), executors: executors.flatMap(readExecutor) };
  const dispatchQueues = [dispatch.dispatcher, ...dispatch.executors].flatMap((user) => user?.queue ?? []);
  return {
    ...dispatch,
    wsgrid: readWsgrid(server.children('batchWSGrid'), dispatchQueues),
    events: events && readEvents(events),
    activations: otherSpecs.flatMap(readActivation),
  };
}
