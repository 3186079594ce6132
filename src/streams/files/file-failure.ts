import { fileMessages } from '../../messages/catalogue/files.js';
import { BatchError, FileError } from '../../messages/errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'it does not exist. Check the path',
  ENOSPC: 'the disk is full. Free some space',
  EDQUOT: 'the disk quota is used up. Free some space',
  EFBIG: 'it has reached the limit on file size. Raise the limit',
  EACCES: 'permission is denied. Give this user access',
  EPERM: 'permission is denied. Give this user access',
  EROFS: 'its file system is read-only. Choose another folder',
  EISDIR: 'it is a folder. Name a file',
  ENOTDIR: 'a part of its path is not a folder. Check the path',
  EEXIST: 'a part of its path is not a folder. Check the path',
  EPIPE: 'the program that was reading it has ended. Start that program again',
};

/** Runs `action`, and turns the operating system's refusal into an error that says what it means. */
export function onFile<Result>(verb: 'read' | 'write', path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw fileFailure(verb, path, error);
  }
}

export function fileFailure(verb: 'read' | 'write', path: string, error: unknown): unknown {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  if (error instanceof BatchError || code === undefined || syscall === undefined) return error;
  const cause = CAUSES[code] ?? `${message}. Repair the cause`;
  return new FileError(fileMessages.refused(verb, path, cause, code), { cause: error });
}
