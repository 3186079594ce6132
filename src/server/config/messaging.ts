import type { ConfigElement } from './config-element.js';
import type { JmsResource, MessagingSettings } from './server-config.js';
import { isProperties } from './vocabulary.js';

const FACTORIES = ['jmsConnectionFactory', 'jmsQueueConnectionFactory', 'jmsTopicConnectionFactory'];
const FACTORY_ID = 'batchConnectionFactory';

function resourceOf(element: ConfigElement | undefined): JmsResource | undefined {
  if (!element) return undefined;
  const name = element.node.children.find((child) => isProperties(child.name))?.name;
  const properties = { ...element.properties(), ...element.child(name ?? 'properties').properties() };
  return { id: element.id, provider: name?.split('.')[1], properties };
}

const factoryOf = (user: ConfigElement) => resourceOf(user.follow('connectionFactory', FACTORIES, FACTORY_ID));
const queueOf = (user: ConfigElement) => resourceOf(user.follow('queue', ['jmsQueue'], 'batchJobSubmissionQueue'));

export function readMessaging(server: ConfigElement): MessagingSettings {
  for (const element of server.children(
    'batchJmsDispatcher',
    'batchJmsExecutor',
    'batchJmsEvents',
    'jmsActivationSpec',
  )) {
    element.refuseStart(
      `<${element.node.name}>`,
      'It has no messaging. Remove the element to run jobs in this server.',
    );
  }
  const [dispatcher] = server.children('batchJmsDispatcher');
  const [events] = server.children('batchJmsEvents');
  return {
    dispatcher: dispatcher && { connectionFactory: factoryOf(dispatcher), queue: queueOf(dispatcher) },
    executors: server.children('batchJmsExecutor').map((executor) => ({
      activationSpec: resourceOf(executor.follow('activationSpec', ['jmsActivationSpec'], 'batchActivationSpec')),
      queue: queueOf(executor),
      // Only partitions need one, so the default may be missing.
      replyConnectionFactory: resourceOf(
        executor.follow('replyConnectionFactory', FACTORIES) ?? executor.withId(FACTORY_ID, ...FACTORIES),
      ),
      operationGroups: executor.list('operationGroup'),
    })),
    events: events && { connectionFactory: factoryOf(events), topicRoot: events.exact('topicRoot') ?? 'batch' },
  };
}
