// What one run leaves for the next. The file is empty unless a job is unfinished.
import { existsSync } from 'node:fs';
import { errorMessage } from '../../engine/failure.js';
import { wsgridMessages } from '../../messages/catalogue/wsgrid.js';
import { FileError, InvalidInputError } from '../../messages/errors.js';
import { rewriteInPlace } from '../../streams/files/file-io.js';
import { pairsIn, readInput } from './properties.js';

export interface RestartState {
  /** The job is restartable, or a restart of it has been asked for. */
  readonly 'restart-job'?: string;
  /** A request that may have left, and whose job has not been seen to end. */
  readonly 'request-id'?: string;
  /** Of the job and values with which it was submitted. */
  readonly 'job-digest'?: string;
}

const FORMS: Readonly<Record<string, RegExp>> = {
  'restart-job': /^.*:\d{1,15}$/s,
  'request-id': /^.{1,255}$/s,
  'job-digest': /^[\da-f]{16}$/,
};

const escaped = (text: string) =>
  text.replace(/[^!-[\]-~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

export function readRestartFile(file: string | undefined): RestartState {
  if (file === undefined || !existsSync(file)) return {};
  const pairs = pairsIn(readInput(file));
  const state: RestartState = Object.fromEntries(pairs);
  const isSound =
    pairs.every(([name, value]) => Object.hasOwn(FORMS, name) && FORMS[name]?.test(value)) &&
    Object.keys(state).length === pairs.length &&
    (pairs.length === 0 || (state['restart-job'] ?? state['request-id']) !== undefined);
  if (!isSound) throw new InvalidInputError(wsgridMessages.badRestartFile(file));
  return state;
}

export function writeRestartFile(file: string | undefined, state: RestartState): void {
  if (file === undefined) return;
  const lines = Object.entries(state).flatMap(([name, value]) => (value ? `${name}=${escaped(value)}\n` : []));
  try {
    rewriteInPlace(file, lines.join(''));
  } catch (error) {
    throw new FileError(wsgridMessages.restartNotWritten(file, errorMessage(error)));
  }
}
