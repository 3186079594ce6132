import { overrideMessages } from '../../messages/catalogue/overrides.js';
import { BatchError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import type { Blame } from '../failure.js';
import type { Override } from '../overrides.js';
import type { StepThread } from '../step-thread.js';

interface Pardon extends Blame {
  readonly order: Override;
  rejected?: number;
}

/**
 * An administrator's leave to reject the record that failed. Each is good for one record, which must fail again in the
 * same place: the input may have been repaired meanwhile, and no sound record may be set aside.
 * There are several when a second record has failed the chunk before the first one's reject was committed.
 */
export class Pardons {
  readonly #thread: StepThread;
  readonly #all: readonly Pardon[];

  constructor(thread: StepThread) {
    const { runtime, key, generation, state } = thread;
    const { overrides = [], instanceId } = runtime.execution;
    const { records, pardoned = 0 } = state.checkpoint;
    const own = overrides
      .flatMap((order) => (order.records ?? []).map((record) => ({ ...record, order })))
      .filter((record) => record.instanceId === instanceId && record.generation === generation)
      .filter((record) => record.stepName === key.stepName && record.partition === key.partition)
      .filter(({ last }) => last > records)
      .filter(({ within, first }) => within !== 'chunk' || first > pardoned)
      .sort((a, b) => a.first - b.first);
    this.#thread = thread;
    this.#all = [...new Map(own.map((pardon) => [`${pardon.within} ${pardon.first}`, pardon])).values()];
  }

  /** Until each record is behind a checkpoint. */
  get arePending(): boolean {
    return this.#all.some(this.#isPending);
  }

  /** The failure was a whole chunk's, so its records go one to a chunk until the one at fault shows. */
  get areSearching(): boolean {
    return this.#all.some(this.#isSearching);
  }

  /** The cause to store with the reject, if this is a failure that was pardoned. */
  claim({ within, first, last }: Blame, error: unknown): BatchError | undefined {
    const pardon = this.#all.find(
      (each) =>
        each.within === within &&
        (within === 'chunk' ? this.#isSearching(each) && each.first <= first : each.first === first),
    );
    if (!pardon || first !== last) return undefined;
    pardon.rejected = first;
    return new BatchError(overrideMessages.recordRejected(pardon.order.user, pardon.order.reason), { cause: error });
  }

  /** The checkpoint's `pardoned`, once the open chunk's `records` have committed. */
  foundWithin(records: number): number | undefined {
    const { checkpoint } = this.#thread.state;
    const found = this.#all.findLast(
      ({ within, rejected = Infinity }) => within === 'chunk' && rejected <= checkpoint.records + records,
    );
    return found?.rejected ?? checkpoint.pardoned;
  }

  summarise(): void {
    const { runtime, step } = this.#thread;
    if (this.#all.some((pardon) => pardon.rejected === undefined && !this.#isPending(pardon)))
      runtime.logger().warn(formatMessage(overrideMessages.notFailedAgain(step.id)));
  }

  readonly #isPending = ({ rejected, last }: Pardon): boolean =>
    this.#thread.state.checkpoint.records < (rejected ?? last);

  readonly #isSearching = (pardon: Pardon): boolean =>
    pardon.within === 'chunk' && pardon.rejected === undefined && this.#isPending(pardon);
}
