import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { applicationMessages } from '../messages/catalogue/application.js';
import { engineMessages } from '../messages/catalogue/engine.js';
import { BatchError } from '../messages/errors.js';
import { hidePasswords } from '../messages/hide-passwords.js';
import { formatMessage } from '../messages/message.js';

/** The records, counted from 1, among which one has failed a step. */
export interface Blame {
  readonly generation: number;
  /** The call that failed, where that was about one record. */
  readonly within: 'read' | 'process' | 'chunk';
  readonly first: number;
  readonly last: number;
}

/** An error as text, so that it can be stored and sent between processes. */
export interface Failure {
  /** The error and each of its causes, one to a line. */
  readonly message: string;
  /** The same with stack traces, where the fault may lie in code. */
  readonly detail: string;
  readonly blame?: Blame;
}

function causeChain(error: unknown, chain = new Set<unknown>()): Set<unknown> {
  if (chain.has(error)) return chain;
  chain.add(error);
  if (error instanceof AggregateError) for (const inner of error.errors) causeChain(inner, chain);
  if (error instanceof Error && error.cause !== undefined) causeChain(error.cause, chain);
  return chain;
}

function summary(error: unknown): string {
  if (error instanceof BatchError && error.id !== applicationMessages.ownText.id) return error.message;
  if (error == null || error === '') return formatMessage(engineMessages.noReasonGiven(inspect(error)));
  if (!(error instanceof Error)) return typeof error === 'string' ? error : inspect(error);
  return `${error.name === 'Error' ? error.constructor.name : error.name}: ${error.message}`;
}

function framesOf(error: unknown): string[] {
  return error instanceof Error ? (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line)) : [];
}

const trace = (error: unknown): string => [summary(error), ...framesOf(error)].join('\n');

const OWN_CODE = new URL('..', import.meta.url);
const NOT_THE_APPLICATION = [OWN_CODE.href, fileURLToPath(OWN_CODE), 'node_modules', 'node:'];

const isOfApplication = (frame: string): boolean =>
  /:\d+:\d+\)?$/.test(frame) && !NOT_THE_APPLICATION.some((place) => frame.includes(place));

/** Our own messages put a system error into words, and end with its code. */
function isToldBy(line: string, cause: unknown): boolean {
  if (!(cause instanceof Error)) return false;
  const isSystemError = 'syscall' in cause && 'code' in cause;
  return (cause.message !== '' && line.includes(cause.message)) || (isSystemError && line.endsWith(`(${cause.code})`));
}

export function errorMessage(error: unknown): string {
  const lines: string[] = [];
  for (const link of causeChain(error)) {
    if (!isToldBy(lines.at(-1) ?? '', link)) lines.push(summary(link));
  }
  return hidePasswords(lines.join('\nCaused by: '));
}

/** `where` names the record that was in hand. */
export function describeFailure(error: unknown, where?: string): Failure {
  const suffix = where === undefined ? '' : `\n${where}`;
  const message = errorMessage(error) + suffix;
  // Our own errors need no trace, but for the application's call that led to one, as of Decimal.from or a statement.
  if (error instanceof BatchError)
    return { message, detail: [message, ...framesOf(error).filter(isOfApplication)].join('\n') };
  return { message, detail: hidePasswords([...causeChain(error)].map(trace).join('\nCaused by: ')) + suffix };
}

/** Masks secret parameters and sensitive fields. */
export type Redact = (text: string) => string;

/** The texts of an ending, made fit to be stored and shown. */
export function redactEnding<Ending extends { exitStatus?: string; failure?: Failure }>(
  ending: Ending,
  redact: Redact,
): Ending {
  const { exitStatus, failure } = ending;
  return {
    ...ending,
    exitStatus: exitStatus && redact(exitStatus),
    failure: failure && { ...failure, message: redact(failure.message), detail: redact(failure.detail) },
  };
}
