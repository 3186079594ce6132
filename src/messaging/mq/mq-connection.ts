import type { Endpoint, Mqi, Outcome } from '../../zos/mqi.js';
import { MQCC, MQENC, MQGMO, MQPMO, MQRC } from './constants.js';
import type { MqMessage } from './jms-message.js';
import { ID_LENGTH, UTF8 } from './limits.js';
import { verbFailed } from './mq-error.js';
import { describeEndpoint } from './settings.js';

// A client's MQPUT1 under syncpoint is otherwise asynchronous, and its reason code is lost.
export const PUT = MQPMO.SYNCPOINT | MQPMO.SYNC_RESPONSE | MQPMO.FAIL_IF_QUIESCING;
const FIRST_BUFFER = 64 * 1024;
const ANY_ID = Buffer.alloc(ID_LENGTH);

export type Received = MqMessage & { readonly backoutCount: number };

/** One connection and its unit of work. Every method blocks. After a failure, the next call connects again. */
export class MqConnection {
  protected readonly mqi: Mqi;
  protected readonly endpoint: Endpoint;
  protected connection: unknown;
  #buffer = Buffer.allocUnsafe(FIRST_BUFFER);

  constructor(mqi: Mqi, endpoint: Endpoint) {
    this.mqi = mqi;
    this.endpoint = endpoint;
  }

  disconnect(): void {
    const { connection } = this;
    this.connection = undefined;
    if (connection === undefined) return;
    // MQDISC alone would commit, as would the normal end of a process on z/OS.
    this.mqi.backOut({ connection });
    this.mqi.disconnect({ connection });
  }

  protected connect(): unknown {
    if (this.connection !== undefined) return this.connection;
    const { preferred } = this.endpoint;
    let outcome = preferred && this.mqi.connect(preferred);
    if (!outcome || outcome.completion === MQCC.FAILED) outcome = this.mqi.connect(this.endpoint);
    this.connection = this.require('MQCONNX', outcome).connection;
    return this.connection;
  }

  /** The first message, or the first with `messageId`. With no handle, the connection that had it is gone. */
  protected take(handle: unknown, options: number, waitMs: number, messageId: Buffer = ANY_ID): Received | undefined {
    if (handle === undefined) throw verbFailed('MQGET', '', describeEndpoint(this.endpoint), MQRC.CONNECTION_BROKEN);
    const wanted = { handle, options, waitMs, messageId, encoding: MQENC.NORMAL, ccsid: UTF8 };
    for (;;) {
      const buffer = this.#buffer;
      const got = this.mqi.get({ connection: this.connection, ...wanted, buffer });
      if (got.reason === MQRC.NO_MSG_AVAILABLE) return undefined;
      if (got.reason === MQRC.TRUNCATED_MSG_FAILED) {
        // Text can grow threefold on its way to UTF-8, after the length was given.
        const needed = got.ccsid === UTF8 || !(options & MQGMO.CONVERT) ? got.length : got.length * 3;
        this.#buffer = Buffer.allocUnsafe(Math.min(needed + FIRST_BUFFER, this.endpoint.maxLength));
        if (this.#buffer.length > buffer.length) continue;
        this.require('MQGET', { ...got, completion: MQCC.FAILED });
      }
      return { ...this.require('MQGET', got), data: Buffer.from(buffer.subarray(0, got.length)) };
    }
  }

  protected commit(): void {
    this.require('MQCMIT', this.mqi.commit({ connection: this.connection }));
  }

  protected backOut(): void {
    this.require('MQBACK', this.mqi.backOut({ connection: this.connection }));
  }

  protected require<Result extends Outcome>(verb: string, result: Result, object = ''): Result {
    // A commit that was backed out instead is only a warning on some platforms.
    if (result.completion === MQCC.OK || (result.completion === MQCC.WARNING && verb !== 'MQCMIT')) return result;
    this.disconnect();
    throw verbFailed(verb, object, describeEndpoint(this.endpoint), result.reason);
  }
}
