import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { crc32 } from 'node:zlib';
import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';
import { onFile } from './file-failure.js';
import { piecesOf, readAt } from './file-io.js';

/** Larger blocks decode to strings that the young generation of the heap does not take. */
const BLOCK_BYTES = 64 * 1024;

/** A place in an input, with what it takes to tell later that the part before it is still the same. */
export interface InputPosition {
  readonly path: string;
  readonly size: number;
  /** Nanoseconds, as digits. */
  readonly modified: string;
  readonly offset: number;
  /** CRC-32 of the bytes before `offset`. The value is its own running state, so it resumes at no cost. */
  readonly crc: number;
}

/** A file that is read forwards in blocks, and hashed as it goes. */
export class InputFile {
  readonly path: string;
  readonly size: number;
  /** Where reading stops: before a trailer, or at the end of a partition's range. */
  end: number;
  readonly #fd: number;
  readonly #modified: string;
  #block: Buffer = Buffer.alloc(0);
  #blockOffset = 0;
  #hashed = 0;
  #crc = 0;

  /** With a `file`, `path` is only what it is called. */
  static open(path: string, file = path): InputFile {
    return onFile('read', path, () => {
      // Opening a pipe would otherwise wait for its writer.
      const fd = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
      const stats = fstatSync(fd, { bigint: true });
      if (stats.isFile() || path === devNull) return new InputFile(path, fd, Number(stats.size), `${stats.mtimeNs}`);
      closeSync(fd);
      throw new FileError(fileMessages.notAFile(path, stats.isDirectory() ? 'a folder' : 'a pipe or a device'));
    });
  }

  private constructor(path: string, fd: number, size: number, modified: string) {
    this.path = path;
    this.#fd = fd;
    this.size = size;
    this.end = size;
    this.#modified = modified;
  }

  /** Another view of the open file, for looking ahead. It needs no `close`. */
  fork(): InputFile {
    return new InputFile(this.path, this.#fd, this.size, this.#modified);
  }

  /** Bytes from anywhere, without moving on. */
  peek(offset: number, length: number): Buffer {
    return onFile('read', this.path, () => readAt(this.#fd, offset, Math.max(0, Math.min(length, this.size - offset))));
  }

  /**
   * A block that starts at `offset` and has `atLeast` bytes, unless the end comes first. Everything before `offset`
   * counts as read. A block is never overwritten, so records may keep views of it.
   */
  load(offset: number, atLeast: number, end = this.end): Buffer {
    this.#hashUpTo(offset);
    const length = Math.max(0, Math.min(Math.max(atLeast, BLOCK_BYTES), end - offset));
    this.#block = this.peek(offset, length);
    this.#blockOffset = offset;
    if (this.#block.length < length) throw new FileError(fileMessages.changedWhileRead(this.path));
    return this.#block;
  }

  positionAt(offset: number): InputPosition {
    this.#hashUpTo(offset);
    return { path: this.path, size: this.size, modified: this.#modified, offset, crc: this.#crc };
  }

  isUntouchedSince({ path, size, modified }: InputPosition): boolean {
    return path === this.path && size === this.size && modified === this.#modified;
  }

  /** Whether the bytes before `position` are what they were. Only a file that has been touched is read to find out. */
  startsAsAt(position: InputPosition): boolean {
    if (this.isUntouchedSince(position)) return true;
    return position.offset <= this.size && this.fork().positionAt(position.offset).crc === position.crc;
  }

  resumeAt(position: InputPosition): void {
    if (!this.startsAsAt(position)) throw new FileError(fileMessages.inputChanged(this.path, position.offset));
    this.#hashed = position.offset;
    this.#crc = position.crc;
  }

  /** An input that is still being transferred must not pass for a whole one. */
  confirmUnchanged(): void {
    const now = onFile('read', this.path, () => fstatSync(this.#fd, { bigint: true }));
    if (!now.isFile() || (Number(now.size) === this.size && `${now.mtimeNs}` === this.#modified)) return;
    throw new FileError(fileMessages.changedWhileRead(this.path));
  }

  close(): void {
    closeSync(this.#fd);
  }

  #hashUpTo(offset: number): void {
    if (offset <= this.#hashed) return;
    const from = this.#hashed - this.#blockOffset;
    const to = offset - this.#blockOffset;
    if (from >= 0 && to <= this.#block.length) this.#crc = crc32(this.#block.subarray(from, to), this.#crc);
    else {
      onFile('read', this.path, () => {
        for (const piece of piecesOf(this.#fd, this.#hashed, offset)) this.#crc = crc32(piece, this.#crc);
      });
    }
    this.#hashed = offset;
  }
}
