import { setTimeout as sleep } from 'node:timers/promises';
import type { Message } from '../../messages/message.js';
import { recoverOrphans } from '../../operator/recovery.js';
import { obstacles, takeTurn } from '../../operator/scheduler/turns.js';
import { setAdmitted } from '../../repository/scheduler/job-terms.js';
import type { Tables } from '../../repository/schema.js';
import type { Slots } from '../slots.js';

const POLL_MS = 200;

interface Waiter {
  readonly executionId: number;
  readonly stopped: AbortSignal;
  /** Gets each new reason for waiting. */
  tell(reason: Message): void;
}

/** Holds back a controller's jobs until it is their turn. All that wait share one look at the repository. */
export class TurnWaiter {
  readonly #tables: Tables;
  readonly #isOurs: (executionId: number) => boolean;
  #nextLook: Promise<Map<number, Message>> | undefined;

  constructor(tables: Tables, isOurs: (executionId: number) => boolean) {
    this.#tables = tables;
    this.#isOurs = isOurs;
  }

  /**
   * Runs the task once it has both its turn and a slot. It holds neither while it waits for the other: the slot may be
   * a top job's, whose sub-jobs need the turn. Gives undefined if it was stopped first.
   */
  async run<Result extends object>(
    { executionId, stopped, tell }: Waiter,
    slots: Slots,
    task: () => Promise<Result>,
  ): Promise<Result | undefined> {
    while (await this.#wait(executionId, stopped, tell)) {
      if (!slots.isFull) return slots.use(stopped, task);
      await setAdmitted(this.#tables, executionId, false);
      const result = await slots.use(stopped, async () =>
        (await takeTurn(this.#tables, executionId)) ? undefined : task(),
      );
      if (result || stopped.aborted) return result;
    }
    return undefined;
  }

  /** False if it was stopped first. */
  async #wait(executionId: number, stopped: AbortSignal, tell: (reason: Message) => void): Promise<boolean> {
    let told = '';
    for (let reason = await takeTurn(this.#tables, executionId); reason; ) {
      if (reason.text !== told) tell(reason);
      told = reason.text;
      const found = await this.#look();
      if (stopped.aborted) return false;
      reason = found.get(executionId) ?? (await takeTurn(this.#tables, executionId));
    }
    return true;
  }

  #look(): Promise<Map<number, Message>> {
    this.#nextLook ??= sleep(POLL_MS)
      // With no server about, nobody else would notice that a holder has died.
      .then(() => recoverOrphans(this.#tables, this.#isOurs))
      .then(() => obstacles(this.#tables))
      .finally(() => {
        this.#nextLook = undefined;
      });
    return this.#nextLook;
  }
}
