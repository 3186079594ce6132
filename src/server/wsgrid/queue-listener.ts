import { setMaxListeners } from 'node:events';
import { pause } from '../../engine/awaitable.js';
import { errorMessage } from '../../engine/failure.js';
import { gridRequestMessages } from '../../messages/catalogue/wsgrid.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import type { Broker, Delivery, Receiver } from '../../messaging/broker.js';
import type { Caller } from '../../operator/access.js';
import type { BatchService } from '../../operator/batch-service.js';
import type { SourceFinder } from '../../operator/scheduler/job-request.js';
import { MAX_BODY_BYTES, MAX_OPEN } from '../rest/limits.js';
import { Refusal } from '../rest/refusal.js';
import { checked } from '../rest/route.js';
import { answer } from './answer.js';
import { type CheckedGridRequest, type GridErrorReply, type GridReply, gridRequest } from './protocol.js';

const RETRY_MS = 1000;
/** Replies that nobody collects must not fill the queue. */
const REPLY_LIFE_MS = 3_600_000;
const MAX_WAITS = MAX_OPEN.waits.perUser;

export interface ListenerSetup {
  readonly broker: Broker;
  readonly inputQueue: string;
  readonly outputQueue: string;
  /** Acts as the queue's submitter. */
  readonly service: BatchService;
  /** The submitter as the registry has it now, where that can change. */
  callerNow?(): Promise<Caller>;
  readonly applications: SourceFinder;
  log(message: Message): void;
}

/** Answers the requests on one input queue. All but waits are done in the order in which they come. */
export class QueueListener {
  readonly #setup: ListenerSetup;
  readonly #closing = new AbortController();
  readonly #waits = new Set<Promise<void>>();
  readonly #listening: Promise<void>;
  #lastFault = '';

  constructor(setup: ListenerSetup) {
    this.#setup = setup;
    setMaxListeners(0, this.#closing.signal);
    this.#listening = this.#listen();
  }

  /** Each wait is answered with what is known by now. */
  async close(): Promise<void> {
    this.#closing.abort();
    await this.#listening;
    await Promise.all(this.#waits);
  }

  async #listen(): Promise<void> {
    const { broker, inputQueue, outputQueue, service, log } = this.#setup;
    const { signal } = this.#closing;
    let receiver: Receiver | undefined;
    while (!signal.aborted) {
      try {
        if (!receiver) {
          receiver = await broker.receiver({ queue: inputQueue });
          log(gridRequestMessages.listening(inputQueue, outputQueue, service.caller.name));
        }
        const delivery = await receiver.next(signal);
        if (delivery) await this.#take(delivery);
      } catch (error) {
        this.#report(error);
        await pause(RETRY_MS, signal);
      }
    }
    await receiver?.close();
  }

  async #take(delivery: Delivery): Promise<void> {
    const { tag, request } = read(delivery.body);
    const respond = async () => {
      const reply = request instanceof BatchError ? errorReply(request, false) : await this.#answer(request);
      await this.#setup.broker.send(this.#setup.outputQueue, {
        body: JSON.stringify({ ...reply, tag }),
        properties: {},
        correlationId: delivery.correlationId,
        expiresInMs: REPLY_LIFE_MS,
      });
      this.#lastFault = '';
    };
    if (!(request instanceof BatchError) && request.action === 'follow' && request.waitSeconds > 0) {
      // It would hold up the queue. If this server dies meanwhile, the sender asks again.
      await delivery.acknowledge();
      const wait = respond()
        .catch((error) => this.#report(error))
        .finally(() => this.#waits.delete(wait));
      this.#waits.add(wait);
      return;
    }
    await respond().catch(async (error) => {
      await delivery.reject();
      throw error;
    });
    await delivery.acknowledge();
  }

  async #answer(request: CheckedGridRequest): Promise<GridReply | GridErrorReply> {
    const holdOpen = () => {
      if (this.#waits.size > MAX_WAITS) throw new Refusal(429, gridRequestMessages.tooManyWaits(MAX_WAITS));
      return this.#closing.signal;
    };
    try {
      const { service, callerNow, applications } = this.#setup;
      return await answer(callerNow ? service.as(await callerNow()) : service, applications, request, holdOpen);
    } catch (error) {
      if (error instanceof Refusal) return errorReply(error, true);
      if (error instanceof InvalidInputError) return errorReply(error, false);
      // The cause can name the server's files and databases.
      this.#report(error);
      return errorReply(gridRequestMessages.failed(), true);
    }
  }

  #report(error: unknown): void {
    const cause = errorMessage(error);
    if (cause !== this.#lastFault) this.#setup.log(gridRequestMessages.notAnswered(this.#setup.inputQueue, cause));
    this.#lastFault = cause;
  }
}

const errorReply = ({ id, text }: Message, retry: boolean): GridErrorReply => ({ error: { id, message: text, retry } });

/** The tag is read apart, so that a sender can tell which of its requests was refused. */
function read(body: string): { readonly tag?: string; readonly request: CheckedGridRequest | BatchError } {
  if (Buffer.byteLength(body) > MAX_BODY_BYTES)
    return { request: new InvalidInputError(gridRequestMessages.tooLong(MAX_BODY_BYTES)) };
  let tag: string | undefined;
  try {
    // A COBOL program pads its buffer.
    const json = JSON.parse(body.replaceAll('\0', ' ').trim());
    if (typeof json?.tag === 'string') tag = json.tag.slice(0, 255);
    return { tag, request: checked(gridRequest, json, 'message') };
  } catch (error) {
    return { tag, request: error instanceof BatchError ? error : new InvalidInputError(gridRequestMessages.notJson()) };
  }
}
