import { engineMessages } from '../../messages/catalogue/engine.js';
import { BadRecordError, BatchError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import type { Counts, Phase } from '../checkpoint.js';
import { type Blame, errorMessage } from '../failure.js';
import type { ChunkParts } from './chunk-loop.js';
import { mayBlameRecord, type Remedy } from './fault-policy.js';
import type { OpenChunk, Origin } from './open-chunk.js';

/** Make the same call again. */
export const REPEAT = Symbol('repeat');
/** The record is rejected: go on to the next. */
export const SKIPPED = Symbol('skipped');
/** Write each half of the list by itself. */
const HALVE = Symbol('halve');

/** Thrown to have the chunk rolled back and run again. */
export class RedoChunk {
  constructor(readonly cause: unknown) {}
}

const skipsIn = (counts: Counts) => counts.READ_SKIP_COUNT + counts.PROCESS_SKIP_COUNT + counts.WRITE_SKIP_COUNT;

/** Carries out the fault policy: tells the listeners, takes back the call's SQL, and keeps the rejects. */
export class ItemRecovery {
  readonly #parts: ChunkParts;
  readonly #describeRecord: () => string | undefined;
  /** The last record of the chunk that was rolled back, and whether those up to it go one to a chunk. */
  #redo = { through: 0, singly: false };
  /** A record that fails in the commit itself, where no savepoint can help, or whose write has been pardoned. */
  #uncommittable: { readonly recordNumber: number; readonly error: unknown } | undefined;

  constructor(parts: ChunkParts, describeRecord: () => string | undefined) {
    this.#parts = parts;
    this.#describeRecord = describeRecord;
  }

  wantsSingleRecord(): boolean {
    return (this.#redo.singly && this.#isRedoing()) || this.#parts.faults.pardons.areSearching;
  }

  originOf(placeInChunk: number, item: unknown): Origin {
    const { thread, reader } = this.#parts;
    return { recordNumber: thread.state.checkpoint.records + placeInChunk, record: reader.lastRecord?.(), item };
  }

  async readFailed(chunk: OpenChunk, error: unknown): Promise<typeof REPEAT | typeof SKIPPED> {
    const { hooks } = this.#parts;
    const { remedy, cause } = await this.#assess(chunk, 'read', error, () => hooks.onReadError?.(error));
    if (remedy !== 'skip') {
      await hooks.onRetryReadException?.(error);
      return this.#retry(remedy, 'read', chunk, error);
    }
    chunk.skip('read', [this.originOf(chunk.records + 1, undefined)], cause);
    await hooks.onSkipReadItem?.(error);
    return SKIPPED;
  }

  async processFailed(
    chunk: OpenChunk,
    item: unknown,
    origin: Origin | undefined,
    error: unknown,
  ): Promise<typeof REPEAT | typeof SKIPPED> {
    const { hooks } = this.#parts;
    const { remedy, cause } = await this.#assess(chunk, 'process', error, () => hooks.onProcessError?.(item, error));
    if (remedy !== 'skip') {
      await hooks.onRetryProcessException?.(item, error);
      return this.#retry(remedy, 'process', chunk, error);
    }
    chunk.skip('process', [origin ?? this.originOf(chunk.records, item)], cause);
    await hooks.onSkipProcessItem?.(item, error);
    return SKIPPED;
  }

  async writeFailed(
    chunk: OpenChunk,
    items: unknown[],
    origins: readonly Origin[],
    error: unknown,
  ): Promise<typeof REPEAT | typeof SKIPPED | typeof HALVE> {
    const { hooks, faults } = this.#parts;
    const { remedy } = await this.#assess(chunk, 'write', error, () => hooks.onWriteError?.(items, error));
    if (remedy !== 'skip') {
      await hooks.onRetryWriteException?.(items, error);
      return this.#retry(remedy, 'write', chunk, error);
    }
    if (faults.isolates && items.length > 1) return HALVE;
    chunk.skip('write', origins, error);
    await hooks.onSkipWriteItem?.(items, error);
    return SKIPPED;
  }

  /** The transaction is gone, so whatever the remedy the chunk has to be redone. */
  async commitFailed(chunk: OpenChunk, error: unknown): Promise<never> {
    const { thread, hooks, faults } = this.#parts;
    const { remedy } = await this.#assess(chunk, 'write', error, () => hooks.onWriteError?.(chunk.items, error));
    if (remedy !== 'skip') {
      await hooks.onRetryWriteException?.(chunk.items, error);
      faults.countRetry();
      throw this.#redoChunk(chunk, 'write', faults.redoesSingly, error);
    }
    // With no record left to blame, skipping cannot help.
    if (chunk.records === 0 || (chunk.records === 1 && chunk.rejects.length > 0)) throw error;
    if (chunk.records === 1) this.#uncommittable = { recordNumber: thread.state.checkpoint.records + 1, error };
    throw this.#redoChunk(chunk, 'write', true, error);
  }

  async skipIfUncommittable(chunk: OpenChunk, origin: Origin): Promise<boolean> {
    if (this.#uncommittable?.recordNumber !== origin.recordNumber) return false;
    chunk.skip('write', [origin], this.#uncommittable.error);
    await this.#parts.hooks.onSkipWriteItem?.([origin.item], this.#uncommittable.error);
    return true;
  }

  async #assess(chunk: OpenChunk, phase: Phase, error: unknown, tellListeners: () => unknown) {
    const { thread, faults } = this.#parts;
    const usual = faults.remedy(error, phase, skipsIn(thread.state.counts) + skipsIn(chunk.counts), this.#isRedoing());
    const blame = usual === 'fail' ? this.#blame(chunk, phase, error) : undefined;
    const pardoned = blame && faults.pardons.claim(blame, error);
    if (pardoned && blame.within === 'chunk') {
      await thread.storage.rollback();
      await tellListeners();
      throw this.#condemn(chunk, phase, blame.first, pardoned);
    }
    const remedy = pardoned ? 'skip' : usual;
    // Either way the transaction must be usable again before a listener runs SQL in it.
    if (remedy === 'skip' || remedy === 'repeat-call') await thread.storage.undoCall();
    else await thread.storage.rollback();

    if (remedy === 'fail') {
      thread.fail(error, this.#describeRecord(), blame);
      await tellListeners();
      throw error;
    }
    await tellListeners();
    return { remedy, cause: pardoned ?? error };
  }

  #blame(chunk: OpenChunk, phase: Phase, error: unknown): Blame | undefined {
    const { thread, faults, condemn } = this.#parts;
    if (faults.isFinal(error) || !mayBlameRecord(error)) return undefined;
    const { generation } = thread;
    const first = thread.state.checkpoint.records + 1;
    const last = first + chunk.records - (phase === 'read' ? 0 : 1);
    if (last < first) return undefined;
    if (phase !== 'write' && !condemn) return { generation, within: phase, first: last, last };
    // In a chunk of one call, the records that its streams have skipped are no further suspects.
    return { generation, within: 'chunk', first: this.wantsSingleRecord() ? last : first, last };
  }

  /** The record is left out when the chunk is redone, so that nothing stays of what was done with it. */
  #condemn(chunk: OpenChunk, phase: Phase, recordNumber: number, cause: unknown): RedoChunk | BatchError {
    if (this.#parts.condemn) this.#parts.condemn(cause);
    else this.#uncommittable = { recordNumber, error: cause };
    return this.#redoChunk(chunk, phase, true, cause);
  }

  async #retry(
    remedy: Exclude<Remedy, 'skip' | 'fail'>,
    phase: Phase,
    chunk: OpenChunk,
    error: unknown,
  ): Promise<typeof REPEAT> {
    const { thread, faults } = this.#parts;
    faults.countRetry();
    if (remedy === 'redo-chunk') throw this.#redoChunk(chunk, phase, faults.redoesSingly, error);
    thread.runtime.logger().warn(formatMessage(engineMessages.callRetried(phase, errorMessage(error))));
    await faults.backOff();
    return REPEAT;
  }

  #redoChunk(chunk: OpenChunk, phase: Phase, singly: boolean, error: unknown): RedoChunk | BatchError {
    const { thread, place } = this.#parts;
    const hasMovedOn = chunk.records > 0 || (phase === 'read' && error instanceof BadRecordError);
    if (hasMovedOn && !place.canGoBack) {
      return new BatchError(engineMessages.cannotRewind(thread.step.id), { cause: error });
    }
    const touched = chunk.records + (phase === 'read' ? 1 : 0);
    const through = Math.max(this.#redo.through, thread.state.checkpoint.records + touched);
    this.#redo = { through, singly: singly || this.wantsSingleRecord() };
    return new RedoChunk(error);
  }

  #isRedoing(): boolean {
    return this.#parts.thread.state.checkpoint.records < this.#redo.through;
  }
}
