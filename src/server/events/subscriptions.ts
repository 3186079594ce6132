import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { pause } from '../../engine/awaitable.js';
import type { SubscriberTerms } from '../../job/events.js';
import { eventMessages } from '../../messages/catalogue/events.js';
import type { Message } from '../../messages/message.js';
import { didYouMean } from '../../messages/near-name.js';
import type { Tables } from '../../repository/schema.js';
import type { DeployedApplications } from '../applications/deployed-applications.js';
import type { Version } from '../applications/version.js';
import { DEFAULT_TOPIC_ROOT } from '../config/messaging.js';
import type { ServerConfig } from '../config/server-config.js';
import { asFileName } from '../job-log.js';
import type { Messaging } from '../messaging.js';
import type { ServantPool } from '../servant-pool.js';
import type { Handler } from './handler.js';
import { jobLogMonitor, MONITOR_NAME } from './job-log-monitor.js';
import { selectorFor, topicOf } from './publications.js';
import { ServantHandler } from './servant-handler.js';
import { Subscription, type SubscriptionSetup } from './subscription.js';

/** How long a server's start waits for its brokers, and its stop for its subscribers. */
const START_PATIENCE_MS = 10_000;
const STOP_PATIENCE_MS = 3000;

export interface SubscriptionsSetup {
  readonly config: ServerConfig;
  readonly tables: Tables;
  readonly messaging: Messaging;
  readonly applications: Pick<DeployedApplications, 'currentVersions'>;
  /** For subscribers alone. */
  readonly pool: ServantPool;
  readonly serverId: string;
  log(message: Message): void;
}

interface Wanted {
  readonly terms: SubscriberTerms;
  /** Undefined for the built-in monitor. */
  readonly version?: Version;
  newHandler(): Handler;
}

interface Active {
  readonly subscription: Subscription;
  readonly source: SubscriptionSetup['source'];
  version: Version | undefined;
}

const nameOf = ({ application, subscriber }: { application: string; subscriber: string }) =>
  `${application}/${subscriber}`;

/** Keeps a subscription for each subscriber of each deployed application. */
export class Subscriptions {
  readonly #setup: SubscriptionsSetup;
  readonly #active = new Map<string, Active>();
  readonly #stopping = new Set<Promise<void>>();
  readonly #stopped = new AbortController();

  constructor(setup: SubscriptionsSetup) {
    this.#setup = setup;
  }

  /** Call it before this server publishes, so that a new subscription misses none of its events. */
  async start(): Promise<void> {
    const { messaging, log } = this.#setup;
    const names = [...this.#wanted().keys()];
    for (const name of messaging.activations.map(nameOf).filter((name) => !names.includes(name)))
      log(eventMessages.noSuchSubscriber(name, didYouMean(name, names)));
    this.follow();
    const tried = Promise.all(Array.from(this.#active.values(), ({ subscription }) => subscription.tried));
    await Promise.race([tried, pause(START_PATIENCE_MS, this.#stopped.signal)]);
  }

  /** Brings the subscriptions into line with the applications as they are now. */
  follow(): void {
    if (this.#stopped.signal.aborted) return;
    const wanted = this.#wanted();
    for (const [name, { source }] of this.#active) {
      const terms = wanted.get(name)?.terms;
      if (!terms || !isDeepStrictEqual(source, this.#routeOf(name, terms).source)) this.#end(name);
    }
    for (const [name, subscriber] of wanted) {
      const active = this.#active.get(name);
      if (!active) {
        if (this.#activationOf(name)?.starts !== false) this.#begin(name, subscriber);
      } else if (active.version !== subscriber.version) {
        active.version = subscriber.version;
        active.subscription.useHandler(subscriber.newHandler());
      }
    }
  }

  /** A subscriber that takes long is killed, and its event is delivered again. */
  async stop(): Promise<void> {
    this.#stopped.abort();
    for (const name of this.#active.keys()) this.#end(name);
    const done = new AbortController();
    const ended = Promise.all(this.#stopping).finally(() => done.abort());
    await pause(STOP_PATIENCE_MS, done.signal);
    await this.#setup.pool.close();
    // A broker that does not answer must not hold up the server.
    await Promise.race([ended, pause(STOP_PATIENCE_MS, done.signal)]);
  }

  #begin(name: string, { terms, version, newHandler }: Wanted): void {
    const { config, tables, messaging, log } = this.#setup;
    if (!messaging.events && !this.#activationOf(name)) log(eventMessages.noEventsHere(name));
    const route = this.#routeOf(name, terms);
    const setAsideFile = join(config.messageLog.folder, 'events-set-aside', `${asFileName(name)}.jsonl`);
    const subscription = new Subscription({ name, tables, ...route, setAsideFile, log }, newHandler());
    this.#active.set(name, { subscription, source: route.source, version });
  }

  #end(name: string): void {
    const stopping = this.#active.get(name)?.subscription.stop();
    this.#active.delete(name);
    if (!stopping) return;
    this.#stopping.add(stopping);
    stopping.then(() => this.#stopping.delete(stopping));
  }

  #wanted(): Map<string, Wanted> {
    const { config, messaging, applications, pool, log } = this.#setup;
    const wanted = new Map<string, Wanted>();
    for (const activation of messaging.activations.filter(({ subscriber }) => subscriber === MONITOR_NAME)) {
      const monitor = jobLogMonitor(join(config.folders.output, 'JobLogEvents'));
      wanted.set(nameOf(activation), { terms: monitor.terms, newHandler: () => monitor });
    }
    const shared = { pool, log, systemProperties: config.systemProperties };
    const { loadPatienceMs } = config.deployment;
    for (const [application, version] of applications.currentVersions()) {
      for (const [subscriber, terms] of Object.entries(version.subscribers)) {
        const name = nameOf({ application, subscriber });
        const { workFolder } = config.grantFor(application);
        const setup = { ...shared, name, subscriber, terms, version, workFolder, loadPatienceMs };
        wanted.set(name, { terms, version, newHandler: () => new ServantHandler(setup) });
      }
    }
    return wanted;
  }

  #activationOf(name: string): Messaging['activations'][number] | undefined {
    return this.#setup.messaging.activations.find((activation) => nameOf(activation) === name);
  }

  #routeOf(name: string, { on, onEachServer }: SubscriberTerms): Pick<SubscriptionSetup, 'broker' | 'source'> {
    const { messaging, serverId } = this.#setup;
    const activation = this.#activationOf(name);
    const root = messaging.events?.topicRoot ?? DEFAULT_TOPIC_ROOT;
    const server = onEachServer ? `/${createHash('sha256').update(serverId).digest('hex').slice(0, 8)}` : '';
    // With the topic in it, so that sites which share a queue manager do not take each other's subscriptions.
    const durableName = activation?.subscriptionName ?? `${name}${server}@${activation?.topic ?? root}`;
    const selectors = [activation?.topic ? undefined : selectorFor(on), activation?.selector].filter(Boolean);
    return {
      broker: activation?.broker ?? messaging.events?.broker ?? messaging.database,
      source: {
        topic: activation?.topic ?? topicOf(root, '#'),
        selector: selectors.map((selector) => `(${selector})`).join(' AND ') || undefined,
        durableName: activation?.isDurable === false ? undefined : durableName,
      },
    };
  }
}
