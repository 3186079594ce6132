// MQ cannot join a step's transaction, so its unit of work commits just after each chunk. Each such unit also replaces
// a marker, a message on a queue of our own that counts the stream's messages. After a crash the marker says whether
// the unit took effect. While a unit is open it holds the marker, so nobody else can finish the same work.
import { createHash } from 'node:crypto';
import { queueMessages } from '../../messages/catalogue/queues.js';
import type { Message } from '../../messages/message.js';
import { MQEI, MQENC, MQGMO, MQOO, MQPER, MQPMO, MQRC } from './constants.js';
import type { MqMessage } from './jms-message.js';
import { ID_LENGTH, UTF8 } from './limits.js';
import { MqConnection, PUT, type Received } from './mq-connection.js';
import { MqError, verbFailed } from './mq-error.js';
import { unwrap } from './rfh2.js';
import { describeEndpoint } from './settings.js';

// Nothing is converted: the queue manager would take packed decimals for text.
const GET = MQGMO.WAIT | MQGMO.SYNCPOINT | MQGMO.FAIL_IF_QUIESCING;
const PUT_AT_ONCE = MQPMO.NO_SYNCPOINT | MQPMO.FAIL_IF_QUIESCING;
const MARKER_WAIT_MS = 500;

export interface Marker {
  readonly queue: string;
  /** Its message id, in hexadecimal. */
  readonly id: string;
  /** Whose it is, for an administrator who browses the queue. */
  readonly owner: string;
}

/** One unit of work, which takes the marker's count from `from` to `to`. */
export interface Advance {
  readonly marker: Marker;
  readonly from: number;
  readonly to: number;
}

export interface Input {
  readonly queue: string;
  readonly selector?: string;
  readonly withProperties: boolean;
}

/** Finds a message again. A sender can give many the same id, so the digest tells them apart. */
export interface Receipt {
  readonly id: string;
  readonly digest: string;
}

/** Undefined if its header is damaged. */
export function partsOf(message: MqMessage): ReturnType<typeof unwrap> | undefined {
  try {
    return unwrap(message);
  } catch {
    return undefined;
  }
}

/** The connection of one `mqReader` or `mqWriter`. */
export class StreamSession extends MqConnection {
  #input: { readonly handle: unknown; readonly options: number } | undefined;
  #markers: unknown;
  /** How many messages the open unit of work has got, and whether it has the marker too. */
  #held = 0;
  #holdsMarker = false;

  /** Fails now for a queue that would refuse the messages later. */
  checkOutput(queue: string, syncQueue: string): void {
    const handle = this.#open(queue, MQOO.OUTPUT);
    this.require('MQCLOSE', this.mqi.close({ connection: this.connection, handle, options: 0 }));
    this.#openMarkers(syncQueue);
  }

  /** Returns false if the messages had been sent before. */
  send(advance: Advance, queue: string, messages: readonly MqMessage[]): boolean {
    if (!this.#takeMarker(advance)) return false;
    for (const message of messages) this.#put(queue, message, PUT);
    this.#commitAt(advance);
    return true;
  }

  /** Gives back all that is held. With no selector, no other program can then read the queue. */
  listen({ queue, selector, withProperties }: Input, syncQueue: string): void {
    this.disconnect();
    this.#openMarkers(syncQueue);
    const handle = this.#open(queue, selector ? MQOO.INPUT_SHARED : MQOO.INPUT_EXCLUSIVE, selector);
    this.#input = { handle, options: GET | (withProperties ? MQGMO.PROPERTIES_FORCE_MQRFH2 : MQGMO.NO_PROPERTIES) };
  }

  /** It never connects again, since the messages that were held would then come a second time. */
  get(waitMs: number, messageId?: Buffer): (Received & { readonly receipt: Receipt }) | undefined {
    const message = this.take(this.#input?.handle, this.#input?.options ?? GET, waitMs, messageId);
    if (!message) return undefined;
    this.#held++;
    const digest = createHash('sha256')
      .update((partsOf(message)?.body ?? message).data)
      .digest('base64')
      .slice(0, 12);
    return { ...message, receipt: { id: message.messageId.toString('hex'), digest } };
  }

  /** Just before the chunk commits. From here on, whoever can get the marker knows that these messages are not held. */
  prepare(advance: Advance): void {
    if (this.#held !== advance.to - advance.from)
      throw verbFailed('MQCMIT', '', describeEndpoint(this.endpoint), MQRC.CONNECTION_BROKEN);
    if (!this.#holdsMarker && !this.#takeMarker(advance)) throw this.#differs(advance, String(advance.to));
  }

  /**
   * Takes a committed chunk's messages off their queue. If they had gone back to it, gives the ids of those that
   * were not found there again.
   */
  acknowledge(advance: Advance, input: Input, receipts: readonly Receipt[]): { missing: string[] } | undefined {
    if (this.#holdsMarker && this.#held === receipts.length) return void this.#commitAt(advance);
    this.listen(input, advance.marker.queue);
    if (!this.#takeMarker(advance)) return undefined;
    const missing: string[] = [];
    for (const { id, digest } of receipts) {
      const found = this.get(0, Buffer.from(id, 'hex'));
      if (!found) missing.push(id);
      else if (found.receipt.digest !== digest) throw this.#abandon(queueMessages.idReused(input.queue, id));
    }
    this.#commitAt(advance);
    return { missing };
  }

  /** Outside the unit of work, as is `removeMarker`. */
  createMarker(marker: Marker, count: number): void {
    this.#put(marker.queue, markerMessage(marker, count), PUT_AT_ONCE);
  }

  removeMarker({ queue, id }: Marker): void {
    this.take(this.#openMarkers(queue), MQGMO.NO_SYNCPOINT, 0, Buffer.from(id, 'hex'));
  }

  override disconnect(): void {
    this.#input = this.#markers = undefined;
    [this.#held, this.#holdsMarker] = [0, false];
    super.disconnect();
  }

  /** Returns false, and holds nothing, if the unit of work has already committed. */
  #takeMarker(advance: Advance): boolean {
    const { marker, from, to } = advance;
    const found = this.take(this.#openMarkers(marker.queue), GET, MARKER_WAIT_MS, Buffer.from(marker.id, 'hex'));
    if (!found) throw this.#abandon(queueMessages.markerMissing(marker.id, marker.queue, from + 1, to));
    const [counted = ''] = found.data.toString().split(' ', 1);
    if (counted !== String(from) && counted !== String(to)) throw this.#differs(advance, counted);
    this.#holdsMarker = counted === String(from);
    if (!this.#holdsMarker) this.backOut();
    return this.#holdsMarker;
  }

  #commitAt({ marker, to }: Advance): void {
    this.#put(marker.queue, markerMessage(marker, to), PUT);
    this.commit();
    [this.#held, this.#holdsMarker] = [0, false];
  }

  #put(queue: string, message: MqMessage, options: number): void {
    this.require('MQPUT1', this.mqi.put({ ...message, connection: this.connect(), queue, options }), queue);
  }

  #open(queue: string, options: number, selector?: string): unknown {
    const wanted = { connection: this.connect(), queue, selector, options: options | MQOO.FAIL_IF_QUIESCING };
    return this.require('MQOPEN', this.mqi.open(wanted), queue).handle;
  }

  #openMarkers(queue: string): unknown {
    this.#markers ??= this.#open(queue, MQOO.INPUT_SHARED | MQOO.OUTPUT);
    return this.#markers;
  }

  #differs({ marker, from, to }: Advance, counted: string): MqError {
    return this.#abandon(queueMessages.markerDiffers(marker.queue, counted, from + 1, to));
  }

  #abandon(message: Message): MqError {
    this.disconnect();
    return new MqError(message);
  }
}

function markerMessage({ id, owner }: Marker, count: number): MqMessage {
  return {
    format: 'MQSTR',
    encoding: MQENC.NORMAL,
    ccsid: UTF8,
    priority: 0,
    persistence: MQPER.PERSISTENT,
    expiry: MQEI.UNLIMITED,
    messageId: Buffer.from(id, 'hex'),
    correlationId: Buffer.alloc(ID_LENGTH),
    data: Buffer.from(`${count} ${owner}`),
  };
}
