import { once } from 'node:events';
import { pause } from '../../engine/awaitable.js';
import { messagingMessages } from '../../messages/catalogue/messaging.js';
import { BatchError } from '../../messages/errors.js';
import type { Delivery, Receiver, Source } from '../broker.js';
import { decodeMessage, nameOf } from './jms-message.js';
import { Link } from './link.js';
import type { Received } from './mq-connection.js';
import type { Listening } from './session.js';
import type { MqSettings } from './settings.js';

/** An MQGET cannot be interrupted, so this is also how long an abort can take. */
const WAIT_MS = 250;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;
const DEFAULT_BACKOUT = { threshold: 5, queue: 'ZBATCH.BACKOUT' };

const textOf = (error: unknown) => (error instanceof BatchError ? error.text : String(error));
/** A connection of its own, because a commit covers all that a connection holds. */
export class MqReceiver implements Receiver {
  readonly #settings: MqSettings;
  readonly #source: Source;
  readonly #link: Link;
  readonly #onClose: () => void;
  /** Unset while there is no connection. */
  #listening?: Listening;
  /** Aborted when the last delivery is settled. */
  #held?: AbortSignal;
  #waiting?: AbortController;
  #isClosed = false;
  #failures = 0;
  #lastFailure?: string;

  constructor(settings: MqSettings, source: Source, onClose: () => void) {
    this.#settings = settings;
    this.#source = source;
    this.#link = new Link(settings);
    this.#onClose = onClose;
  }

  async listen(): Promise<void> {
    const source = this.#source;
    this.#listening = await this.#link.call('listen', source);
    if (this.#listening.replacedSubscription && 'topic' in source) {
      this.#settings.report?.(messagingMessages.subscriptionReplaced(source.durableName ?? ''));
    }
  }

  async next(signal: AbortSignal): Promise<Delivery | undefined> {
    if (signal.aborted || this.#isClosed) return undefined;
    const waiting = new AbortController();
    const stop = () => {
      waiting.abort();
      void this.#link.hurry();
    };
    this.#waiting = waiting;
    signal.addEventListener('abort', stop);
    try {
      if (this.#held?.aborted === false) await once(this.#held, 'abort', { signal: waiting.signal }).catch(() => {});
      while (!waiting.signal.aborted) {
        const delivery = await this.#attempt(waiting.signal);
        if (delivery && !this.#isClosed) return delivery;
      }
      return undefined;
    } finally {
      signal.removeEventListener('abort', stop);
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#waiting?.abort();
    await this.#link.close();
    this.#onClose();
  }

  async #attempt(signal: AbortSignal): Promise<Delivery | undefined> {
    const name = nameOf(this.#source);
    try {
      if (!this.#listening) {
        await this.listen();
        return undefined;
      }
      const received = await this.#link.call('get', WAIT_MS);
      const delivery = received && (await this.#deliver(received, signal));
      if (this.#failures > 0) this.#settings.report?.(messagingMessages.reconnected(name));
      [this.#failures, this.#lastFailure] = [0, undefined];
      return delivery;
    } catch (error) {
      this.#listening = undefined;
      if (signal.aborted) return undefined;
      const cause = textOf(error);
      if (cause !== this.#lastFailure) this.#settings.report?.(messagingMessages.reconnecting(name, cause));
      this.#lastFailure = cause;
      // The spread keeps many servers from all coming back at the same moment.
      await pause(Math.min(FIRST_PAUSE_MS * 2 ** this.#failures++, LONGEST_PAUSE_MS) * (1 - Math.random() / 4), signal);
      return undefined;
    }
  }

  async #deliver(received: Received, signal: AbortSignal): Promise<Delivery | undefined> {
    let message: ReturnType<typeof decodeMessage>;
    try {
      message = decodeMessage(received);
    } catch (error) {
      if (await this.#moveAside(textOf(error))) return undefined;
      throw error;
    }
    const { backoutCount } = received;
    const threshold =
      this.#settings.backoutThreshold || this.#listening?.backout?.threshold || DEFAULT_BACKOUT.threshold;
    if (backoutCount >= threshold) {
      if (await this.#moveAside(messagingMessages.poison(backoutCount).text)) return undefined;
      // With nowhere to go it is delivered again, but slowly.
      await pause(Math.min(FIRST_PAUSE_MS * 2 ** (backoutCount - threshold), LONGEST_PAUSE_MS), signal);
    }

    const held = new AbortController();
    this.#held = held.signal;
    const settle = (method: 'acknowledge' | 'reject') => async () => {
      if (held.signal.aborted) return;
      const settled = this.#link.call(method);
      held.abort();
      await settled.catch((error) => {
        // A lost connection gives the message back, which is all that a rejection asks.
        if (method === 'acknowledge') throw error;
      });
    };
    return {
      ...message,
      deliveryCount: backoutCount + 1,
      acknowledge: settle('acknowledge'),
      reject: settle('reject'),
    };
  }

  async #moveAside(cause: string): Promise<boolean> {
    const { backoutQueue, report } = this.#settings;
    const queue = backoutQueue || this.#listening?.backout?.queue || DEFAULT_BACKOUT.queue;
    const name = nameOf(this.#source);
    // Whoever reads the back-out queue must get what is there.
    if (queue === name) return false;
    try {
      await this.#link.call('moveTo', queue);
      report?.(messagingMessages.movedAside(name, queue, cause));
      return true;
    } catch (error) {
      report?.(messagingMessages.notMovedAside(name, queue, textOf(error)));
      return false;
    }
  }
}
