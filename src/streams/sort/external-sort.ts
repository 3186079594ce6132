import { BLOCK_BYTES, entryEnd, LENGTH_BYTES, mergeRuns, type Run, sortBlock } from './runs.js';
import { WorkFile } from './scratch-files.js';

export interface SortKeys {
  readonly keyLength: number;
  writeKey(key: Uint8Array, at: number): void;
}

export interface SortLimits {
  readonly memoryBytes: number;
  newWorkPath(): string;
  /** Called after each block's worth of work. It may throw to end the sort. */
  pause(): Promise<void>;
}

/** A stable merge sort. No piece of work is larger than a block, so it can pause often. */
export class ExternalSort {
  readonly #keys: SortKeys;
  readonly #limits: SortLimits;
  /** How many blocks memory holds, which is also how many runs can be merged at once. */
  readonly #mostBlocks: number;
  #filling = Buffer.allocUnsafe(BLOCK_BYTES);
  #filled = 0;
  #sorted: Buffer[] = [];
  #sortedBytes = 0;
  #work: WorkFile | undefined;

  constructor(keys: SortKeys, limits: SortLimits) {
    this.#keys = keys;
    this.#limits = limits;
    this.#mostBlocks = Math.max(2, Math.floor(limits.memoryBytes / BLOCK_BYTES));
  }

  /** Adds the record that `writeKey` is for. Gives true if memory is full, so that `spill` must come next. */
  add(record: Buffer): boolean {
    const { keyLength } = this.#keys;
    const size = keyLength + LENGTH_BYTES + record.length;
    if (this.#filled + size > this.#filling.length) {
      this.#seal();
      if (size > this.#filling.length) this.#filling = Buffer.allocUnsafe(size);
    }
    this.#keys.writeKey(this.#filling, this.#filled);
    this.#filling.set(record, this.#filling.writeUInt32BE(record.length, this.#filled + keyLength));
    this.#filled += size;
    return this.#sortedBytes >= this.#limits.memoryBytes;
  }

  async spill(): Promise<void> {
    this.#work ??= new WorkFile(this.#limits.newWorkPath());
    await this.#work.add(this.#mergeMemory(), this.#limits.pause);
  }

  /** The records in order, a block's worth at a time. */
  async *finish(dropsDuplicates = false): AsyncGenerator<Buffer[]> {
    this.#seal();
    const { keyLength } = this.#keys;
    let lastKey: Buffer | undefined;
    for (const block of this.#work ? await this.#mergeWork() : this.#mergeMemory()) {
      const records: Buffer[] = [];
      for (let at = 0; at < block.length; at = entryEnd(block, at, keyLength)) {
        if (dropsDuplicates) {
          if (lastKey?.compare(block, at, at + keyLength) === 0) continue;
          lastKey = Buffer.copyBytesFrom(block, at, keyLength);
        }
        records.push(block.subarray(at + keyLength + LENGTH_BYTES, entryEnd(block, at, keyLength)));
      }
      yield records;
      await this.#limits.pause();
    }
  }

  close(): void {
    this.#work?.close();
    this.#work = undefined;
  }

  #seal(): void {
    if (this.#filled === 0) return;
    this.#sorted.push(sortBlock(this.#filling.subarray(0, this.#filled), this.#keys.keyLength));
    this.#sortedBytes += this.#filled;
    this.#filled = 0;
  }

  #mergeMemory(): Run {
    const runs = this.#sorted.map((block) => [block]);
    this.#sorted = [];
    this.#sortedBytes = 0;
    return mergeRuns(runs, this.#keys.keyLength);
  }

  async #mergeWork(): Promise<Run> {
    await this.spill();
    const merge = (runs: readonly Run[]) => mergeRuns(runs, this.#keys.keyLength);
    for (let work = this.#work; work && work.runs.length > this.#mostBlocks; work = this.#work) {
      this.#work = new WorkFile(this.#limits.newWorkPath());
      try {
        for (let first = 0; first < work.runs.length; first += this.#mostBlocks) {
          await this.#work.add(merge(work.runs.slice(first, first + this.#mostBlocks)), this.#limits.pause);
        }
      } finally {
        work.close();
      }
    }
    return merge(this.#work?.runs ?? []);
  }
}
