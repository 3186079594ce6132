import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

export class MyParentException extends Error {}
export class MyChildException extends MyParentException {}
export class MyGrandchildException extends MyChildException {}

/** Tells the test what an artifact saw. It goes through a file, since a job may run in several processes. */
export function note({ job }, event: string, ...details: unknown[]) {
  const plain = details.map((detail) => (detail instanceof Error ? detail.constructor.name : detail));
  appendFileSync(join(process.env.TCK_NOTES, String(job.executionId)), `${JSON.stringify([event, ...plain])}\n`);
}

/** An artifact whose methods only note that they were called, and with what. */
export const noting =
  (...methods: string[]) =>
  (context) =>
    Object.fromEntries(methods.map((name) => [name, (...details) => note(context, name, ...details)]));

export const batchlet = (process) => (context) => ({ process: () => process(context) });

export const numbers = (list = '') => (list === '' ? [] : list.split(',').map(Number));

export function failIf(flag: string | undefined) {
  if (flag === 'true') throw new MyParentException('Failing as the job asked.');
}

/** Ends early when the job is stopped. */
export function pause({ signal }, milliseconds = '0') {
  return setTimeout(Number(milliseconds), undefined, { signal }).catch(() => undefined);
}

export function appendToExitStatus(holder, text: string, separator = '') {
  holder.exitStatus = holder.exitStatus === null ? text : holder.exitStatus + separator + text;
}
