import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { NoSuchEntryException } from '../errors.js';

export type EntryKind = 'saved job' | 'schedule' | 'job class';

const MAX_NAME_BYTES = 128;

/** A name is one segment of a URL's path, and Db2 cannot tell one from the same with a blank after it. */
export function checkName(kind: EntryKind, name: string): string {
  if (/^(?!\.)[\p{L}\p{N}_.:@+-]+$/u.test(name) && Buffer.byteLength(name) <= MAX_NAME_BYTES) return name;
  throw new InvalidInputError(schedulerMessages.badName(kind, name.slice(0, MAX_NAME_BYTES)));
}

export function noSuch(kind: EntryKind, name: string, known: readonly { name: string }[]): NoSuchEntryException {
  const names = known.map((entry) => entry.name);
  return new NoSuchEntryException(schedulerMessages.noSuch(kind, name, didYouMean(name, names)));
}
