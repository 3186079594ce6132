import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { queueMessages } from '../../messages/catalogue/queues.js';
import { InvalidInputError } from '../../messages/errors.js';
import { isQueueName } from '../../messaging/mq/limits.js';
import { mqRules } from '../../messaging/mq/reasons.js';
import { endpointOf, type MqSettings } from '../../messaging/mq/settings.js';

const CONNECTION_TEXTS = [
  ...['queueManager', 'transportType', 'host', 'connectionNameList', 'channel'],
  ...['user', 'password', 'sslCipherSuite', 'sslPeerName', 'keyRepository'],
];
const CONNECTION_PROPERTIES = [...CONNECTION_TEXTS, 'port'];
const QUEUE_PROPERTIES = ['queue', 'syncQueue', 'envelope', 'retrySeconds', 'timeoutSeconds', 'inDoubt'];
const DEFAULT_SYNC_QUEUE = 'ZBATCH.SYNC';
const LONGEST_TIMEOUT_SECONDS = 86_400;

export type QueueSettings = ReturnType<typeof queueSettings>;

/** What `mqReader` and `mqWriter` share. `own` names the other properties that one of them takes. */
export function queueSettings(owner: string, context: ArtifactContext, own: readonly string[]) {
  const settings = new Settings(owner, context.properties);
  settings.allowOnly([...QUEUE_PROPERTIES, ...own, ...CONNECTION_PROPERTIES]);
  const queue = settings.required('queue');
  const syncQueue = settings.optional('syncQueue') ?? DEFAULT_SYNC_QUEUE;
  for (const [name, value] of Object.entries({ queue, syncQueue })) {
    if (!isQueueName(value)) throw settings.invalid(name, `a queue: ${mqRules.queueName()}`);
  }
  if (queue === syncQueue) throw settings.invalid('queue', 'another queue than syncQueue');
  refuseUngranted(owner, context, { queue, selector: queue, syncQueue, inDoubt: queue });

  const timeoutMs = Math.min(settings.number('timeoutSeconds', 1) ?? 60, LONGEST_TIMEOUT_SECONDS) * 1000;
  return {
    owner,
    settings,
    queue,
    syncQueue,
    connection: { ...connectionOf(owner, context), timeoutMs },
    hasEnvelope: settings.boolean('envelope') ?? false,
    retrySeconds: settings.number('retrySeconds') ?? 30,
    inDoubt: settings.choice('inDoubt', ['fail', 'skip', 'redo']) ?? 'fail',
  };
}

/** The two are never mixed, so that the server's password goes to no other host. */
function connectionOf(owner: string, { properties, queues }: ArtifactContext): MqSettings {
  const hasOwn = CONNECTION_PROPERTIES.some((name) => properties[name] !== undefined);
  const settings = new Settings(owner, hasOwn ? properties : (queues?.connection ?? {}));
  const texts = Object.fromEntries(CONNECTION_TEXTS.map((name) => [name, settings.optional(name)]));
  const connection = { ...texts, port: settings.integer('port', 1) };
  endpointOf(connection);
  return connection;
}

/** `reached` gives the queue that each property has a say over. */
function refuseUngranted(owner: string, { segments, queues }: ArtifactContext, reached: Record<string, string>): void {
  const isSupplied = (name: string) => segments[name]?.some(({ supplied }) => supplied);
  const chosen = CONNECTION_PROPERTIES.find(isSupplied);
  if (chosen) throw new InvalidInputError(queueMessages.connectionFromRequest(owner, chosen));
  for (const [name, queue] of Object.entries(reached)) {
    const covers = (pattern: string) =>
      pattern.endsWith('*') ? queue.startsWith(pattern.slice(0, -1)) : queue === pattern;
    if (isSupplied(name) && !queues?.granted.some(covers))
      throw new InvalidInputError(queueMessages.queueNotGranted(queue));
  }
}
