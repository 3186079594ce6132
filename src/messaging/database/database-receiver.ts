import { randomUUID } from 'node:crypto';
import { SqlError } from '../../messages/errors.js';
import { transact } from '../../repository/dialect/transact.js';
import type { Tables } from '../../repository/schema.js';
import type { Delivery, Receiver, Source } from '../broker.js';
import { parseSelector, type Selector } from '../selector/index.js';
import { type Claim, claimAny, claimSelected } from './claims.js';
import { HeldMessage, type Holding, ignore } from './held-message.js';
import { deleteExpired, lockQueue, SUBSCRIPTION_TERM_MS, subscribe } from './queues.js';

/** What cannot be given back by then comes free when its term runs out. */
const CLOSE_PATIENCE_MS = 2000;

/** A database that is away, full or busy, as opposed to one that refuses the statement. */
const mayPass = (error: unknown) => error instanceof SqlError && /^(08(?!003)|40|53|55|57)/.test(error.sqlState);

const backoutQueueOf = (name: string): string => `${name}.BACKOUT`;

export class DatabaseReceiver implements Receiver {
  readonly #holding: Holding;
  readonly #tables: Tables;
  readonly #source: Source;
  readonly #selects: Selector;
  /** Undefined for a subscription that ends with its receiver. */
  readonly #lastingName: string | undefined;
  readonly #passingName = randomUUID();
  readonly #held = new Set<HeldMessage>();
  readonly #closed = new AbortController();
  #queueId = 0;
  #claim: Claim = async () => undefined;
  #upkeep: NodeJS.Timeout | undefined;
  #hasRung = false;
  #wake = ignore;
  /** The latest search, which goes on for a moment after an abort. */
  #search: Promise<unknown> = Promise.resolve();

  constructor(holding: Holding, source: Source) {
    this.#holding = holding;
    this.#tables = holding.repository.tables;
    this.#source = source;
    this.#selects = parseSelector(source.selector);
    this.#lastingName = 'queue' in source ? source.queue : source.durableName;
  }

  get closed(): AbortSignal {
    return this.#closed.signal;
  }

  async open(): Promise<void> {
    await this.#attach();
    await deleteExpired(this.#tables);
    if (this.closed.aborted) return;
    this.#upkeep = setInterval(() => this.#keepUp().catch(ignore), SUBSCRIPTION_TERM_MS / 5).unref();
    await this.#holding.doorbell.listen((queueId = this.#queueId) => {
      if (queueId !== this.#queueId) return;
      this.#hasRung = true;
      this.#wake();
    }, this.closed);
  }

  /** An abort is answered at once, even while a statement waits for the database to come back. */
  next(signal: AbortSignal): Promise<Delivery | undefined> {
    const endings = [signal, this.closed];
    const isOver = () => endings.some(({ aborted }) => aborted);
    if (isOver()) return Promise.resolve(undefined);
    return new Promise((resolve, reject) => {
      const giveUp = () => {
        this.#wake();
        resolve(undefined);
      };
      for (const ending of endings) ending.addEventListener('abort', giveUp);
      this.#search = this.#search
        .then(() => this.#find(isOver))
        .then((held) => (isOver() ? held?.putBack() : resolve(held?.delivery)))
        .catch(reject)
        .finally(() => {
          for (const ending of endings) ending.removeEventListener('abort', giveUp);
        });
    });
  }

  async close(): Promise<void> {
    if (this.closed.aborted) return;
    this.#closed.abort();
    clearInterval(this.#upkeep);
    await new Promise((resolve) => {
      const patience = setTimeout(resolve, CLOSE_PATIENCE_MS);
      void this.#leave()
        .then(resolve, resolve)
        .finally(() => clearTimeout(patience));
    });
  }

  async #leave(): Promise<void> {
    await this.#search;
    await Promise.all(Array.from(this.#held, (held) => held.reject()));
    if (this.#lastingName !== undefined) return;
    await this.#tables.deleteFrom('MESSAGEQUEUE').where('QUEUEID', '=', this.#queueId).execute();
  }

  async #find(isOver: () => boolean): Promise<HeldMessage | undefined> {
    while (!isOver()) {
      this.#hasRung = false;
      const held = await this.#takeOne().catch((error) => {
        if (!mayPass(error)) throw error;
        return undefined;
      });
      if (held) return held;
      if (this.#hasRung || isOver()) continue;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    return undefined;
  }

  async #takeOne(): Promise<HeldMessage | undefined> {
    const backoutQueue = this.#lastingName && backoutQueueOf(this.#lastingName);
    for (let row = await this.#claim(); row; row = await this.#claim()) {
      const held = new HeldMessage(this.#holding, row, backoutQueue, this.#held);
      if (!held.isPoison) return held;
      await held.reject();
    }
    return undefined;
  }

  async #attach(): Promise<void> {
    const source = this.#source;
    const name = this.#lastingName ?? this.#passingName;
    const attach = (tx: Tables) =>
      'queue' in source
        ? lockQueue(tx, name)
        : subscribe(tx, name, {
            topic: source.topic,
            selector: source.selector,
            isDurable: name !== this.#passingName,
          });
    this.#queueId = await transact(this.#tables, attach, { isIdempotent: true });
    // A subscription's selector has been applied by the publisher.
    this.#claim =
      'queue' in source && source.selector?.trim()
        ? claimSelected(this.#tables, this.#queueId, this.#holding.holdMs, this.#selects)
        : claimAny(this.#tables, this.#queueId, this.#holding.holdMs);
  }

  async #keepUp(): Promise<void> {
    if (this.#lastingName === undefined) await this.#attach();
    await deleteExpired(this.#tables);
  }
}
