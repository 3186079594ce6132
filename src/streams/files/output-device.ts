import { closeSync, openSync, statSync, writeSync } from 'node:fs';
import { onFile } from './file-failure.js';
import type { Output, OutputPosition } from './output-file.js';

/** The descriptor that a path stands for. Opening it anew would fail for a socket, and overwrite a redirected file. */
function descriptorOf(path: string): number | undefined {
  const name = /^\/(?:dev\/(stdout|stderr)|(?:dev|proc\/self)\/fd\/(\d+))$/.exec(path);
  if (!name) return undefined;
  return name[2] ? Number(name[2]) : name[1] === 'stdout' ? 1 : 2;
}

export function isDevice(path: string): boolean {
  if (descriptorOf(path) !== undefined) return true;
  const stats = onFile('write', path, () => statSync(path, { throwIfNoEntry: false }));
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/** A device or a pipe. What it has taken cannot be taken back. */
export class OutputDevice implements Output {
  length: number;
  readonly #path: string;
  readonly #fd: number;

  constructor(path: string, committed: OutputPosition) {
    this.#path = path;
    this.#fd = descriptorOf(path) ?? onFile('write', path, () => openSync(path, 'a'));
    this.length = committed.length;
  }

  write(bytes: Uint8Array): void {
    onFile('write', this.#path, () => {
      for (let written = 0; written < bytes.length; ) written += this.#writeSome(bytes.subarray(written));
    });
    this.length += bytes.length;
  }

  sync(): OutputPosition {
    return { length: this.length, fingerprint: 0 };
  }

  finish(): void {}

  cutBack(): void {}

  close(): void {
    if (descriptorOf(this.#path) === undefined) onFile('write', this.#path, () => closeSync(this.#fd));
  }

  #writeSome(bytes: Uint8Array): number {
    try {
      return writeSync(this.#fd, bytes);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      // Node makes standard output non-blocking, and the pipe is full: give its reader a millisecond.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      return 0;
    }
  }
}
