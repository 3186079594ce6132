import {
  closeSync,
  copyFileSync,
  existsSync,
  fchmodSync,
  fdatasync,
  fdatasyncSync,
  fstatSync,
  ftruncateSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';
import { fileFailure, onFile } from './file-failure.js';
import { createFolderOf, readAt, syncFolderOf, withOpenFile, writeAt } from './file-io.js';

const FINGERPRINT_BYTES = 1024;

const syncInBackground = promisify(fdatasync);

/** How much of an output is committed, and enough of it to recognise the file in constant time. */
export interface OutputPosition {
  readonly length: number;
  /** CRC-32 of the first and the last bytes. */
  readonly fingerprint: number;
  /** Committed records that are not in the file yet, because their block is not full. */
  readonly openBlock?: Uint8Array;
}

export const EMPTY_OUTPUT: OutputPosition = { length: 0, fingerprint: 0 };

/** Where a writer's bytes go. */
export interface Output {
  readonly length: number;
  write(bytes: Uint8Array): void;
  /** Makes everything written so far durable. */
  sync(): OutputPosition;
  /** Does the slow part of the next `sync` on another thread. It leaves any failure for that to throw. */
  syncData?(): Promise<void>;
  /** Syncs, and gives the file its final name. */
  finish(): void;
  /** Drops what was written after the last sync. */
  cutBack(): void;
  close(): void;
}

export interface OpenOptions {
  /** Written under another name until it is finished. */
  readonly atomic: boolean;
  /** Leave the present file to an earlier owner that may wake, and go on in a copy. */
  readonly detach: boolean;
  /** The file that this writer had open before a rollback. Finding another means that the job has a new owner. */
  readonly earlier?: OutputFile | undefined;
}

/** Of the `length` bytes that start at `start`. */
export function fingerprintOf(fd: number, start: number, length: number): number {
  const edge = Math.min(length, FINGERPRINT_BYTES);
  return edge === 0 ? 0 : crc32(readAt(fd, start + length - edge, edge), crc32(readAt(fd, start, edge)));
}

/** Refuses a file that does not hold what was committed to it. */
export function verifyOutput(path: string, { length, fingerprint }: OutputPosition): void {
  if (!existsSync(path)) throw new FileError(fileMessages.outputMissing(path, length));
  withOpenFile(path, 'r', (fd) => {
    const { size } = fstatSync(fd);
    if (size < length) throw new FileError(fileMessages.outputShort(path, size, length));
    if (fingerprintOf(fd, 0, length) !== fingerprint) throw new FileError(fileMessages.outputForeign(path, length));
  });
}

/** A regular file that can be cut back to a checkpoint. */
export class OutputFile implements Output {
  length: number;
  readonly #finalPath: string;
  readonly #path: string;
  readonly #fd: number;
  readonly #inode: bigint;
  #synced: OutputPosition;
  #isNameSynced = false;
  #isDataSynced = false;
  /** The system may drop the pages that it failed to write, so that a second sync succeeds with data missing. */
  #syncFailure: unknown;

  static open(finalPath: string, committed: OutputPosition, { atomic, detach, earlier }: OpenOptions): OutputFile {
    const path = atomic ? `${finalPath}.partial` : finalPath;
    return onFile('write', path, () => {
      if (earlier && earlier.#path === path && existsSync(path)) earlier.#refuseReplaced();
      if (statSync(finalPath, { throwIfNoEntry: false })?.isDirectory()) {
        throw new FileError(fileMessages.notAFile(finalPath, 'a folder'));
      }
      createFolderOf(path);
      // A crash may have come between the renaming and the end of the step.
      const source = committed.length > 0 && !existsSync(path) && existsSync(finalPath) ? finalPath : path;
      if (committed.length > 0) verifyOutput(source, committed);
      const exists = existsSync(source);
      const mustCopy = source !== path || (exists && detach);
      const fd = mustCopy ? openCopy(source, path, committed.length) : openSync(path, exists ? 'r+' : 'w+');
      return new OutputFile(finalPath, path, fd, committed);
    });
  }

  private constructor(finalPath: string, path: string, fd: number, { length, fingerprint }: OutputPosition) {
    this.#finalPath = finalPath;
    this.#path = path;
    this.#fd = fd;
    this.#inode = fstatSync(fd, { bigint: true }).ino;
    this.#synced = { length, fingerprint };
    this.length = length;
    ftruncateSync(fd, length);
  }

  write(bytes: Uint8Array): void {
    this.#isDataSynced = false;
    onFile('write', this.#path, () => writeAt(this.#fd, this.length, bytes));
    this.length += bytes.length;
  }

  async syncData(): Promise<void> {
    const { length } = this;
    if (length === this.#synced.length) return;
    try {
      await syncInBackground(this.#fd);
      this.#isDataSynced = length === this.length;
    } catch (error) {
      this.#syncFailure ??= fileFailure('write', this.#path, error);
    }
  }

  sync(): OutputPosition {
    if (this.#syncFailure) throw this.#syncFailure;
    if (this.length === this.#synced.length && this.#isNameSynced) return this.#synced;
    try {
      onFile('write', this.#path, () => {
        if (!this.#isDataSynced) fdatasyncSync(this.#fd);
        if (!this.#isNameSynced) syncFolderOf(this.#path);
        this.#isNameSynced = true;
        this.#synced = { length: this.length, fingerprint: fingerprintOf(this.#fd, 0, this.length) };
      });
    } catch (error) {
      this.#syncFailure = error;
      throw error;
    }
    return this.#synced;
  }

  finish(): void {
    this.sync();
    onFile('write', this.#finalPath, () => {
      this.#refuseReplaced();
      if (fstatSync(this.#fd).size !== this.length) throw new FileError(fileMessages.outputReplaced(this.#path));
      if (this.#path === this.#finalPath) return;
      renameSync(this.#path, this.#finalPath);
      syncFolderOf(this.#finalPath);
    });
  }

  cutBack(): void {
    this.length = this.#synced.length;
    onFile('write', this.#path, () => ftruncateSync(this.#fd, this.length));
  }

  close(): void {
    onFile('write', this.#path, () => closeSync(this.#fd));
  }

  #refuseReplaced(): void {
    const present = statSync(this.#path, { bigint: true, throwIfNoEntry: false });
    if (present?.ino !== this.#inode) throw new FileError(fileMessages.outputReplaced(this.#path));
  }
}

/** Puts a new file with the first `length` bytes of `source` at `path`. */
function openCopy(source: string, path: string, length: number): number {
  const copy = `${path}.copying`;
  rmSync(copy, { force: true });
  try {
    if (length > 0) copyFileSync(source, copy);
    withOpenFile(copy, 'a', (fd) => {
      fchmodSync(fd, statSync(source).mode);
      ftruncateSync(fd, length);
      fdatasyncSync(fd);
    });
    renameSync(copy, path);
  } finally {
    rmSync(copy, { force: true });
  }
  return openSync(path, 'r+');
}
