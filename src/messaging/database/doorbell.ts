import { EventEmitter } from 'node:events';
import type { Connection } from '../../database/connection.js';
import type { Dialect } from '../../job/data-source.js';
import { dialectOf } from '../../repository/dialect/tables-on.js';
import { transact } from '../../repository/dialect/transact.js';
import type { Repository } from '../../repository/open-repository.js';
import type { Tables } from '../../repository/schema.js';

const CHANNEL = 'zbatch_messages';

/** Where NOTIFY announces a new message, a poll is only for one whose receiver has died. */
const BELLS: Readonly<Record<Dialect, { readonly hasNotify: boolean; readonly pollMs: number }>> = {
  sqlite: { hasNotify: false, pollMs: 100 },
  postgres: { hasNotify: true, pollMs: 1000 },
  db2: { hasNotify: false, pollMs: 250 },
};

/** Tells receivers when a queue is worth a look. */
export class Doorbell {
  readonly #repository: Repository;
  readonly #pollMs: number;
  readonly #hasNotify: boolean;
  readonly #rings = new EventEmitter().setMaxListeners(0);
  #listener: Connection | undefined;
  #listening: Promise<unknown> | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(repository: Repository, pollMs = BELLS[dialectOf(repository.tables)].pollMs) {
    this.#repository = repository;
    this.#pollMs = pollMs;
    this.#hasNotify = BELLS[dialectOf(repository.tables)].hasNotify;
  }

  /** Runs a transaction that gives the queues in which it has made a message available, and rings for those. */
  async ringAfter(work: (tx: Tables) => Promise<readonly number[]>): Promise<void> {
    const queueIds = await transact(this.#repository.tables, async (tx) => {
      const filled = await work(tx);
      for (const id of this.#hasNotify ? filled : []) {
        await tx.selectNoFrom(({ fn, val }) => fn('pg_notify', [val(CHANNEL), val(String(id))]).as('RUNG')).execute();
      }
      return filled;
    });
    if (!this.#hasNotify) for (const id of queueIds) this.#rings.emit('ring', id);
  }

  /** `heard` gets the id of a queue, or nothing when it is time to poll. */
  async listen(heard: (queueId?: number) => void, signal: AbortSignal): Promise<void> {
    if (signal.aborted) return;
    this.#rings.on('ring', heard);
    signal.addEventListener('abort', () => this.#rings.off('ring', heard));
    this.#timer ??= setInterval(() => {
      void this.#stayConnected();
      this.#rings.emit('ring');
    }, this.#pollMs);
    await this.#stayConnected();
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#listener?.close();
  }

  /** A second LISTEN changes nothing, and brings a lost session back. */
  #stayConnected(): Promise<unknown> | undefined {
    if (!this.#hasNotify) return undefined;
    const onNotification = (payload: string) => this.#rings.emit('ring', Number(payload));
    const done = () => {
      this.#listening = undefined;
    };
    this.#listener ??= this.#repository.database.connect({ onNotification });
    this.#listening ??= this.#listener.execute(`LISTEN ${CHANNEL}`).then(done, done);
    return this.#listening;
  }
}
