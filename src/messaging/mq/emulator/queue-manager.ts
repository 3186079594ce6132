import { randomBytes } from 'node:crypto';
import { matchesTopic, parseSelector, type Selector } from '../../selector/index.js';
import { MQRC } from '../constants.js';
import { ID_LENGTH, isQueueName } from '../limits.js';
import { folder } from '../rfh2.js';
import type { Disk, SubscriptionRow } from './disk.js';
import { type Entry, Queue } from './queue.js';
import { demand, orRefuse } from './refusal.js';
import { type StoredMessage, selectableOf } from './stored-message.js';

/** What an administrator would define. A channel, user, cipher or peer that is left out is not checked. */
export interface Definitions {
  readonly name: string;
  /** With none, a queue is defined by its first use. */
  readonly queues: readonly string[];
  readonly maxMessageLength: number;
  readonly maxDepth: number;
  readonly backoutThreshold?: number;
  readonly backoutQueue?: string;
  readonly channel?: string;
  readonly user?: string;
  readonly password?: string;
  readonly cipher?: string;
  readonly peerName?: string;
}

export interface Subscription extends SubscriptionRow {
  readonly selects: Selector;
  readonly isDurable: boolean;
  isInUse: boolean;
}

export interface Put {
  readonly queue: Queue;
  readonly message: StoredMessage;
}

export const selectorFrom = (text: string) => orRefuse(MQRC.SELECTOR_SYNTAX_ERROR, () => parseSelector(text));

/** The queues and subscriptions that all connections share. */
export class QueueManager {
  readonly definitions: Definitions;
  readonly #disk: Disk;
  readonly #queues = new Map<string, Queue>();
  readonly #subscriptions = new Map<Subscription, Queue>();
  #lastId = 0;

  constructor(definitions: Definitions, disk: Disk) {
    this.definitions = definitions;
    this.#disk = disk;
    for (const row of disk.subscriptions()) this.#register(row, true);
    for (const { id, queue, message } of disk.messages()) {
      this.#define(queue).add(id, message);
      this.#lastId = id;
    }
  }

  queue(name: string): Queue {
    const { queues } = this.definitions;
    demand(queues.length > 0 ? queues.includes(name) : isQueueName(name), MQRC.UNKNOWN_OBJECT_NAME);
    return this.#define(name);
  }

  subscriptionNamed(name: string): Subscription | undefined {
    return name === '' ? undefined : [...this.#subscriptions.keys()].find((each) => each.name === name);
  }

  queueOf(subscription: Subscription): Queue {
    return this.#define(subscription.queue);
  }

  subscribe(wanted: Omit<SubscriptionRow, 'queue'>, isDurable: boolean): Subscription {
    const subscription = this.#register({ ...wanted, queue: randomBytes(ID_LENGTH).toString('hex') }, isDurable);
    if (isDurable) this.#disk.addSubscription(subscription);
    return subscription;
  }

  unsubscribe(subscription: Subscription): void {
    if (subscription.isDurable) this.#disk.removeSubscription(subscription);
    this.#subscriptions.delete(subscription);
    this.#queues.delete(subscription.queue);
  }

  /** A copy for each subscription that wants it, with the topic added and the subscription's correlation id. */
  publications(topic: string, message: StoredMessage): Put[] {
    const selectable = selectableOf(message);
    const folders = [...message.folders, folder('mqps', { Top: topic })];
    return [...this.#subscriptions]
      .filter(([subscription]) => matchesTopic(subscription.topic, topic) && subscription.selects(selectable))
      .map(([{ isDurable }, queue]) => ({
        queue,
        message: {
          ...message,
          folders,
          persistent: message.persistent && isDurable,
          messageId: randomBytes(ID_LENGTH),
          correlationId: Buffer.from(queue.name, 'hex'),
        },
      }));
  }

  /** The first message that is free and wanted. Expired ones are dropped on the way. */
  find(queue: Queue, wanted: (entry: Entry) => boolean): Entry | undefined {
    const now = Date.now();
    for (const entry of queue.entries()) {
      if (entry.isHeld) continue;
      if (entry.message.expiresAt <= now) this.commit([], [entry]);
      else if (wanted(entry)) return entry;
    }
    return undefined;
  }

  commit(puts: readonly Put[], gets: readonly Entry[]): void {
    const live = puts
      .filter(({ queue }) => this.#queues.has(queue.name))
      .map((put) => ({ ...put, id: ++this.#lastId }));
    const kept = live.filter(({ message }) => message.persistent).map((put) => ({ ...put, queue: put.queue.name }));
    this.#disk.commit(kept, gets);
    for (const entry of gets) entry.queue.remove(entry);
    for (const { queue, id, message } of live) queue.add(id, message);
    for (const queue of new Set(live.map((put) => put.queue))) queue.wake();
  }

  #define(name: string): Queue {
    const queue = this.#queues.get(name) ?? new Queue(name);
    this.#queues.set(name, queue);
    return queue;
  }

  #register(row: SubscriptionRow, isDurable: boolean): Subscription {
    const subscription = { ...row, selects: selectorFrom(row.selector), isDurable, isInUse: false };
    this.#subscriptions.set(subscription, this.#define(row.queue));
    return subscription;
  }
}
