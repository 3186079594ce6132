// A chunk step's life: open, chunk after chunk, and close. A rollback closes and opens again.

import type { ItemProcessor, ItemReader, ItemWriter } from '../../job/artifacts.js';
import type { Chunk } from '../../job/model.js';
import { engineMessages, lifecycleMessages } from '../../messages/catalogue/engine.js';
import { formatMessage } from '../../messages/message.js';
import { balanceOf } from '../checkpoint.js';
import { errorMessage } from '../failure.js';
import { faultPoint } from '../fault-points.js';
import { revive } from '../state-codec.js';
import type { StepThread } from '../step-thread.js';
import { checkpointPolicy } from './checkpoint-policy.js';
import { ChunkLoop, type ChunkParts } from './chunk-loop.js';
import { FaultPolicy } from './fault-policy.js';
import { RedoChunk } from './item-recovery.js';
import { listenerHooks } from './listener-hooks.js';
import { lockBudgetOf, withinLockBudget } from './lock-budget.js';
import { ReaderPlace } from './reader-place.js';

export async function runChunkStep(thread: StepThread, chunk: Chunk): Promise<void> {
  const faults = new FaultPolicy(thread, chunk);
  const checkpoints = await checkpointPolicy(thread, chunk);
  const reader = await thread.create<ItemReader>(chunk.reader, 'readItem');
  const { sensitive } = thread.runtime;
  sensitive?.follow(reader, thread.context);
  const step = new ChunkStep({
    thread,
    faults,
    checkpoints,
    hooks: listenerHooks(sensitive ? [sensitive.listener, ...thread.listeners] : thread.listeners),
    reader,
    place: new ReaderPlace(thread, reader),
    processor: chunk.processor && (await thread.create<ItemProcessor>(chunk.processor, 'processItem')),
    writer: await thread.create<ItemWriter>(chunk.writer, 'writeItems'),
  });
  await step.run();
}

export class ChunkStep {
  readonly #parts: ChunkParts;
  readonly #loop: ChunkLoop;
  /** In the order in which they close. */
  #opened: (ItemReader | ItemWriter)[] = [];

  constructor(parts: ChunkParts) {
    const { thread, checkpoints } = parts;
    const budgetMs = lockBudgetOf(thread);
    this.#parts = budgetMs ? { ...parts, checkpoints: withinLockBudget(checkpoints, thread, budgetMs) } : parts;
    this.#loop = new ChunkLoop(this.#parts);
  }

  async run(): Promise<void> {
    const { thread } = this.#parts;
    const log = thread.runtime.logger();
    const { records } = thread.state.checkpoint;
    if (records > 0) log.info(formatMessage(engineMessages.resuming(thread.step.id, records)));

    while (!thread.endStatus) {
      if (await thread.attempt(() => this.#open())) await this.#runChunks();
    }
    await this.#close();
    faultPoint('closed');
    this.#parts.checkpoints.summarise?.();
    this.#parts.faults.pardons.summarise();

    const { skipped } = balanceOf(thread.state.counts);
    if (skipped > 0) log.warn(formatMessage(engineMessages.skipped(thread.step.id, skipped)));
  }

  async #open(): Promise<void> {
    const { thread, reader, place, writer } = this.#parts;
    const { checkpoint } = thread.state;
    await reader.open?.(revive(checkpoint.reader));
    this.#opened = [reader];
    place.opened();
    await writer.open?.(revive(checkpoint.writer));
    this.#opened = [writer, reader];
    await thread.state.commitChanges();
    faultPoint('opened');
  }

  async #runChunks(): Promise<void> {
    const { thread, faults } = this.#parts;
    try {
      thread.endStatus = await this.#loop.run();
    } catch (thrown) {
      const isRedo = thrown instanceof RedoChunk;
      const error = isRedo ? thrown.cause : thrown;
      if (isRedo)
        thread.runtime
          .logger()
          .warn(formatMessage(lifecycleMessages.chunkRetried(thread.step.id, errorMessage(error))));
      else thread.fail(error, this.#loop.recordInHand());
      await this.#rollBack(error);
      if (!thread.endStatus) await thread.attempt(() => faults.backOff());
    }
  }

  async #rollBack(error: unknown): Promise<void> {
    const { thread, hooks } = this.#parts;
    // PostgreSQL takes no statement in a failed transaction, and close() or onError() may want to run one.
    await thread.storage.rollback();
    await this.#close();
    if (!thread.runtime.control.isStop(error)) await thread.attempt(() => hooks.onError?.(error));
    await thread.state.rollback();
    thread.state.counts = { ...thread.state.counts, ROLLBACK_COUNT: thread.state.counts.ROLLBACK_COUNT + 1 };
  }

  async #close(): Promise<void> {
    for (const stream of this.#opened.splice(0)) await this.#parts.thread.attempt(() => stream.close?.());
  }
}
