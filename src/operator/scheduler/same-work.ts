// Keeps two instances of a job from doing the same work.

import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { errorMessage } from '../../engine/failure.js';
import type { Logger, Properties } from '../../job/context.js';
import type { Step } from '../../job/model.js';
import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import { InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { transact } from '../../repository/dialect/transact.js';
import type { ExecutionIds } from '../../repository/executions.js';
import type { JobSource } from '../../repository/instances.js';
import { findTerms, type JobTerms, latestTerms, type WorkIdentity } from '../../repository/scheduler/job-terms.js';
import { claimsOf, claimWork, type EarlierWork } from '../../repository/scheduler/work-identities.js';
import type { Tables } from '../../repository/schema.js';
import { sha256 } from '../digest.js';
import { DuplicateWorkException } from '../errors.js';
import type { Surroundings } from '../launcher.js';
import { identityDigest } from './terms.js';

export interface IdentifiedWork {
  readonly terms: JobTerms;
  /** In a transaction. Throws if another instance has the work. */
  claim(tx: Tables, instanceId: number): Promise<void>;
}

const workHash = (digest: string, contents: readonly string[] = []) => sha256([digest, ...contents]);

const duplicate = ({ jobName, names }: WorkIdentity, first: EarlierWork) =>
  new DuplicateWorkException(schedulerMessages.duplicate(jobName, names, first.instanceId, first.time.toISOString()));

async function claim(tx: Tables, instanceId: number, identity: WorkIdentity, hash: string): Promise<void> {
  const first = await claimWork(tx, instanceId, hash);
  if (first) throw duplicate(identity, first);
}

async function reading<Result>(file: string, read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    throw new InvalidInputError(schedulerMessages.cannotHash(file, errorMessage(error)));
  }
}

/** Undefined while a file has not arrived, or all are empty: then there is no work yet that could be done twice. */
async function stampOf(files: readonly string[]): Promise<string | undefined> {
  const stamps: string[] = [];
  let bytes = 0;
  for (const file of files) {
    const found = await reading(file, () =>
      stat(file).catch((error) => (error.code === 'ENOENT' ? undefined : Promise.reject(error))),
    );
    if (!found) return undefined;
    if (!found.isFile()) throw new InvalidInputError(schedulerMessages.notHashable(file));
    stamps.push(`${found.size} ${found.mtimeMs} ${found.ctimeMs}`);
    bytes += found.size;
  }
  return bytes === 0 ? undefined : stamps.join();
}

async function hashWith({ digest, files }: WorkIdentity): Promise<string> {
  const contents: string[] = [];
  for (const file of files) {
    const hash = createHash('sha256');
    await reading(file, async () => {
      for await (const block of createReadStream(file, { highWaterMark: 2 ** 20 })) hash.update(block);
    });
    contents.push(hash.digest('hex'));
  }
  return workHash(digest, contents);
}

/** Reads the inputs that identify the work, if they are there. */
export async function identifyWork(terms: JobTerms, here: Surroundings | undefined): Promise<IdentifiedWork> {
  const { identity } = terms;
  for (const file of identity?.files ?? []) here?.checkDataPath?.(file);
  const stamp = await stampOf(identity?.files ?? []);
  if (!identity || (identity.files.length > 0 && stamp === undefined)) return { terms, claim: async () => {} };
  const hash = await hashWith(identity);
  return {
    terms: { ...terms, identity: { ...identity, stamp } },
    claim: (tx, instanceId) => claim(tx, instanceId, identity, hash),
  };
}

/** A dispatcher has no definitions, and goes by the job's last execution. The executor has the last word. */
export async function refuseKnownWork(tables: Tables, source: JobSource, parameters: Properties): Promise<void> {
  const identity = (await latestTerms(tables, source))?.identity;
  if (!identity?.isOfParameters) return;
  const values = identity.names.map((name) => [name, String(parameters[name] ?? '').trim()] as const);
  const [first] = await claimsOf(tables, workHash(identityDigest(source.appName, identity.jobName, values)));
  if (first) throw duplicate(identity, first);
}

/** An input can arrive or change after the submission, so it is looked at before each step until one reads records. */
export function inputGuard(tables: Tables, ids: ExecutionIds, log: Logger): (step: Step) => Promise<void> {
  let terms: Promise<JobTerms | undefined> | undefined;
  let hashed: string | undefined;
  let isSettled = false;
  return async (step) => {
    terms ??= findTerms(tables, ids.executionId);
    const identity = (await terms)?.identity;
    if (isSettled || !identity?.files.length) return;
    const readsRecords = step.chunk !== undefined || Boolean(step.grid?.streams.length);
    const stamp = await stampOf(identity.files);
    if (stamp === undefined) {
      if (readsRecords) log.warn(formatMessage(schedulerMessages.notIdentified(step.id, identity.files)));
      return;
    }
    if (stamp !== (hashed ?? identity.stamp)) {
      const hash = await hashWith(identity);
      await transact(tables, (tx) => claim(tx, ids.instanceId, identity, hash), { isIdempotent: true });
    }
    hashed = stamp;
    isSettled = readsRecords;
  };
}
