import {
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';

const PIECE_BYTES = 1024 * 1024;

/** `length` bytes from `offset`, in a new buffer. Fewer only where the file ends. */
export function readAt(fd: number, offset: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  let filled = 0;
  while (filled < length) {
    const count = readSync(fd, bytes, filled, length - filled, offset + filled);
    if (count === 0) return bytes.subarray(0, filled);
    filled += count;
  }
  return bytes;
}

export function* piecesOf(fd: number, start: number, end: number): Generator<Buffer> {
  for (let offset = start; offset < end; offset += PIECE_BYTES) {
    yield readAt(fd, offset, Math.min(PIECE_BYTES, end - offset));
  }
}

export function writeAt(fd: number, offset: number, bytes: Uint8Array): void {
  let written = 0;
  while (written < bytes.length) written += writeSync(fd, bytes, written, bytes.length - written, offset + written);
}

export function withOpenFile<Result>(path: string, flags: string, use: (fd: number) => Result): Result {
  const fd = openSync(path, flags);
  try {
    return use(fd);
  } finally {
    closeSync(fd);
  }
}

/** Makes the name of a new or renamed file survive a power cut. */
export function syncFolderOf(path: string): void {
  try {
    withOpenFile(dirname(path), 'r', fsyncSync);
  } catch (error) {
    // Some file systems cannot sync a folder, and a drop folder may not be readable.
    if (!['EINVAL', 'ENOTSUP', 'EACCES', 'EBADF'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

/**
 * For a few lines of properties. In place, since a site may have made the file, with its owner and mode, in a folder
 * that we cannot write to. One write covers all the old text, so a kill leaves the old lines or the new.
 */
export function rewriteInPlace(path: string, text: string): void {
  const bytes = Buffer.from(text);
  withOpenFile(path, existsSync(path) ? 'r+' : 'wx', (fd) => {
    writeAt(fd, 0, Buffer.concat([bytes, Buffer.alloc(Math.max(0, fstatSync(fd).size - bytes.length), '\n')]));
    ftruncateSync(fd, bytes.length);
    fsyncSync(fd);
  });
  syncFolderOf(path);
}

export function createFolderOf(path: string): void {
  const outermost = mkdirSync(dirname(path), { recursive: true });
  if (outermost === undefined) return;
  for (let folder = dirname(path); folder.length >= outermost.length; folder = dirname(folder)) syncFolderOf(folder);
}
