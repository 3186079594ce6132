import { existsSync, fsyncSync, ftruncateSync, writeSync } from 'node:fs';
import { batchManagerMessages } from '../../messages/catalogue/clients.js';
import { FileError } from '../../messages/errors.js';
import { syncFolderOf, withOpenFile } from '../../streams/files/file-io.js';
import { readProperties } from './properties-file.js';

export interface RestartToken {
  /** The instance that the last submit started. */
  readonly restartJob?: string;
  /** The idempotency key of a submit whose answer has not been written down. */
  readonly submitKey?: string;
}

const FORMS: Readonly<Record<string, RegExp>> = { restartJob: /^\d{0,15}$/, submitKey: /^[\w-]+$/ };

/** Longer than any token, and within one disk sector. */
const LINE_LENGTH = 64;

/** Anything else in the file means that it is damaged or the wrong file, and to go on could run a job twice. */
export function readToken(file: string): RestartToken {
  const pairs = existsSync(file) ? readProperties(file) : [];
  if (!pairs.every(([name, value]) => Object.hasOwn(FORMS, name) && FORMS[name]?.test(value)))
    throw new FileError(batchManagerMessages.badToken(file));
  return Object.fromEntries(pairs.filter(([, value]) => value !== ''));
}

/**
 * In place, since a site may have made the file, with its owner and mode, in a folder that we cannot write to.
 * One write covers the old token with the new, so at no moment is there neither.
 */
export function writeToken(file: string, token: RestartToken): void {
  const line = Object.entries(token)
    .map(([name, value]) => `${name}=${value}\n`)
    .join('');
  try {
    withOpenFile(file, existsSync(file) ? 'r+' : 'wx', (fd) => {
      writeSync(fd, line.padEnd(LINE_LENGTH, '\n'), 0);
      ftruncateSync(fd, line.length);
      fsyncSync(fd);
    });
    syncFolderOf(file);
  } catch (error) {
    throw new FileError(batchManagerMessages.tokenNotWritten(file, (error as Error).message));
  }
}
