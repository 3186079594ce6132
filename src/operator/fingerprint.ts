// Tells whether a restart runs what the failed execution ran.

import { createHash } from 'node:crypto';
import { existsSync, opendirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ExecutionRecord, Fingerprint } from '../repository/executions.js';
import { isJobModule, type JobSource } from '../repository/instances.js';
import { sha256 } from './digest.js';
import { INDEX_FILES } from './job-files.js';
import type { LoadedJob } from './launcher.js';

const CODE_FILE = /\.([cm]?[jt]s|cpy|copybook|cbl|cob|sql)$|^package(-lock)?\.json$/i;
const TEST_FILE = /\.(test|spec)\.[^.]+$/;
const NOT_CODE = /^(\.|node_modules$)/;
/** An application's folder can also be where its data lies, and a job's start must not wait for a walk of that. */
const MAX_ENTRIES = 2000;
const APPLICATION_SIGNS = ['package.json', 'jobs', 'META-INF', 'WEB-INF', ...INDEX_FILES];

/** Null where one of the two sides is not known. */
export interface Changes {
  readonly definition: boolean | null;
  readonly code: boolean | null;
}

export function fingerprintOf({ model, source }: LoadedJob): Fingerprint {
  const placeless = () => JSON.stringify(model, (name, value) => (name === 'location' ? undefined : value));
  return { definition: sha256(source.jobXml ?? placeless()), code: codeHashOf(source) };
}

export function changesBetween(before: Fingerprint | undefined, now: Fingerprint): Changes {
  const differs = (part: keyof Fingerprint) => (before?.[part] && now[part] ? before[part] !== now[part] : null);
  return { definition: differs('definition'), code: differs('code') };
}

/** Of executions that are given newest first. */
export const lastStarted = (executions: readonly ExecutionRecord[]): ExecutionRecord | undefined =>
  executions.find(({ fingerprint }) => fingerprint.definition !== null);

function codeHashOf({ appFolder, jobFile }: JobSource): string | null {
  try {
    const isApplication = APPLICATION_SIGNS.some((name) => existsSync(join(appFolder, name)));
    const names = isApplication ? codeFilesIn(appFolder) : [];
    if (!names) return null;
    const hash = createHash('sha256');
    for (const name of names.sort()) hash.update(`\0${name}\0`).update(readFileSync(join(appFolder, name)));
    if (jobFile !== null && isJobModule(jobFile)) hash.update(readFileSync(jobFile));
    return hash.digest('hex');
  } catch {
    // What cannot be read is unknown, and no reason not to run.
    return null;
  }
}

function codeFilesIn(root: string): string[] | undefined {
  const [folders, files]: [string[], string[]] = [[''], []];
  let entries = 0;
  for (const folder of folders) {
    const listing = opendirSync(join(root, folder));
    try {
      for (let entry = listing.readSync(); entry; entry = listing.readSync()) {
        if (++entries > MAX_ENTRIES) return undefined;
        const { name } = entry;
        if (entry.isDirectory() && !NOT_CODE.test(name)) folders.push(join(folder, name));
        else if (entry.isFile() && CODE_FILE.test(name) && !TEST_FILE.test(name)) files.push(join(folder, name));
      }
    } finally {
      listing.closeSync();
    }
  }
  return files;
}
