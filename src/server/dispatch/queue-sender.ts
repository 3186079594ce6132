import type { Broker } from '../../messaging/broker.js';
import { messageFor } from '../../operator/dispatch-message.js';
import { freeSlots, liveExecutors, selectorOf, slotsFor } from '../../operator/executors.js';
import type { JobQueue } from '../../operator/launcher.js';
import { obstacles } from '../../operator/scheduler/turns.js';
import { countSend, type DispatchRequest, dueRequests } from '../../repository/dispatch/requests.js';
import type { Tables } from '../../repository/schema.js';

const FIRST_RESEND_MS = 3000;
const LONGEST_RESEND_MS = 60_000;

/** Puts a message on one queue for each piece of work that waits. Any number of servers can do so at once. */
export class QueueSender implements JobQueue {
  readonly name: string;
  readonly #tables: Tables;
  readonly #broker: Broker;
  readonly #defaultPriority: number | undefined;
  #sending: Promise<void> = Promise.resolve();
  #next: Promise<void> | undefined;

  constructor(tables: Tables, { broker, queue, priority }: { broker: Broker; queue: string; priority?: number }) {
    this.#tables = tables;
    this.#broker = broker;
    this.#defaultPriority = priority;
    this.name = queue;
  }

  prompt(): void {
    // The work is safe in the repository, and the next round reports what is wrong.
    this.#sendNew().catch(() => {});
  }

  /** Sends what is new or was delayed, and again what seems lost. */
  async round(): Promise<void> {
    await this.#sendNew();
    await this.#resendLost();
  }

  /** One pass at a time keeps the order, and all who ask during a pass share the next. */
  #sendNew(): Promise<void> {
    this.#next ??= this.#sending.then(async () => {
      this.#next = undefined;
      for (const request of await dueRequests(this.#tables, this.name, 'unsent')) await this.#send(request);
    });
    this.#sending = this.#next.catch(() => {});
    return this.#next;
  }

  /** Work that waits while an executor that wants it is idle has lost its message, or was held. A mere backlog is left alone. */
  async #resendLost(): Promise<void> {
    const idle = (await liveExecutors(this.#tables))
      .filter(
        (executor) =>
          executor.queue === this.name &&
          !executor.isDraining &&
          Math.min(executor.jobs, executor.partitions) < executor.slots,
      )
      .map((executor) => ({ executor: { ...executor }, selects: selectorOf(executor) }));
    if (idle.length === 0) return;
    const waiting = await dueRequests(this.#tables, this.name, 'sent');
    const held = waiting.length > 0 ? await obstacles(this.#tables) : undefined;
    for (const request of waiting.filter(({ key }) => !held?.has(key.executionId))) {
      const taker = idle.find(({ executor, selects }) => freeSlots(executor, request) > 0 && selects(request));
      if (!taker) continue;
      taker.executor[slotsFor(request)]++;
      await this.#send(request, taker.executor.executorId);
    }
  }

  async #send(request: DispatchRequest, executorId?: string): Promise<void> {
    const { key, sendCount } = request;
    const waitMs = Math.min(FIRST_RESEND_MS * 2 ** sendCount, LONGEST_RESEND_MS);
    if (!(await countSend(this.#tables, key, sendCount, sendCount + 1, waitMs))) return;
    try {
      await this.#broker.send(this.name, {
        ...messageFor(request, executorId),
        priority: request.prompt.priority ?? this.#defaultPriority,
      });
    } catch (error) {
      await countSend(this.#tables, key, sendCount + 1, sendCount, 0);
      throw error;
    }
  }
}
