import { errorMessage } from '../../engine/failure.js';
import { batchManagerMessages } from '../../messages/catalogue/clients.js';
import { FileError } from '../../messages/errors.js';
import { readProperties } from './arguments.js';
import type { Terminal } from './command.js';

export interface RestartToken {
  /** The instance that the last submit started. */
  readonly restartJob?: string;
  /** The idempotency key of a submit whose answer has not been written down. */
  readonly submitKey?: string;
}

const FORMS: Readonly<Record<string, RegExp>> = { restartJob: /^\d{0,15}$/, submitKey: /^[\w-]+$/ };

/** Anything else in the file means that it is damaged or the wrong file, and to go on could run a job twice. */
export function readToken(terminal: Terminal, file: string): RestartToken {
  const pairs = terminal.exists(file) ? readProperties(terminal, file) : [];
  if (!pairs.every(([name, value]) => Object.hasOwn(FORMS, name) && FORMS[name]?.test(value)))
    throw new FileError(batchManagerMessages.badToken(file));
  return Object.fromEntries(pairs.filter(([, value]) => value !== ''));
}

export async function writeToken(terminal: Terminal, file: string, token: RestartToken): Promise<void> {
  const lines = Object.entries(token).map(([name, value]) => `${name}=${value}\n`);
  await terminal.saveToken(file, lines.join('')).catch((error) => {
    throw new FileError(batchManagerMessages.tokenNotWritten(file, errorMessage(error)));
  });
}
