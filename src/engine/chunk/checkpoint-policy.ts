import type { Awaitable, CheckpointAlgorithm } from '../../job/artifacts.js';
import type { Chunk } from '../../job/model.js';
import { Settings } from '../../job/settings.js';
import { engineMessages } from '../../messages/catalogue/engine.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { StepThread } from '../step-thread.js';
import { lockBudgetOf } from './lock-budget.js';

const DEFAULT_ITEM_COUNT = 10;
/** Under a lock budget the count only bounds the memory, and the work that a crash loses. */
const BUDGETED_ITEM_COUNT = 10_000;
const DEFAULT_TIMEOUT_SECONDS = 180;

/** When a chunk ends. */
export interface CheckpointPolicy {
  /** Returns the chunk's transaction timeout in seconds. */
  begin(): Awaitable<number>;
  /** `items` of the `records` are to be written. */
  isDue(records: number, now: number, items: number): Awaitable<boolean>;
  /** Whether the open chunk is to commit in spite of a cancel. */
  outlastsCancel?(): boolean;
  end(): unknown;
  /** Called when the step has run its last chunk. */
  summarise?(): void;
}

export async function checkpointPolicy(thread: StepThread, chunk: Chunk): Promise<CheckpointPolicy> {
  const { scope, step, context } = thread;
  const settings = new Settings(`step ${step.id}`, {
    ...context.properties,
    'checkpoint-policy': scope.attribute(chunk.checkpointPolicy),
    'item-count': scope.attribute(chunk.itemCount),
    'time-limit': scope.attribute(chunk.timeLimit),
  });
  const timeout =
    settings.number('jakarta.transaction.global.timeout') ||
    settings.number('javax.transaction.global.timeout') ||
    DEFAULT_TIMEOUT_SECONDS;

  if (settings.choice('checkpoint-policy', ['item', 'custom']) !== 'custom') {
    const usual = lockBudgetOf(thread) === undefined ? DEFAULT_ITEM_COUNT : BUDGETED_ITEM_COUNT;
    return itemPolicy(settings.integer('item-count', 1) ?? usual, settings.number('time-limit'), timeout);
  }
  if (!chunk.checkpointAlgorithm) throw new InvalidInputError(engineMessages.noAlgorithm(step.id));
  return customPolicy(
    await thread.create<CheckpointAlgorithm>(chunk.checkpointAlgorithm, 'isReadyToCheckpoint'),
    timeout,
  );
}

function itemPolicy(itemCount: number, timeLimit: number | undefined, timeout: number): CheckpointPolicy {
  let deadline = Infinity;
  return {
    begin() {
      if (timeLimit) deadline = performance.now() + timeLimit * 1000;
      return timeout;
    },
    isDue: (records, now) => records >= itemCount || now >= deadline,
    end() {},
  };
}

function customPolicy(algorithm: CheckpointAlgorithm, timeout: number): CheckpointPolicy {
  return {
    async begin() {
      const own = await algorithm.checkpointTimeout?.();
      await algorithm.beginCheckpoint?.();
      return own || timeout;
    },
    isDue: () => algorithm.isReadyToCheckpoint(),
    end: () => algorithm.endCheckpoint?.(),
  };
}
