// WSGrid's control and job properties.
import { statSync } from 'node:fs';
import type { Properties } from '../../job/context.js';
import { type Pair, propertyPairs, textLines } from '../../job/java-properties.js';
import { wsgridMessages } from '../../messages/catalogue/wsgrid.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { decodePassword } from '../../server/config/encoded-password.js';
import { type Output, warn } from '../compute-grid/output.js';
import { readGivenFile } from '../remote/access.js';

const MAX_FILE_BYTES = 4 * 2 ** 20;

const words = (text: string) => text.trim().split(/\s+/);

/** These say that a step is described. */
export const STEP_NAMES = words(`
  ci-class-name step-class-name batch-bean-jndi-name executable arg-line checkpoint-algorithm`);
export const STEP_PREFIXES = words(
  'prop. bds. bds-prop. checkpoint-algorithm-prop. checkpoint-algorithm.prop. env-var.',
);

export const QUEUE_NAMES = words(`
  scheduler-input-queue scheduler-output-queue queue-manager-name queue-manager-host queue-manager-port
  queue-manager-channel queue-manager-userid queue-manager-password queue-manager-cipher queue-manager-peer-name
  queue-manager-key-repository`);

const PASSWORD_NAMES = ['submitter-password', 'queue-manager-password'];

const NAMES = [
  ...words(`
    scheduler-host scheduler-port submitter-userid submitter-password token-file ca-file
    timeout reconnect-timeout cancel-after-silence debug restart-file
    job-name job-class application-name controller-jndi-name
    repository-job deployed-job restart-job attach-job request-id job-digest`),
  ...QUEUE_NAMES,
  ...STEP_NAMES,
];
const PREFIXES = ['substitution-prop.', ...STEP_PREFIXES];

/** A file may be a pipe, and so can be read only once. */
export function readInput(file: string): Buffer {
  if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > MAX_FILE_BYTES)
    throw new InvalidInputError(wsgridMessages.tooLarge(file, MAX_FILE_BYTES));
  return readGivenFile(file);
}

export const pairsIn = (bytes: Buffer): Pair[] => propertyPairs(textLines(bytes));

/** A name that is not known is refused, since a misspelt one could let a job run with the wrong values. */
export function propertiesIn(bytes: Buffer, file: string, output: Output): Properties {
  const found = new Map<string, string>();
  for (const [name, value] of pairsIn(bytes)) {
    if (!NAMES.includes(name) && !PREFIXES.some((prefix) => name.startsWith(prefix) && name !== prefix)) {
      const rest = name.slice(name.indexOf('.') + 1);
      const hint = didYouMean(name, [...NAMES, ...PREFIXES.map((prefix) => prefix + rest)]);
      throw new InvalidInputError(wsgridMessages.unknownProperty(file, name.slice(0, 80), hint));
    }
    if ((found.get(name) ?? value) !== value) throw new InvalidInputError(wsgridMessages.repeatedProperty(file, name));
    if (name !== 'arg-line' && /^(["']).*\1$/.test(value)) warn(output, wsgridMessages.quotesKept(name, file));
    found.set(name, value);
  }
  for (const name of PASSWORD_NAMES.filter((known) => found.has(known))) {
    const { encoding = '', password } = decodePassword(found.get(name) ?? '');
    if (password === undefined) throw new InvalidInputError(wsgridMessages.badPassword(file, name, encoding));
    found.set(name, password);
  }
  // A template leaves empty what it does not use, but an empty value for the job is a value.
  return Object.fromEntries([...found].filter(([name, value]) => value !== '' || !NAMES.includes(name)));
}

/** Those under a prefix, without it. */
export function under(properties: Properties, prefix: string): Properties {
  return Object.fromEntries(
    Object.entries(properties).flatMap(([name, value]) =>
      name.startsWith(prefix) ? [[name.slice(prefix.length), value]] : [],
    ),
  );
}
