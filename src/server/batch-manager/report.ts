// What batchManager prints, and the codes that it exits with.
import { BATCH_STATUSES } from '../../job/status.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';

export const EXIT_CODES = { missing: 20, unrecognized: 21, invalid: 22, noSuchInstance: 23, error: 255 } as const;

const FIRST_STATUS_CODE = 30;

/** BPXBATCH multiplies an exit code by 256, and JCL keeps twelve bits of that. */
export const HIGHEST_JCL_CODE = 15;

export class UsageError extends InvalidInputError {
  readonly exitCode: number;

  constructor(fault: 'missing' | 'unrecognized' | 'invalid', message: Message) {
    super(message);
    this.exitCode = EXIT_CODES[fault];
  }
}

export const compact = (document: object): string => JSON.stringify({ ...document, _links: undefined });

export function codeOfStatus(name: string): number {
  const index = (BATCH_STATUSES as readonly string[]).indexOf(name);
  return index < 0 ? EXIT_CODES.error : FIRST_STATUS_CODE + index;
}

export function codeOfExitStatus(exitStatus: string): number {
  const digits = /^\d+/.exec(exitStatus);
  // An exit code is one byte, and 256 must not read as success.
  return digits ? Math.min(Number(digits[0]), EXIT_CODES.error) : codeOfStatus(exitStatus);
}
