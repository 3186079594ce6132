import { createHash, randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { onFile } from '../files/file-failure.js';
import { readAt, writeAt } from '../files/file-io.js';
import { LENGTH_BYTES, type Run } from './runs.js';

const prefixFor = (output: string) => `.zbatch-sort-${createHash('sha256').update(output).digest('hex').slice(0, 16)}-`;

/** No two runs share a name, so that a frozen one that wakes cannot publish or damage its successor's file. */
export const scratchPath = (folder: string, output: string): string => join(folder, prefixFor(output) + randomUUID());

/** Removes what killed sorts of this output have left. */
export function clearScratchFiles(folder: string, output: string): void {
  onFile('write', folder, () => {
    mkdirSync(folder, { recursive: true });
    const prefix = prefixFor(output);
    for (const name of readdirSync(folder)) if (name.startsWith(prefix)) rmSync(join(folder, name), { force: true });
  });
}

/** Holds runs. It has no name once it is open, so its space is freed however the process ends. */
export class WorkFile {
  readonly runs: Run[] = [];
  readonly #path: string;
  readonly #fd: number;
  #size = 0;

  constructor(path: string) {
    this.#path = path;
    this.#fd = onFile('write', path, () => openSync(path, 'wx+', 0o600));
    rmSync(path, { force: true });
  }

  async add(run: Run, pause: () => Promise<void>): Promise<void> {
    const start = this.#size;
    const length = Buffer.alloc(LENGTH_BYTES);
    for (const block of run) {
      length.writeUInt32BE(block.length);
      for (const bytes of [length, block]) {
        onFile('write', this.#path, () => writeAt(this.#fd, this.#size, bytes));
        this.#size += bytes.length;
      }
      await pause();
    }
    this.runs.push(this.#blocks(start, this.#size));
  }

  close(): void {
    closeSync(this.#fd);
  }

  *#blocks(start: number, end: number): Generator<Buffer> {
    const read = (at: number, length: number) => onFile('read', this.#path, () => readAt(this.#fd, at, length));
    for (let at = start; at < end; ) {
      const length = read(at, LENGTH_BYTES).readUInt32BE();
      yield read(at + LENGTH_BYTES, length);
      at += LENGTH_BYTES + length;
    }
  }
}
