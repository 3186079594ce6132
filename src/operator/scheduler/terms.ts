// Reads the job-level properties that the scheduler obeys.

import { resolve } from 'node:path';
import { declaredFields } from '../../engine/sensitive/declared-fields.js';
import type { Properties } from '../../job/context.js';
import { allElements, type Job } from '../../job/model.js';
import type { Settings } from '../../job/settings.js';
import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import { InvalidInputError } from '../../messages/errors.js';
import { nearName } from '../../messages/near-name.js';
import { parseSelector } from '../../messaging/selector/index.js';
import type { Capabilities } from '../../repository/dispatch/executors.js';
import { DEFAULT_CLASS } from '../../repository/scheduler/job-classes.js';
import type { JobTerms, WorkIdentity } from '../../repository/scheduler/job-terms.js';
import { ALERT_TERMS, alertTermsOf } from '../alerts/alert-terms.js';
import { sha256 } from '../digest.js';
import type { LoadedJob } from '../launcher.js';
import { redactor } from '../secrets.js';
import { deadlineTermOf } from '../workload/deadline.js';

const IDENTIFYING = 'zbatch.identifyingParameters';
const TERMS = [
  'sensitiveFields',
  'jobClass',
  'accounting',
  'requires',
  'exclusiveResources',
  'identifyingParameters',
  'deadline',
  ...ALERT_TERMS,
];
const MAX_CLASS_BYTES = 128;
const MAX_ACCOUNTING_LENGTH = 64;

export function satisfies(capabilities: Capabilities, requires: string | undefined): boolean {
  return requires === undefined || parseSelector(requires)({ properties: capabilities });
}

/** The order in which a job lists its names does not matter. */
export function identityDigest(appName: string, jobName: string, values: readonly (readonly [string, string])[]) {
  return sha256([appName, jobName, values.toSorted(([a], [b]) => (a < b ? -1 : 1))]);
}

/** `parameters` has the secrets' values, which the terms never hold: `status` shows them. */
export function termsOf(job: LoadedJob, settings: Settings, parameters: Properties, secrets: Properties): JobTerms {
  refuseStrayTerms(job.model);
  // Only to refuse a bad list now, rather than in the servant.
  declaredFields(settings);
  const redact = redactor(Object.values(secrets));
  const text = (name: string) => settings.optional(name)?.trim() || undefined;
  const jobClass = text('zbatch.jobClass') ?? DEFAULT_CLASS;
  if (Buffer.byteLength(jobClass) > MAX_CLASS_BYTES)
    throw settings.invalid('zbatch.jobClass', `a name of at most ${MAX_CLASS_BYTES} bytes`);
  const accounting = redact(text('zbatch.accounting') ?? '');
  if (accounting.length > MAX_ACCOUNTING_LENGTH)
    throw settings.invalid('zbatch.accounting', `at most ${MAX_ACCOUNTING_LENGTH} characters`);
  const requires = text('zbatch.requires');
  parseSelector(requires);
  const resources = [...new Set(settings.list('zbatch.exclusiveResources')?.map(redact))];
  const identity = identityOf(job, settings, parameters);
  return {
    jobClass,
    accounting,
    requires,
    resources,
    identity,
    deadline: deadlineTermOf(settings),
    ...alertTermsOf(job, settings),
  };
}

/** A term that is misspelt, or is set on a step, would protect nothing, and nobody would know. */
function refuseStrayTerms(job: Job): void {
  for (const owner of [job, ...allElements(job.elements)]) {
    for (const { name } of 'properties' in owner ? owner.properties : []) {
      // A step may have a lock budget of its own.
      if (name === 'zbatch.lockBudget') continue;
      const meant = name.startsWith('zbatch.') && nearName(name.slice('zbatch.'.length), [...TERMS, 'lockBudget']);
      if (meant && (owner !== job || name !== `zbatch.${meant}`))
        throw new InvalidInputError(schedulerMessages.strayTerm(name, owner.id, `zbatch.${meant}`));
    }
  }
}

function identityOf({ model, source }: LoadedJob, settings: Settings, given: Properties): WorkIdentity | undefined {
  const names = settings.list(IDENTIFYING) ?? [];
  if (names.length === 0) return undefined;
  const parts = names.toSorted().map((listed) => {
    const hashed = /^hash\(\s*([^()]*?)\s*\)$/.exec(listed)?.[1];
    const name = hashed ?? listed;
    if (/[()]/.test(name)) throw settings.invalid(IDENTIFYING, 'names and hash(NAME), with commas between');
    const parameter = Object.hasOwn(given, name) ? given[name]?.trim() : undefined;
    // A job property has the default, or the folder, that the job puts around the parameter.
    const value = settings.optional(name)?.trim() || parameter;
    if (!value) throw new InvalidInputError(schedulerMessages.needsIdentity(model.id, name));
    if (hashed && /^\/\/['A-Za-z]/.test(value)) throw new InvalidInputError(schedulerMessages.notHashable(value));
    return { name, value, isFile: hashed !== undefined, isParameter: value === parameter };
  });
  // An xJCL job can take its name from a variable, and the next submission may give it another.
  const hasFixedName = !/<job\s[^<>]*\$\{/.test(source.jobXml ?? '');
  const values = parts.filter(({ isFile }) => !isFile).map(({ name, value }) => [name, value] as const);
  return {
    names,
    jobName: model.id,
    digest: identityDigest(source.appName, model.id, values),
    files: parts.filter(({ isFile }) => isFile).map(({ value }) => resolve(source.workFolder, value)),
    isOfParameters: hasFixedName && parts.every(({ isFile, isParameter }) => isParameter && !isFile),
  };
}
