// Moves events from the outbox to the broker. One server does so at a time, which keeps them in order. A row goes only
// after the broker has its event, so a relay that dies in between costs a duplicate and never a loss.

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { pause } from '../../engine/awaitable.js';
import { errorMessage } from '../../engine/failure.js';
import { eventMessages } from '../../messages/catalogue/events.js';
import type { Message } from '../../messages/message.js';
import type { Broker, Publication } from '../../messaging/broker.js';
import { hasWaitingEvents, oldestEvents, removeEvents } from '../../repository/events/outbox.js';
import { holdTurn } from '../../repository/events/turns.js';
import type { Tables } from '../../repository/schema.js';
import { publicationsOf } from './publications.js';

const TASK = 'relay';
const POLL_MS = 100;
/** How long a server that is stopping goes on with what is left. */
const LAST_ROUND_MS = 3000;
const ROWS_PER_ROUND = 50;
const MESSAGES_PER_PUBLISH = 500;
/** After a failure, which leaves the turn to a server that can reach the broker. */
const PAUSE_MS = 1000;

export class EventRelay {
  readonly #tables: Tables;
  readonly #broker: Broker;
  readonly #termMs: number;
  readonly #name = randomUUID();
  readonly #stopping = new AbortController();
  readonly #stopped = new AbortController();
  #running: Promise<void> | undefined;
  #renewAt = 0;

  /** `termMs` is how long the others wait for a relay that has died. */
  constructor(tables: Tables, broker: Broker, termMs = 4000) {
    this.#tables = tables;
    this.#broker = broker;
    this.#termMs = termMs;
  }

  start(log: (message: Message) => void): void {
    this.#running = this.#run(log);
  }

  /** Publishes what is waiting first, unless that takes long. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.race([this.#running, sleep(LAST_ROUND_MS, undefined, { ref: false })]);
    this.#stopped.abort();
  }

  async #run(log: (message: Message) => void): Promise<void> {
    const { signal } = this.#stopping;
    let lastCause: string | undefined;
    for (let isLast = false; !isLast; ) {
      isLast = signal.aborted;
      try {
        while ((await hasWaitingEvents(this.#tables)) && (await this.#round())) {
          if (lastCause !== undefined) log(eventMessages.relayingAgain());
          lastCause = undefined;
        }
        await pause(POLL_MS, signal);
      } catch (error) {
        if (errorMessage(error) !== lastCause) log(eventMessages.notRelayed(errorMessage(error)));
        lastCause = errorMessage(error);
        await this.#resign();
        await pause(PAUSE_MS, signal);
      }
    }
    await this.#resign();
  }

  /** Lets another server take over at once. */
  async #resign(): Promise<void> {
    if (this.#renewAt === 0) return;
    this.#renewAt = 0;
    await holdTurn(this.#tables, TASK, this.#name, 0).catch(() => {});
  }

  /** False if it is another server's turn. */
  async #round(): Promise<boolean> {
    if (!(await this.#holdsTurn())) return false;
    const events = await oldestEvents(this.#tables, ROWS_PER_ROUND);
    const batch: Publication[] = [];
    const done: number[] = [];
    const flush = async () => {
      if (!(await this.#holdsTurn())) return false;
      await this.#broker.publish(batch.splice(0));
      if (done.length > 0) await removeEvents(this.#tables, done.splice(0));
      return true;
    };
    for (const [rowId, event] of events) {
      for (const publication of publicationsOf(event)) {
        if (batch.length === MESSAGES_PER_PUBLISH && !(await flush())) return false;
        batch.push(publication);
      }
      done.push(rowId);
    }
    return flush();
  }

  async #holdsTurn(): Promise<boolean> {
    if (this.#stopped.signal.aborted) return false;
    const now = performance.now();
    if (now < this.#renewAt) return true;
    const holds = await holdTurn(this.#tables, TASK, this.#name, this.#termMs);
    this.#renewAt = holds ? now + this.#termMs / 4 : 0;
    return holds;
  }
}
