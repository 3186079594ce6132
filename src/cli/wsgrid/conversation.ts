import { pause } from '../../engine/awaitable.js';
import type { Settings } from '../../job/settings.js';
import { wsgridMessages } from '../../messages/catalogue/wsgrid.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import { type GridReply, type GridRequest, gridReply } from '../../server/wsgrid/protocol.js';
import { type Output, warn } from '../compute-grid/output.js';
import { ProtocolError, type Transport } from './transport.js';

const DEFAULT_TIMEOUT_MS = 30_000;
const LONGEST_TIMEOUT_MS = 120_000;
const DEFAULT_PATIENCE_SECONDS = 600;
const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 5000;

export interface Patience {
  readonly timeoutMs: number;
  readonly reconnectMs: number;
  readonly isDebug: boolean;
}

export function patienceOf(settings: Settings): Patience {
  return {
    timeoutMs: Math.min(settings.integer('timeout') || DEFAULT_TIMEOUT_MS, LONGEST_TIMEOUT_MS),
    reconnectMs: (settings.integer('reconnect-timeout') ?? DEFAULT_PATIENCE_SECONDS) * 1000 || Infinity,
    isDebug: settings.boolean('debug') ?? false,
  };
}

/** Every request is safe to repeat, so each is sent until it is answered. */
export class Conversation {
  /** Whether the last request was sent more than once. */
  wasRepeated = false;
  readonly #transport: Transport;
  readonly #patience: Patience;
  readonly #output: Output;
  #count = 0;

  constructor(transport: Transport, patience: Patience, output: Output) {
    this.#transport = transport;
    this.#patience = patience;
    this.#output = output;
  }

  /** Gives undefined once `signal` is aborted. */
  async ask(request: GridRequest, signal: AbortSignal): Promise<GridReply | undefined> {
    const { timeoutMs, reconnectMs } = this.#patience;
    const waitMs = request.action === 'follow' ? (request.waitSeconds ?? 0) * 1000 : 0;
    const tagged = { ...request, tag: String(++this.#count) };
    let lostAt: number | undefined;
    for (let tries = 0, lastCause = ''; !signal.aborted; tries++) {
      this.wasRepeated = tries > 0;
      this.#trace(`Request ${tagged.tag}: ${request.action}`);
      try {
        // A busy server must not be given less time than it needs again and again.
        const limit = Math.min(timeoutMs * 2 ** tries, LONGEST_TIMEOUT_MS) + waitMs;
        const { data: reply } = gridReply.safeParse(await this.#transport.exchange(tagged, limit, signal));
        if (!reply) throw new ProtocolError();
        if (tries > 0) warn(this.#output, wsgridMessages.reconnected());
        this.#trace(`Reply ${tagged.tag}: ${reply.jobId} is ${reply.state}, and its log is at ${reply.position}`);
        return reply;
      } catch (error) {
        if (signal.aborted) break;
        const isPassing =
          error instanceof BatchError && !(error instanceof InvalidInputError || error instanceof ProtocolError);
        lostAt ??= performance.now();
        if (!isPassing || performance.now() - lostAt >= reconnectMs) throw error;
        if (error.id !== lastCause) warn(this.#output, wsgridMessages.retrying(error.text));
        lastCause = error.id;
        await pause(Math.min(FIRST_PAUSE_MS * 2 ** tries, LONGEST_PAUSE_MS), signal);
      }
    }
    return undefined;
  }

  #trace(text: string): void {
    if (this.#patience.isDebug) warn(this.#output, wsgridMessages.trace(text));
  }
}
