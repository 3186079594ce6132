// One subscriber's events, one at a time. The broker keeps each until it has been handled or set aside.

import { appendFile, mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pause } from '../../engine/awaitable.js';
import { errorMessage } from '../../engine/failure.js';
import type { BatchEvent } from '../../job/events.js';
import { eventMessages } from '../../messages/catalogue/events.js';
import { formatMessage, type Message } from '../../messages/message.js';
import type { Broker, Delivery, Source } from '../../messaging/broker.js';
import { recordSubscription, type SubscriptionKey } from '../../repository/events/subscriptions.js';
import type { Tables } from '../../repository/schema.js';
import type { Handler } from './handler.js';
import { eventIn } from './publications.js';
import { Turn } from './turn.js';

const DEFAULT_ATTEMPTS = 10;
const LONGEST_RETRY_SECONDS = 60;
/** Between tries for the turn, or for a broker that is away. */
const PAUSE_MS = 1000;

export interface SubscriptionSetup {
  /** `application/subscriber` */
  readonly name: string;
  readonly tables: Tables;
  readonly broker: Broker;
  readonly source: Extract<Source, { topic: string }>;
  readonly setAsideFile: string;
  log(message: Message): void;
}

export class Subscription {
  /** Resolves when the first try to subscribe is over, whatever came of it. */
  readonly tried: Promise<void>;
  readonly #setup: SubscriptionSetup;
  /** Undefined unless it is durable. */
  readonly #key: SubscriptionKey | undefined;
  readonly #stopped = new AbortController();
  readonly #running: Promise<void>;
  #handler: Handler;
  /** Aborted to cut short the pause before the next attempt. */
  #pausing = new AbortController();
  #markTried = () => {};
  #lastSaid = '';

  constructor(setup: SubscriptionSetup, handler: Handler) {
    this.#setup = setup;
    const { broker, source } = setup;
    this.#key = source.durableName === undefined ? undefined : { name: source.durableName, broker: broker.name };
    this.#handler = handler;
    this.tried = new Promise((resolve) => {
      this.#markTried = resolve;
    });
    this.#running = this.#run();
  }

  /** An event that the old handler was failing on goes to the new one at once, with all its attempts. */
  useHandler(handler: Handler): void {
    this.#handler.retire();
    this.#handler = handler;
    this.#pausing.abort();
  }

  /** Resolves once an attempt that is under way has ended. */
  async stop(): Promise<void> {
    this.#stopped.abort();
    await this.#running;
    this.#handler.retire();
  }

  async #run(): Promise<void> {
    const { name, tables } = this.#setup;
    const { signal } = this.#stopped;
    const turn = this.#key && new Turn(tables, this.#key);
    while (!signal.aborted) {
      try {
        if (!turn) await this.#serve(signal);
        else if (!(await turn.run((lost) => this.#serve(AbortSignal.any([signal, lost])))))
          this.#sayState(eventMessages.standingBy(name));
      } catch (error) {
        if (!signal.aborted) this.#sayState(eventMessages.notSubscribed(name, errorMessage(error)));
      }
      await pause(PAUSE_MS, signal);
    }
  }

  #sayState(message: Message): void {
    if (message.text !== this.#lastSaid) this.#setup.log(message);
    this.#lastSaid = message.text;
    this.#markTried();
  }

  async #serve(over: AbortSignal): Promise<void> {
    const { name, tables, broker, source } = this.#setup;
    if (this.#key) await recordSubscription(tables, this.#key, source.topic);
    const receiver = await broker.receiver(source);
    try {
      this.#sayState(eventMessages.subscribed(name, source.topic));
      for (let delivery = await receiver.next(over); delivery; delivery = await receiver.next(over)) {
        if (await this.#dealWith(delivery, over)) await delivery.acknowledge();
      }
    } finally {
      await receiver.close();
    }
  }

  /** False if the broker must keep it. */
  async #dealWith(delivery: Delivery, over: AbortSignal): Promise<boolean> {
    const event = eventIn(delivery);
    if (event) return this.#handle(event, over);
    const { topic, body } = delivery;
    const cause = formatMessage(eventMessages.notAnEvent('its topic is unknown, or its body is no JSON object'));
    await this.#setAside(`a message on ${topic}`, { topic, body }, cause);
    return true;
  }

  async #handle(event: BatchEvent, over: AbortSignal): Promise<boolean> {
    const { name, log } = this.#setup;
    const described = `the event ${event.name} ${event.id}`;
    let lastCause: string | undefined;
    for (let attempt = 1; !over.aborted; ) {
      const handler = this.#handler;
      const { on, attempts = DEFAULT_ATTEMPTS, retrySeconds = 1 } = handler.terms;
      this.#pausing = new AbortController();
      const mishap = on.includes(event.name) ? await handler.attempt(event, attempt) : undefined;
      if (!mishap) return true;
      // A servant that was killed for a shutdown says nothing about the event.
      if (over.aborted) break;
      if (handler === this.#handler && (mishap.isHopeless || attempt >= attempts)) {
        await this.#setAside(described, event, mishap.cause);
        return true;
      }
      if (mishap.cause !== lastCause) log(eventMessages.attemptFailed(name, described, mishap.cause));
      lastCause = mishap.cause;
      const seconds = Math.min(retrySeconds * 2 ** (attempt - 1), LONGEST_RETRY_SECONDS);
      await pause(seconds * 1000, AbortSignal.any([over, this.#pausing.signal]));
      attempt = handler === this.#handler ? attempt + 1 : 1;
    }
    return false;
  }

  /** In a file, since an MQ back-out queue need not exist. If this throws, the broker keeps the event. */
  async #setAside(described: string, content: object, cause: string): Promise<void> {
    const { name, setAsideFile, log } = this.#setup;
    await mkdir(dirname(setAsideFile), { recursive: true });
    await appendFile(setAsideFile, `${JSON.stringify({ ...content, cause })}\n`, { flush: true });
    log(eventMessages.setAside(name, described, setAsideFile, cause));
  }
}
