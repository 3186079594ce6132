import { closeSync, fchmodSync, fsync, openSync, renameSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { frameRecords } from '../../records/framing/frame-records.js';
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

  write(framing: Framing, records: readonly Buffer[]): void {
    const bytes = frameRecords(framing, records);
    onFile('write', this.#path, () => writeAt(this.#fd, this.#size, bytes));
    this.#size += bytes.length;
    this.written += records.length;
  }

  async publish(): Promise<void> {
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
}
