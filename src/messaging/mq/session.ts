import { messagingMessages } from '../../messages/catalogue/messaging.js';
import type { Endpoint, Mqi, Outcome } from '../../zos/mqi.js';
import type { Source } from '../broker.js';
import { MQCC, MQCO, MQENC, MQGMO, MQOO, MQPMO, MQRC, MQSO } from './constants.js';
import type { Destination, MqMessage } from './jms-message.js';
import { UTF8 } from './limits.js';
import { MqError, verbFailed } from './mq-error.js';
import { describeEndpoint } from './settings.js';

// A client's MQPUT1 under syncpoint is otherwise asynchronous, and its reason code is lost.
const PUT = MQPMO.SYNCPOINT | MQPMO.SYNC_RESPONSE | MQPMO.FAIL_IF_QUIESCING;
const GET = MQGMO.WAIT | MQGMO.SYNCPOINT | MQGMO.CONVERT | MQGMO.PROPERTIES_FORCE_MQRFH2 | MQGMO.FAIL_IF_QUIESCING;
const SUBSCRIBE = MQSO.MANAGED | MQSO.WILDCARD_TOPIC | MQSO.FAIL_IF_QUIESCING;
const FIRST_BUFFER = 64 * 1024;

export interface Listening {
  /** The queue's own BOTHRESH and BOQNAME, where it has them. */
  readonly backout?: { readonly threshold: number; readonly queue: string };
  readonly replacedSubscription?: boolean;
}

export type Received = MqMessage & { readonly backoutCount: number };

/** One connection and its unit of work. Every method blocks. After a failure, the next call connects again. */
export class Session {
  readonly #mqi: Mqi;
  readonly #endpoint: Endpoint;
  #connection: unknown;
  #input: unknown;
  #held?: Received;
  #buffer = Buffer.allocUnsafe(FIRST_BUFFER);

  constructor(mqi: Mqi, endpoint: Endpoint) {
    this.#mqi = mqi;
    this.#endpoint = endpoint;
  }

  /** All or none. */
  put(messages: readonly (Destination & MqMessage)[]): void {
    const wasConnected = this.#connection !== undefined;
    try {
      this.#putEach(messages);
    } catch (error) {
      // The connection broke while it lay idle. Nothing was committed, so nothing can be doubled.
      if (!wasConnected || !(error instanceof MqError) || error.reason !== MQRC.CONNECTION_BROKEN) throw error;
      this.#putEach(messages);
    }
    this.#require('MQCMIT', this.#mqi.commit({ connection: this.#connection }));
  }

  /** Connects, and finds each queue. */
  reach(queues: readonly string[]): void {
    const connection = this.#connect();
    for (const queue of queues)
      this.#require('MQOPEN', this.#mqi.open({ connection, queue, options: MQOO.INQUIRE }), queue);
    this.disconnect();
  }

  listen(source: Source): Listening {
    this.disconnect();
    const connection = this.#connect();
    if ('topic' in source) return this.#subscribe(source);
    const options = MQOO.INPUT_SHARED | MQOO.INQUIRE | MQOO.FAIL_IF_QUIESCING;
    const { handle } = this.#require('MQOPEN', this.#mqi.open({ connection, ...source, options }), source.queue);
    this.#input = handle;
    // An alias has no such attributes.
    const { completion, threshold, queue } = this.#mqi.inquireBackout({ connection, handle });
    return completion === MQCC.OK ? { backout: { threshold, queue } } : {};
  }

  /** The message is held until `acknowledge`, `reject` or `moveTo`. */
  get(waitMs: number): Received | undefined {
    if (this.#input === undefined)
      throw verbFailed('MQGET', '', describeEndpoint(this.#endpoint), MQRC.CONNECTION_BROKEN);
    const wanted = { options: GET, waitMs, encoding: MQENC.NORMAL, ccsid: UTF8 };
    for (;;) {
      const buffer = this.#buffer;
      const got = this.#mqi.get({ connection: this.#connection, handle: this.#input, ...wanted, buffer });
      if (got.reason === MQRC.NO_MSG_AVAILABLE) return undefined;
      if (got.reason === MQRC.TRUNCATED_MSG_FAILED) {
        // Text can grow threefold on its way to UTF-8, after the length was given.
        const needed = got.ccsid === UTF8 ? got.length : got.length * 3;
        this.#buffer = Buffer.allocUnsafe(Math.min(needed + FIRST_BUFFER, this.#endpoint.maxLength));
        if (this.#buffer.length > buffer.length) continue;
        this.#require('MQGET', { ...got, completion: MQCC.FAILED });
      }
      this.#held = { ...this.#require('MQGET', got), data: Buffer.from(buffer.subarray(0, got.length)) };
      return this.#held;
    }
  }

  acknowledge(): void {
    this.#release();
    this.#require('MQCMIT', this.#mqi.commit({ connection: this.#connection }));
  }

  reject(): void {
    this.#release();
    this.#require('MQBACK', this.#mqi.backOut({ connection: this.#connection }));
  }

  /** Moves the held message in one unit of work. If the queue refuses it, it is still held. */
  moveTo(queue: string): void {
    const message = this.#release();
    this.#held = message;
    const { completion, reason } = this.#mqi.put({
      ...message,
      connection: this.#connection,
      queue,
      options: PUT,
    });
    if (completion === MQCC.FAILED) throw verbFailed('MQPUT1', queue, describeEndpoint(this.#endpoint), reason);
    this.acknowledge();
  }

  unsubscribe(name: string): void {
    const connection = this.#connect();
    const outcome = this.#mqi.subscribe({
      connection,
      topic: '',
      name,
      options: SUBSCRIBE | MQSO.DURABLE | MQSO.RESUME,
    });
    if (outcome.reason === MQRC.NO_SUBSCRIPTION) return;
    const { subscription, handle } = this.#require('MQSUB', outcome, name);
    this.#require('MQCLOSE', this.#mqi.close({ connection, handle: subscription, options: MQCO.REMOVE_SUB }));
    this.#require('MQCLOSE', this.#mqi.close({ connection, handle, options: 0 }));
  }

  disconnect(): void {
    const connection = this.#connection;
    this.#connection = this.#input = this.#held = undefined;
    if (connection === undefined) return;
    // MQDISC alone would commit, as would the normal end of a process on z/OS.
    this.#mqi.backOut({ connection });
    this.#mqi.disconnect({ connection });
  }

  #connect(): unknown {
    if (this.#connection !== undefined) return this.#connection;
    const { preferred } = this.#endpoint;
    let outcome = preferred && this.#mqi.connect(preferred);
    if (!outcome || outcome.completion === MQCC.FAILED) outcome = this.#mqi.connect(this.#endpoint);
    this.#connection = this.#require('MQCONNX', outcome).connection;
    return this.#connection;
  }

  #putEach(messages: readonly (Destination & MqMessage)[]): void {
    const connection = this.#connect();
    for (const message of messages) {
      const outcome = this.#mqi.put({ ...message, connection, options: PUT });
      this.#require('MQPUT1', outcome, 'queue' in message ? message.queue : message.topic);
    }
  }

  #subscribe({ topic, selector, durableName: name }: Extract<Source, { topic: string }>): Listening {
    const connection = this.#connection;
    const kind = name === undefined ? SUBSCRIBE : SUBSCRIBE | MQSO.DURABLE;
    const subscribe = (how: number) => this.#mqi.subscribe({ connection, topic, selector, name, options: kind | how });
    const durably = MQSO.CREATE | MQSO.ALTER | MQSO.ANY_USERID;
    let outcome = subscribe(name === undefined ? MQSO.CREATE : durably);

    // As in JMS, a durable subscription whose topic or selector has changed is made anew.
    const replacedSubscription =
      outcome.reason === MQRC.TOPIC_NOT_ALTERABLE || outcome.reason === MQRC.SELECTOR_NOT_ALTERABLE;
    if (replacedSubscription) {
      this.unsubscribe(name ?? '');
      outcome = subscribe(durably);
    }
    this.#input = this.#require('MQSUB', outcome, topic).handle;
    return { replacedSubscription };
  }

  #release(): Received {
    const held = this.#held;
    if (!held) throw new MqError(messagingMessages.noLongerHeld());
    this.#held = undefined;
    return held;
  }

  #require<Result extends Outcome>(verb: string, result: Result, object = ''): Result {
    // A commit that was backed out instead is only a warning on some platforms.
    if (result.completion === MQCC.OK || (result.completion === MQCC.WARNING && verb !== 'MQCMIT')) return result;
    this.disconnect();
    throw verbFailed(verb, object, describeEndpoint(this.#endpoint), result.reason);
  }
}
