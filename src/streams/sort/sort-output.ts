import { closeSync, fchmodSync, fsync, openSync, renameSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { RecordFramer } from '../../records/framing/framer.js';
import type { Framing } from '../../records/framing/framing.js';
import { onFile } from '../files/file-failure.js';
import { createFolderOf, syncFolderOf, writeAt } from '../files/file-io.js';
import { clearScratchFiles, scratchPath } from './scratch-files.js';

/** A file that takes its name only when it is whole and on disk. */
export class SortOutput {
  written = 0;
  readonly #path: string;
  readonly #scratch: string;
  readonly #fd: number;
  #framer: RecordFramer | undefined;
  #size = 0;

  constructor(path: string) {
    this.#path = path;
    this.#scratch = scratchPath(dirname(path), path);
    this.#fd = onFile('write', path, () => {
      createFolderOf(path);
      clearScratchFiles(dirname(path), path);
      const mode = statSync(path, { throwIfNoEntry: false })?.mode;
      const fd = openSync(this.#scratch, 'wx', mode);
      if (mode !== undefined) fchmodSync(fd, mode);
      return fd;
    });
  }

  /** The framing is that of the first call with a record. */
  write(framing: Framing, records: readonly Buffer[]): void {
    if (records.length === 0) return;
    this.#framer ??= new RecordFramer(framing);
    for (const record of records) this.#framer.add(record);
    this.#append(this.#framer.take());
    this.written += records.length;
  }

  async publish(): Promise<void> {
    if (this.#framer) this.#append(this.#framer.finish());
    // Syncing a large file takes too long to hold the event loop for.
    const failure = await new Promise((resolve) => fsync(this.#fd, resolve));
    onFile('write', this.#path, () => {
      if (failure) throw failure;
      renameSync(this.#scratch, this.#path);
      syncFolderOf(this.#path);
    });
  }

  async close(): Promise<void> {
    closeSync(this.#fd);
    await rm(this.#scratch, { force: true });
  }

  #append(bytes: Buffer): void {
    onFile('write', this.#path, () => writeAt(this.#fd, this.#size, bytes));
    this.#size += bytes.length;
  }
}
