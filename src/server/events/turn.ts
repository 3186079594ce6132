import { randomUUID } from 'node:crypto';
import { pause } from '../../engine/awaitable.js';
import { type SubscriptionKey, taskOf } from '../../repository/events/subscriptions.js';
import { holdTurn } from '../../repository/events/turns.js';
import type { Tables } from '../../repository/schema.js';

/** Longer than the database's broker leaves a message with a dead receiver, so the heir gets that message first. */
const TERM_MS = 12_000;
const RENEW_MS = 2000;

/** The right to serve one durable subscription, which one server has at a time. */
export class Turn {
  readonly #hold: (termMs: number) => Promise<boolean>;

  constructor(tables: Tables, subscription: SubscriptionKey) {
    const [task, holder] = [taskOf(subscription), randomUUID()];
    this.#hold = (termMs) => holdTurn(tables, task, holder, termMs);
  }

  /** False if another server has the turn. `work` is told if the turn is lost, as after a freeze. */
  async run(work: (lost: AbortSignal) => Promise<void>): Promise<boolean> {
    if (!(await this.#hold(TERM_MS))) return false;
    const over = new AbortController();
    const renewing = this.#renew(over);
    try {
      await work(over.signal);
    } finally {
      over.abort();
      await renewing;
      await this.#hold(0).catch(() => {});
    }
    return true;
  }

  async #renew(over: AbortController): Promise<void> {
    for (await pause(RENEW_MS, over.signal); !over.signal.aborted; await pause(RENEW_MS, over.signal)) {
      // While the repository is away, nobody else can take the turn either.
      if (!(await this.#hold(TERM_MS).catch(() => true))) over.abort();
    }
  }
}
