import { SKIPPED } from '../chunk/item-recovery.js';
import { OpenChunk } from '../chunk/open-chunk.js';
import type { GridContext } from './grid-context.js';
import type { AnyStream, Rejects } from './step-stream.js';

const WRITTEN = true;

/**
 * Keeps a step's counts adding up. Each call that continues is one record, which is written, filtered or skipped.
 * A skipped read is one record more, and so is each skipped write that has no call left to stand for it.
 */
export class CallLedger implements Rejects {
  chunk: OpenChunk;
  /** The input stream whose record a reject of a write is shown by. */
  input: AnyStream | undefined;
  readonly #context: GridContext;
  #skippedWrites = 0;
  /** Of the chunk's calls. Those of `createJobStep` do not count: a chunk that is redone has them, and others not. */
  #reads: number | undefined;
  /** The reads to reject, each by its number in the chunk that follows so many records. */
  readonly #condemned: { readonly after: number; readonly read: number; readonly cause: unknown }[] = [];
  /** A skipped write has been shown by the record that was read last. */
  #isInputRejected = false;

  constructor(context: GridContext) {
    this.#context = context;
    this.chunk = new OpenChunk(context.thread.state.stepExecutionId);
  }

  begin(chunk: OpenChunk): void {
    this.chunk = chunk;
    this.#reads = undefined;
  }

  beginCalls(): void {
    this.#reads = 0;
  }

  condemnLastRead(cause: unknown): void {
    this.#condemned.push({ after: this.#context.thread.state.checkpoint.records, read: this.#reads ?? 0, cause });
  }

  countRead(stream: AnyStream): { readonly cause: unknown } | undefined {
    if (stream === this.input) this.#isInputRejected = false;
    if (this.#reads === undefined) return undefined;
    const number = ++this.#reads;
    const { records } = this.#context.thread.state.checkpoint;
    return this.#condemned.find(({ after, read }) => read === number && after === records);
  }

  skipRead(stream: AnyStream, error: unknown, item?: unknown): void {
    this.chunk.skip('read', [{ recordNumber: this.#nextNumber(), record: stream.lastRecord?.(), item }], error);
    this.chunk.records++;
  }

  skipWrite(item: unknown, error: unknown): void {
    if (this.#skippedWrites++ > 0) this.#addRecord();
    const record = this.input?.lastRecord?.();
    const repeated = record !== undefined && this.#isInputRejected;
    this.chunk.skip('write', [{ recordNumber: this.#nextNumber(), record, item, repeated }], error);
    this.#isInputRejected = true;
  }

  /** The streams open again, so what was skipped since the checkpoint is forgotten. */
  reopen(): void {
    this.#isInputRejected = false;
    this.reset();
  }

  /** What the chunk loop is to make of the call that has just continued. */
  outcome(): typeof WRITTEN | typeof SKIPPED | null {
    const outcome = this.#skippedWrites > 0 ? SKIPPED : this.#context.isFiltered ? null : WRITTEN;
    this.reset();
    return outcome;
  }

  /** For `createJobStep` and the last call, which the chunk loop does not count. */
  settle(): void {
    if (this.#skippedWrites > 0) this.#addRecord();
    this.reset();
  }

  reset(): void {
    this.#skippedWrites = 0;
    this.#context.isFiltered = false;
  }

  #addRecord(): void {
    this.chunk.records++;
    this.chunk.counts.READ_COUNT++;
  }

  #nextNumber(): number {
    return this.#context.thread.state.checkpoint.records + this.chunk.records + 1;
  }
}
