import type { ArtifactContext } from '../../job/context.js';
import { queueMessages } from '../../messages/catalogue/queues.js';
import { formatMessage } from '../../messages/message.js';
import type { Received } from '../../messaging/mq/mq-connection.js';
import type { Input, Receipt } from '../../messaging/mq/stream-session.js';
import { Handover, type HandoverCheckpoint } from './handover.js';
import { mayPass } from './patient-link.js';
import type { QueueSettings } from './queue-settings.js';

/** An MQGET cannot be interrupted, so this is also how long a stop can take. */
const WAIT_SLICE_MS = 250;

export type Taken = Received & { readonly receipt: Receipt };

export interface InboxCheckpoint {
  readonly receipts: HandoverCheckpoint<Receipt> | null;
  /** A message that `hasNext` got and nobody read, as can happen under a wrapper. It leaves the queue with the rest. */
  readonly ahead?: Taken;
}

/** The messages that a reader holds under syncpoint. */
export class Inbox {
  readonly #context: ArtifactContext;
  readonly #receipts: Handover<Receipt>;
  readonly #listen: () => Promise<void>;
  #ahead: Taken | undefined;
  #failure: unknown;

  constructor(context: ArtifactContext, settings: QueueSettings, input: Input) {
    const { queue, selector } = input;
    this.#context = context;
    this.#listen = () => this.#receipts.link.call('listen', input, settings.syncQueue);
    this.#receipts = new Handover<Receipt>(context, settings, {
      place: `the queue ${queue}${selector ? ` where ${selector}` : ''}`,
      verb: 'taken off',
      connect: this.#listen,
      prepare: (link, advance) => link.call('prepare', advance),
      async complete(link, advance, receipts) {
        const again = await link.call('acknowledge', advance, input, receipts);
        if (again?.missing.length) context.log.warn(formatMessage(queueMessages.notFoundAgain(queue, again.missing)));
        return again !== undefined;
      },
    });
  }

  /** How many messages `next` has given, in all executions. */
  get count(): number {
    return this.#receipts.count - (this.#ahead ? 1 : 0);
  }

  open(saved: InboxCheckpoint | null): Promise<void> {
    this.#ahead = saved?.ahead;
    this.#failure = undefined;
    return this.#receipts.open(saved?.receipts ?? null);
  }

  /** A failure is left for `next` to throw, where the step's retry rules apply. */
  async hasNext(): Promise<boolean> {
    try {
      this.#ahead ??= await this.#get(0);
      return this.#ahead !== undefined;
    } catch (error) {
      this.#failure = error;
      return true;
    }
  }

  /** Undefined when the queue has been empty for `waitMs`. */
  async next(waitMs: number): Promise<Taken | undefined> {
    if (this.#failure) throw this.#failure;
    const message = this.#ahead ?? (await this.#get(0));
    this.#ahead = undefined;
    return message || waitMs === 0 ? message : this.#receipts.link.unwatched(() => this.#waitFor(waitMs));
  }

  async checkpoint(): Promise<InboxCheckpoint> {
    return { receipts: await this.#receipts.checkpoint(), ahead: this.#ahead };
  }

  close(): Promise<void> {
    return this.#receipts.close();
  }

  async #waitFor(waitMs: number): Promise<Taken | undefined> {
    const deadline = performance.now() + waitMs;
    for (let left = waitMs; left > 0; left = deadline - performance.now()) {
      this.#context.signal.throwIfAborted();
      const message = await this.#get(Math.ceil(Math.min(left, WAIT_SLICE_MS)));
      if (message) return message;
    }
    return undefined;
  }

  async #get(waitMs: number): Promise<Taken | undefined> {
    const { link, entries } = this.#receipts;
    const message = await link.call('get', waitMs).catch((error) => {
      // A lost connection gives back what it held, so only a chunk that holds nothing can go on.
      if (entries.length > 0 || !mayPass(error)) throw error;
      return link.patiently(() => this.#listen().then(() => link.call('get', waitMs)));
    });
    if (message) this.#receipts.add([message.receipt]);
    return message;
  }
}
