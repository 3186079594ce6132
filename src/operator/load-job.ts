// Finds a job's definition and checks it. XML is read here; code is only ever loaded by a servant.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { relative } from 'node:path';
import { checkJob } from '../job/check-job.js';
import { checkRefs, type KnownNames } from '../job/check-refs.js';
import { type Diagnostic, diagnostic, formatDiagnostic, isError } from '../job/diagnostic.js';
import { MAX_JOB_FILE_BYTES } from '../job/jsl/read-jsl.js';
import type { Job } from '../job/model.js';
import { readJobXml } from '../job/read-job-xml.js';
import { subJobOf, topJobOf } from '../job/xjcl/parallel.js';
import { isXjcl, type XjclValues } from '../job/xjcl/read-xjcl.js';
import { readXml } from '../job/xml/read-xml.js';
import { operatorMessages } from '../messages/catalogue/operator.js';
import { parallelMessages } from '../messages/catalogue/parallel.js';
import { InvalidInputError } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';
import { isJobModule, type JobSource } from '../repository/instances.js';
import { jobFiles } from './job-files.js';
import type { ApplicationInfo, JobInCode, Launcher, LoadedJob } from './launcher.js';

/**
 * The file wins over stored text, so that a restart runs a corrected definition.
 * With no `values`, xJCL is only checked, and its model cannot run.
 */
export async function loadJob(
  source: JobSource,
  inspector: Pick<Launcher, 'inspect'>,
  values?: XjclValues,
): Promise<LoadedJob> {
  const { appFolder, jobFile, jobXml, jobXmlName } = source;
  const name = jobFile === null ? (jobXmlName ?? 'text') : shortPath(jobFile);
  if (jobFile !== null && isJobModule(jobFile)) {
    const application = await inspector.inspect(appFolder, jobFile);
    return fromCode(source, name, application, application.moduleJob);
  }
  if (jobFile === null && jobXml === null) {
    const application = await inspector.inspect(appFolder);
    return fromCode(
      source,
      name,
      application,
      Object.hasOwn(application.jobs, name) ? application.jobs[name] : undefined,
    );
  }

  const fromFile = jobFile !== null && (jobXml === null || existsSync(jobFile));
  const { subJob } = source;
  const given = values && valuesFor(source, values);
  const { job, text, diagnostics, xjcl } = readJobXml(fromFile ? readJobFile(jobFile) : (jobXml ?? ''), name, given);
  if (!job) throw invalid(name, diagnostics);
  if (subJob && !xjcl) throw new InvalidInputError(parallelMessages.notXjcl(name));
  const { model = job, faults = [] } = (xjcl && (subJob ? subJobOf(job, xjcl, subJob) : topJobOf(job, xjcl))) ?? {};
  diagnostics.push(...faults);
  if (jobXml !== null && text !== jobXml)
    diagnostics.push(diagnostic(operatorMessages.definitionChanged(name), undefined));
  return {
    ...checked({ ...source, jobXml: text }, name, model, diagnostics, await inspector.inspect(appFolder)),
    xjcl,
  };
}

export function valuesFor({ subJob }: JobSource, values: XjclValues): XjclValues {
  if (!subJob) return values;
  return { ...values, isSubJob: true, subJobStep: subJob.form === 'step' ? subJob.stepName : undefined };
}

export function holdsXjcl({ jobXml }: JobSource): boolean {
  const root = jobXml === null ? undefined : readXml(jobXml, 'text').root;
  return root !== undefined && isXjcl(root);
}

function fromCode(
  source: JobSource,
  name: string,
  application: ApplicationInfo,
  job: JobInCode | undefined,
): LoadedJob {
  if (source.subJob) throw new InvalidInputError(parallelMessages.notXjcl(name));
  if (!job) {
    const suggestion = didYouMean(name, [...jobFiles(source.appFolder).keys(), ...Object.keys(application.jobs)]);
    throw new InvalidInputError(operatorMessages.jobNotFound(name, source.appName, suggestion));
  }
  return checked(source, name, job.model, checkJob(job.model), namesFor(job, application));
}

/** A job in code can name its own artifacts and errors as well as the application's. */
export function namesFor({ names }: JobInCode, application: KnownNames): KnownNames {
  return {
    artifacts: [...application.artifacts, ...names.artifacts],
    errors: [...application.errors, ...names.errors],
  };
}

function checked(
  source: JobSource,
  name: string,
  model: Job,
  found: readonly Diagnostic[],
  names: KnownNames,
): LoadedJob {
  const diagnostics = [...found, ...checkRefs(model, names)];
  if (diagnostics.some(isError)) throw invalid(name, diagnostics);
  return { model, source, warnings: diagnostics };
}

function invalid(name: string, diagnostics: readonly Diagnostic[]): InvalidInputError {
  return new InvalidInputError(operatorMessages.invalidJob(name, diagnostics.map(formatDiagnostic).join('\n')));
}

function readJobFile(file: string): Uint8Array {
  try {
    if (statSync(file).size > MAX_JOB_FILE_BYTES) throw new Error(`it is larger than ${MAX_JOB_FILE_BYTES} bytes.`);
    return readFileSync(file);
  } catch (error) {
    throw new InvalidInputError(operatorMessages.unreadableJob(file, (error as Error).message));
  }
}

function shortPath(file: string): string {
  const fromHere = relative(process.cwd(), file);
  return fromHere.startsWith('..') ? file : fromHere;
}
