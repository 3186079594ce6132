import type { ItemReader } from '../../job/artifacts.js';
import { engineMessages } from '../../messages/catalogue/engine.js';
import { formatMessage } from '../../messages/message.js';
import { encodeState } from '../state-codec.js';
import type { StepThread } from '../step-thread.js';

/**
 * Whether a reader can be taken back to the checkpoint. One with no checkpoint may keep its place in persistent user
 * data. That there is such data proves nothing, since it may be another artifact's total: a read must change it.
 */
export class ReaderPlace {
  readonly #thread: StepThread;
  readonly #hasOpen: boolean;
  #isInUserData = false;
  #isFreshlyOpened = false;

  constructor(thread: StepThread, reader: ItemReader) {
    this.#thread = thread;
    this.#hasOpen = reader.open !== undefined;
  }

  get canGoBack(): boolean {
    return this.#hasOpen || this.#isInUserData;
  }

  opened(): void {
    this.#isFreshlyOpened = true;
  }

  /** Where there is doubt, gives a function to call when the first record after `open` has been read. */
  watchFirstRead(): (() => void) | undefined {
    if (!this.#isFreshlyOpened) return undefined;
    this.#isFreshlyOpened = false;
    const { state, context, runtime, step } = this.#thread;
    const { records, reader } = state.checkpoint;
    const resumesBlindly = records > 0 && (reader === null || !this.#hasOpen);
    if (this.#hasOpen && !resumesBlindly) return undefined;

    const before = encodeState(context.persistentUserData);
    return () => {
      this.#isInUserData ||= encodeState(context.persistentUserData) !== before;
      if (resumesBlindly && !this.#isInUserData)
        runtime.logger().warn(formatMessage(engineMessages.noReaderCheckpoint(step.id, records)));
    };
  }
}
