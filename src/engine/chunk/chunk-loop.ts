// The hot path. It awaits only what really is a promise, and leaves everything about errors to ItemRecovery.

import { performance } from 'node:perf_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ItemProcessor, ItemReader, ItemWriter } from '../../job/artifacts.js';
import { DEFERRABLE_WRITES } from '../../job/deferrable-writes.js';
import { engineMessages } from '../../messages/catalogue/engine.js';
import { BatchError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { isPromise } from '../awaitable.js';
import { balanceOf } from '../checkpoint.js';
import { faultPoint } from '../fault-points.js';
import { snapshot } from '../state-codec.js';
import type { StepThread } from '../step-thread.js';
import type { CheckpointPolicy } from './checkpoint-policy.js';
import type { FaultPolicy } from './fault-policy.js';
import { ItemRecovery, REPEAT, SKIPPED } from './item-recovery.js';
import type { Hooks } from './listener-hooks.js';
import { OpenChunk, type Origin } from './open-chunk.js';
import { Pacer } from './pacer.js';
import type { ReaderPlace } from './reader-place.js';
import { storedRejects } from './stored-rejects.js';

export interface ChunkParts {
  readonly thread: StepThread;
  readonly reader: ItemReader;
  readonly place: ReaderPlace;
  readonly processor: ItemProcessor | undefined;
  readonly writer: ItemWriter;
  readonly hooks: Hooks;
  readonly faults: FaultPolicy;
  readonly checkpoints: CheckpointPolicy;
  /** For a reader that does its own skipping, and so has rejects to add. */
  onChunk?(chunk: OpenChunk): Promise<void>;
  /** For a reader that does the step's work too: when the chunk is redone, it rejects the last record it has read. */
  condemn?(cause: unknown): void;
  /** For a writer that only flushes, which can fail for a record that was filtered too. */
  readonly alwaysWrites?: boolean;
}

/** Only between turns does the process see a stop, or that its controller is gone. */
const TURN_MS = 40;

export class ChunkLoop {
  readonly #parts: ChunkParts;
  readonly #recovery: ItemRecovery;
  readonly #pacer: Pacer;
  #chunk: OpenChunk;
  #activity: 'reading' | 'processing' | 'writing' | undefined;
  #nextTurnAt = 0;

  constructor(parts: ChunkParts) {
    this.#parts = parts;
    this.#recovery = new ItemRecovery(parts, () => this.recordInHand());
    this.#pacer = new Pacer(parts.thread);
    this.#chunk = new OpenChunk(parts.thread.state.stepExecutionId);
  }

  /** Runs chunks until the input ends or a stop is seen. An error leaves the transaction open. */
  async run(): Promise<'COMPLETED' | 'STOPPED'> {
    const { thread, hooks, checkpoints } = this.#parts;
    const { control, supervisor } = thread.runtime;
    let hasActed = false;
    this.#chunk.inputEnded = false;
    try {
      while (!control.stopping) {
        if (control.pace && !(await this.#pacer.untilNextChunk())) {
          if (control.suspending) await this.#suspend();
          continue;
        }
        const chunk = new OpenChunk(thread.state.stepExecutionId);
        this.#chunk = chunk;
        await this.#parts.onChunk?.(chunk);
        supervisor.watch((await checkpoints.begin()) * 1000);
        if (hooks.beforeChunk) await hooks.beforeChunk();
        await this.#fill(chunk);
        if (control.cancelling && !checkpoints.outlastsCancel?.()) control.signal.throwIfAborted();
        if (!chunk.inputEnded) this.#parts.reader.readAhead?.(chunk.records);
        this.#activity = 'writing';
        if (chunk.items.length > 0 || this.#parts.alwaysWrites) await this.#write(chunk, chunk.items, chunk.origins);
        if (!this.#defersWrite()) this.#activity = undefined;
        if (hooks.afterChunk) await hooks.afterChunk();
        await this.#commit(chunk);
        this.#activity = undefined;
        await checkpoints.end();
        hasActed = await thread.state.runAfterCommit();
        await thread.collect();
        if (chunk.inputEnded) break;
        this.#pacer.chunkEnded(chunk.records);
        if (control.suspending) await this.#suspend();
      }
      if (hasActed) await this.#commitEmptyChunk();
      return this.#chunk.inputEnded ? 'COMPLETED' : 'STOPPED';
    } finally {
      supervisor.watch(null);
    }
  }

  /** Says what the loop was at when it threw. */
  recordInHand(): string | undefined {
    const { thread, reader } = this.#parts;
    const before = thread.state.checkpoint.records;
    const last = before + this.#chunk.records;
    if (this.#activity === 'reading') return `While reading record ${last + 1}.`;
    if (this.#activity === 'writing') return `While writing records ${before + 1} to ${last}.`;
    if (this.#activity !== 'processing') return undefined;
    const position = reader.lastRecord?.()?.position;
    return `While processing record ${last}${position ? ` (${position})` : ''}.`;
  }

  async #fill(chunk: OpenChunk): Promise<void> {
    const { thread, reader, place, processor, hooks, faults, checkpoints } = this.#parts;
    const { control } = thread.runtime;
    const { storage } = thread;
    const { isTolerant } = faults;
    const recovery = this.#recovery;
    const isSingle = recovery.wantsSingleRecord();
    let afterFirstRead = place.watchFirstRead();
    let pending: PromiseLike<unknown> | undefined;

    for (let isDue = false; !isDue; ) {
      this.#activity = 'reading';
      if (reader.isReady && chunk.records > 0 && !(await reader.isReady())) return;
      let item: unknown = REPEAT;
      while (item === REPEAT) {
        pending = hooks.beforeRead?.();
        if (pending) await pending;
        if (isTolerant) storage.markCall();
        try {
          item = reader.readItem();
          if (isPromise(item)) item = await item;
        } catch (error) {
          item = await recovery.readFailed(chunk, error);
        }
      }
      if (item === undefined) throw new BatchError(engineMessages.undefinedItem('readItem', 'end the input'));
      if (afterFirstRead && item !== null) {
        afterFirstRead();
        afterFirstRead = undefined;
      }
      pending = item === SKIPPED ? undefined : hooks.afterRead?.(item);
      if (pending) await pending;
      if (item === null) {
        chunk.inputEnded = true;
        return;
      }
      chunk.records++;

      if (item !== SKIPPED) {
        this.#activity = 'processing';
        chunk.counts.READ_COUNT++;
        const origin = isTolerant ? recovery.originOf(chunk.records, item) : undefined;
        let result: unknown = processor ? REPEAT : item;
        if (isSingle && origin && (await recovery.skipIfUncommittable(chunk, origin))) result = SKIPPED;
        while (processor && result === REPEAT) {
          pending = hooks.beforeProcess?.(item);
          if (pending) await pending;
          if (isTolerant) storage.markCall();
          try {
            result = processor.processItem(item);
            if (isPromise(result)) result = await result;
          } catch (error) {
            result = await recovery.processFailed(chunk, item, origin, error);
            continue;
          }
          if (result === undefined) throw new BatchError(engineMessages.undefinedItem('processItem', 'filter it'));
          pending = hooks.afterProcess?.(item, result);
          if (pending) await pending;
        }
        if (result === null) {
          chunk.counts.FILTER_COUNT++;
        } else if (result !== SKIPPED) {
          chunk.items.push(result);
          if (origin) chunk.origins.push(origin);
        }
      }

      const now = performance.now();
      if (now >= this.#nextTurnAt) await this.#takeTurn();
      const answer = isSingle || checkpoints.isDue(chunk.records, now, chunk.items.length);
      isDue = (isPromise(answer) ? await answer : answer) || control.stopping;
    }
  }

  /** Where a failed write and a failed commit have the same end, and no listener comes between them. */
  #defersWrite(): boolean {
    const { thread, writer, hooks, faults } = this.#parts;
    const isHeard = hooks.afterWrite !== undefined || hooks.afterChunk !== undefined;
    const canDefer = thread.storage.writeBeforeCommit !== undefined && DEFERRABLE_WRITES.has(writer.writeItems);
    return canDefer && !isHeard && !faults.isTolerant;
  }

  async #write(chunk: OpenChunk, items: unknown[], origins: readonly Origin[]): Promise<void> {
    const { thread, writer, hooks, faults } = this.#parts;
    const count = items.length;
    for (;;) {
      if (hooks.beforeWrite) await hooks.beforeWrite(items);
      if (faults.isTolerant) thread.storage.markCall();
      try {
        // A writer may use up its list, and a tolerant step needs it again.
        const write = () => writer.writeItems(faults.isTolerant ? [...items] : items);
        const done = this.#defersWrite() ? thread.storage.writeBeforeCommit?.(write) : write();
        if (isPromise(done)) await done;
        break;
      } catch (error) {
        const remedy = await this.#recovery.writeFailed(chunk, items, origins, error);
        if (remedy === REPEAT) continue;
        if (remedy === SKIPPED) return;
        const half = Math.ceil(count / 2);
        await this.#write(chunk, items.slice(0, half), origins.slice(0, half));
        return this.#write(chunk, items.slice(half), origins.slice(half));
      }
    }
    chunk.counts.WRITE_COUNT += count;
    if (hooks.afterWrite) await hooks.afterWrite(items);
  }

  async #commit(chunk: OpenChunk): Promise<void> {
    const { thread, reader, writer, faults } = this.#parts;
    faultPoint('before-flush');
    await writer.prepareCheckpoint?.();
    const positions = {
      reader: snapshot(await reader.checkpointInfo?.()),
      writer: snapshot(await writer.checkpointInfo?.()),
      progress: chunk.inputEnded ? 1 : (reader.progress?.() ?? null),
    };
    faultPoint('after-flush');
    const rejects = storedRejects(chunk, thread.runtime);
    chunk.counts.COMMIT_COUNT = 1;
    try {
      await thread.state.commitChunk({
        ...positions,
        records: chunk.records,
        pardoned: faults.pardons.foundWithin(chunk.records),
        counts: chunk.counts,
        rejects,
      });
    } catch (error) {
      await this.#recovery.commitFailed(chunk, error);
    }
    faults.committed();
  }

  /** The last checkpoint still holds what its `afterCommit` actions would have needed after a crash. */
  async #commitEmptyChunk(): Promise<void> {
    const { thread, checkpoints } = this.#parts;
    const { inputEnded } = this.#chunk;
    this.#chunk = Object.assign(new OpenChunk(thread.state.stepExecutionId), { inputEnded });
    await this.#parts.onChunk?.(this.#chunk);
    await checkpoints.begin();
    await this.#commit(this.#chunk);
    await checkpoints.end();
    await thread.state.runAfterCommit();
  }

  async #takeTurn(): Promise<void> {
    const { thread, reader } = this.#parts;
    thread.runtime.supervisor.progress({
      ...thread.key,
      partitions: thread.context.partition?.count ?? 1,
      records: balanceOf(thread.state.counts).read + this.#chunk.records,
      fraction: reader.progress?.() ?? null,
    });
    await nextTurn();
    this.#nextTurnAt = performance.now() + TURN_MS;
  }

  async #suspend(): Promise<void> {
    const { runtime, step, state } = this.#parts.thread;
    await state.commitChanges();
    runtime.supervisor.watch(null);
    runtime.logger().info(formatMessage(engineMessages.suspended(step.id)));
    await runtime.threads.setSuspended(state.stepExecutionId, true);
    await runtime.control.untilResumed();
    await runtime.threads.setSuspended(state.stepExecutionId, false);
    runtime.logger().info(formatMessage(engineMessages.resumed(step.id)));
  }
}
