import { fromNow } from '../../repository/dialect/clock.js';
import { transact } from '../../repository/dialect/transact.js';
import type { Repository } from '../../repository/open-repository.js';
import type { Tables } from '../../repository/schema.js';
import type { Delivery } from '../broker.js';
import type { Doorbell } from './doorbell.js';
import { append, lockQueue } from './queues.js';
import { headersOf, type MessageRow } from './stored-message.js';

export interface Holding {
  readonly repository: Repository;
  readonly doorbell: Doorbell;
  readonly holdMs: number;
  readonly backoutThreshold: number;
}

/** A claimed message, whose term is renewed until it is settled. */
export class HeldMessage {
  readonly #holding: Holding;
  readonly #row: MessageRow;
  readonly #backoutQueue: string | undefined;
  readonly #unsettled: Set<HeldMessage>;
  readonly #renewal: NodeJS.Timeout;

  /** It is in `unsettled` until it is settled. With no back-out queue, a poison message is dropped. */
  constructor(holding: Holding, row: MessageRow, backoutQueue: string | undefined, unsettled: Set<HeldMessage>) {
    this.#holding = holding;
    this.#row = row;
    this.#backoutQueue = backoutQueue;
    this.#unsettled = unsettled.add(this);
    // A renewal that fails costs at worst a second delivery.
    const renew = () => this.#update(holding.repository.reserved).set({ HELDUNTIL: fromNow(holding.holdMs) });
    this.#renewal = setInterval(() => renew().execute().catch(ignore), holding.holdMs / 4).unref();
  }

  /** Its receivers have died with it too often. */
  get isPoison(): boolean {
    return this.#row.DELIVERIES > this.#holding.backoutThreshold;
  }

  get delivery(): Delivery {
    const row = this.#row;
    return {
      ...headersOf(row),
      body: row.CONTENT.toString(),
      topic: row.TOPIC ?? undefined,
      deliveryCount: row.DELIVERIES,
      acknowledge: () => this.#acknowledge(),
      reject: () => this.reject(),
    };
  }

  reject(): Promise<void> {
    const { DELIVERIES } = this.#row;
    return DELIVERIES < this.#holding.backoutThreshold ? this.#release(DELIVERIES) : this.#backOut();
  }

  /** Gives back a message that nobody has seen, as if it had never been claimed. */
  putBack(): Promise<void> {
    return this.#release(this.#row.DELIVERIES - 1);
  }

  async #acknowledge(): Promise<void> {
    if (!this.#settle()) return;
    await transact(this.#holding.repository.tables, (tx) => this.#delete(tx), { isIdempotent: true });
  }

  async #release(DELIVERIES: number): Promise<void> {
    if (!this.#settle()) return;
    await this.#holding.doorbell.ringAfter(async (tx) => {
      await this.#update(tx).set({ HELDUNTIL: 0, DELIVERIES }).execute();
      return [this.#row.FK_QUEUEID];
    });
  }

  async #backOut(): Promise<void> {
    if (!this.#settle()) return;
    await this.#holding.doorbell.ringAfter(async (tx) => {
      const { numUpdatedRows } = await this.#update(tx).set({ HELDUNTIL: 0 }).executeTakeFirst();
      if (numUpdatedRows === 0n) return [];
      await this.#delete(tx);
      if (this.#backoutQueue === undefined) return [];
      const { PRECEDENCE, TOPIC, HEADERS, CONTENT } = this.#row;
      const queueId = await lockQueue(tx, this.#backoutQueue);
      await append(tx, queueId, [{ PRECEDENCE, TOPIC, HEADERS, CONTENT, EXPIRES: null }]);
      return [queueId];
    });
  }

  #settle(): boolean {
    clearInterval(this.#renewal);
    return this.#unsettled.delete(this);
  }

  #delete(tables: Tables) {
    return tables.deleteFrom('QUEUEDMESSAGE').where('MESSAGEID', '=', this.#row.MESSAGEID).execute();
  }

  /** The count is a fence: once another receiver has the message, this changes nothing. */
  #update(tables: Tables) {
    const { MESSAGEID, DELIVERIES } = this.#row;
    return tables
      .updateTable('QUEUEDMESSAGE')
      .where((row) => row.and({ MESSAGEID, DELIVERIES }))
      .where('HELDUNTIL', '>', 0);
  }
}

export const ignore = (): void => {};
