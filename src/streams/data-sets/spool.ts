import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DataSet } from '../../zos/data-sets/data-set.js';
import { InputFile } from '../files/input-file.js';
import type { Image } from './images.js';

const PIECE_BYTES = 256 * 1024;

export interface Comparison {
  /** The records in the data set, if it was read to its end. */
  readonly total: number;
  /** How many of the spooled records it has, in a row, at the place in question. */
  readonly matched: number;
  /** What follows them: nothing, another record where ours should be, or another after all of ours. */
  readonly next: 'end' | 'other' | 'more';
}

/** A finished file, as the records that it holds for a data set. */
export class Spool {
  readonly #path: string;
  readonly #image: Image;

  constructor(path: string, image: Image) {
    this.#path = path;
    this.#image = image;
  }

  *batches(skip = 0): Generator<Buffer[]> {
    const file = InputFile.open(this.#path);
    try {
      let rest: Buffer = Buffer.alloc(0);
      for (let offset = 0, toSkip = skip; offset < file.size; offset += PIECE_BYTES) {
        const bytes = Buffer.concat([rest, file.peek(offset, PIECE_BYTES)]);
        const split = this.#image.split(bytes, offset + PIECE_BYTES >= file.size);
        if (split.records.length > toSkip) yield split.records.slice(toSkip);
        [rest, toSkip] = [split.rest, Math.max(0, toSkip - split.records.length)];
      }
      file.confirmUnchanged();
    } finally {
      file.close();
    }
  }

  *records(skip = 0): Generator<Buffer, undefined> {
    for (const records of this.batches(skip)) yield* records;
  }

  /** What the records will take on a volume. It also finds one that does not fit, before any is written. */
  async measure(): Promise<number> {
    let bytes = 0;
    for (const records of this.batches()) {
      for (const { length } of records) bytes += length + 4;
      await nextTurn();
    }
    return bytes;
  }

  /** Gives the number of records written. */
  async copyTo(dataSet: DataSet, skip = 0): Promise<number> {
    let count = 0;
    for (const records of this.batches(skip)) {
      dataSet.write(records);
      count += records.length;
      await nextTurn();
    }
    return count;
  }

  /** Sets the records after the first `before` of the data set beside ours, after our first `skip`. */
  async compareWith(dataSet: DataSet, before: number, skip = 0): Promise<Comparison> {
    const ours = this.records(skip);
    let [total, matched] = [0, 0];
    try {
      for (const records of dataSet.batches()) {
        for (const record of records) {
          if (total++ < before) continue;
          const { value: own } = ours.next();
          if (!own?.equals(record)) return { total, matched, next: own ? 'other' : 'more' };
          matched++;
        }
        await nextTurn();
      }
      return { total, matched, next: 'end' };
    } finally {
      ours.return(undefined);
    }
  }
}
