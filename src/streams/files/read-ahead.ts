import type { RawRecord } from '../../job/artifacts.js';
import type { RecordSource } from './formats.js';

/** Records read in one turn of the event loop, which is how long the answer to a commit may have to wait. */
const SLICE = 100;

class Failure {
  constructor(readonly error: unknown) {}
}

const END = Symbol('end');

/** Items that were read before they were asked for. They are given out as they came, the end or an error included. */
export class ReadAhead<Item, Start> {
  /** What the reader would have said of itself before the first of them. */
  readonly start: Start;
  /** The number given out. */
  taken = 0;
  readonly #source: RecordSource<Item, unknown>;
  readonly #entries: (Item | Failure | typeof END | undefined)[] = [];
  readonly #records: (RawRecord | undefined)[] | undefined;
  #turn: NodeJS.Immediate | undefined;

  constructor(source: RecordSource<Item, unknown>, start: Start, count: number, keepsRecords: boolean) {
    this.#source = source;
    this.start = start;
    this.#records = keepsRecords ? [] : undefined;
    this.#turn = setImmediate(() => this.#readSlice(count));
  }

  /** The source then stands just where the reader does. */
  get isEmpty(): boolean {
    return this.taken === this.#entries.length;
  }

  /** That of the latest item given out, if records are kept. */
  get lastRecord(): RawRecord | undefined {
    return this.#records?.[this.taken - 1];
  }

  stop(): void {
    if (this.#turn) clearImmediate(this.#turn);
    this.#turn = undefined;
  }

  /** Gives undefined at the end of the input. */
  take(): Item | undefined {
    const entry = this.#entries[this.taken];
    this.#entries[this.taken++] = undefined;
    if (entry instanceof Failure) throw entry.error;
    return entry === END ? undefined : entry;
  }

  #readSlice(count: number): void {
    const source = this.#source;
    const entries = this.#entries;
    this.#turn = undefined;
    try {
      for (const limit = Math.min(count, entries.length + SLICE); entries.length < limit; ) {
        if (!source.advance()) return void entries.push(END);
        entries.push(source.decode());
        this.#records?.push(source.current());
      }
    } catch (error) {
      return void entries.push(new Failure(error));
    }
    if (entries.length < count) this.#turn = setImmediate(() => this.#readSlice(count));
  }
}
