import { messagingMessages } from '../../messages/catalogue/messaging.js';
import type { Source } from '../broker.js';
import { MQCC, MQCO, MQGMO, MQOO, MQRC, MQSO } from './constants.js';
import type { Destination, MqMessage } from './jms-message.js';
import { MqConnection, PUT, type Received } from './mq-connection.js';
import { MqError, verbFailed } from './mq-error.js';
import { describeEndpoint } from './settings.js';

const GET = MQGMO.WAIT | MQGMO.SYNCPOINT | MQGMO.CONVERT | MQGMO.PROPERTIES_FORCE_MQRFH2 | MQGMO.FAIL_IF_QUIESCING;
const SUBSCRIBE = MQSO.MANAGED | MQSO.WILDCARD_TOPIC | MQSO.FAIL_IF_QUIESCING;

export interface Listening {
  /** The queue's own BOTHRESH and BOQNAME, where it has them. */
  readonly backout?: { readonly threshold: number; readonly queue: string };
  readonly replacedSubscription?: boolean;
}

/** A broker's connection, which holds one message at a time. */
export class Session extends MqConnection {
  #input: unknown;
  #held?: Received;

  /** All or none. */
  put(messages: readonly (Destination & MqMessage)[]): void {
    const wasConnected = this.connection !== undefined;
    try {
      this.#putEach(messages);
    } catch (error) {
      // The connection broke while it lay idle. Nothing was committed, so nothing can be doubled.
      if (!wasConnected || !(error instanceof MqError) || error.reason !== MQRC.CONNECTION_BROKEN) throw error;
      this.#putEach(messages);
    }
    this.commit();
  }

  /** Connects, and finds each queue. */
  reach(queues: readonly string[]): void {
    const connection = this.connect();
    for (const queue of queues)
      this.require('MQOPEN', this.mqi.open({ connection, queue, options: MQOO.INQUIRE }), queue);
    this.disconnect();
  }

  listen(source: Source): Listening {
    this.disconnect();
    const connection = this.connect();
    if ('topic' in source) return this.#subscribe(source);
    const options = MQOO.INPUT_SHARED | MQOO.INQUIRE | MQOO.FAIL_IF_QUIESCING;
    const { handle } = this.require('MQOPEN', this.mqi.open({ connection, ...source, options }), source.queue);
    this.#input = handle;
    // An alias has no such attributes.
    const { completion, threshold, queue } = this.mqi.inquireBackout({ connection, handle });
    return completion === MQCC.OK ? { backout: { threshold, queue } } : {};
  }

  /** The message is held until `acknowledge`, `reject` or `moveTo`. */
  get(waitMs: number): Received | undefined {
    this.#held = this.take(this.#input, GET, waitMs);
    return this.#held;
  }

  acknowledge(): void {
    this.#release();
    this.commit();
  }

  reject(): void {
    this.#release();
    this.backOut();
  }

  /** Moves the held message in one unit of work. If the queue refuses it, it is still held. */
  moveTo(queue: string): void {
    const message = this.#release();
    this.#held = message;
    const { completion, reason } = this.mqi.put({
      ...message,
      connection: this.connection,
      queue,
      options: PUT,
    });
    if (completion === MQCC.FAILED) throw verbFailed('MQPUT1', queue, describeEndpoint(this.endpoint), reason);
    this.acknowledge();
  }

  unsubscribe(name: string): void {
    const connection = this.connect();
    const outcome = this.mqi.subscribe({
      connection,
      topic: '',
      name,
      options: SUBSCRIBE | MQSO.DURABLE | MQSO.RESUME,
    });
    if (outcome.reason === MQRC.NO_SUBSCRIPTION) return;
    const { subscription, handle } = this.require('MQSUB', outcome, name);
    this.require('MQCLOSE', this.mqi.close({ connection, handle: subscription, options: MQCO.REMOVE_SUB }));
    this.require('MQCLOSE', this.mqi.close({ connection, handle, options: 0 }));
  }

  override disconnect(): void {
    this.#input = this.#held = undefined;
    super.disconnect();
  }

  #putEach(messages: readonly (Destination & MqMessage)[]): void {
    const connection = this.connect();
    for (const message of messages) {
      const outcome = this.mqi.put({ ...message, connection, options: PUT });
      this.require('MQPUT1', outcome, 'queue' in message ? message.queue : message.topic);
    }
  }

  #subscribe({ topic, selector, durableName: name }: Extract<Source, { topic: string }>): Listening {
    const connection = this.connection;
    const kind = name === undefined ? SUBSCRIBE : SUBSCRIBE | MQSO.DURABLE;
    const subscribe = (how: number) => this.mqi.subscribe({ connection, topic, selector, name, options: kind | how });
    const durably = MQSO.CREATE | MQSO.ALTER | MQSO.ANY_USERID;
    let outcome = subscribe(name === undefined ? MQSO.CREATE : durably);

    // As in JMS, a durable subscription whose topic or selector has changed is made anew.
    const replacedSubscription =
      outcome.reason === MQRC.TOPIC_NOT_ALTERABLE || outcome.reason === MQRC.SELECTOR_NOT_ALTERABLE;
    if (replacedSubscription) {
      this.unsubscribe(name ?? '');
      outcome = subscribe(durably);
    }
    this.#input = this.require('MQSUB', outcome, topic).handle;
    return { replacedSubscription };
  }

  #release(): Received {
    const held = this.#held;
    if (!held) throw new MqError(messagingMessages.noLongerHeld());
    this.#held = undefined;
    return held;
  }
}
