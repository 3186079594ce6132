import type { Properties } from '../../job/context.js';
import { formatDiagnostic, isError } from '../../job/diagnostic.js';
import { operatorMessages } from '../../messages/catalogue/operator.js';
import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { JobSource } from '../../repository/instances.js';
import { allSavedJobs, findSavedJob, type SavedJob } from '../../repository/scheduler/saved-jobs.js';
import type { Tables } from '../../repository/schema.js';
import type { NamedSubmission } from '../batch-service.js';
import { checkName, noSuch } from './names.js';

/** One of a job of the application, job text, and a saved job. xJCL, and a saved job, can name the application. */
export interface JobRequest {
  readonly application?: string;
  readonly job?: string;
  readonly jobXml?: string;
  readonly savedJob?: string;
  /** For xJCL whose application is a variable. */
  readonly parameters?: Properties;
}

/** A server's applications, or the folders of a local command. */
export interface SourceFinder {
  source(application: string, job: { readonly jobXmlName?: string; readonly jobXml?: string }): Promise<JobSource>;
}

/** No file has a slash in its name, so a restart never takes one of the application's for the saved text. */
const nameInHistory = (name: string) => `saved/${name}`;

export async function requireSavedJob(tables: Tables, name: string): Promise<SavedJob> {
  const saved = await findSavedJob(tables, checkName('saved job', name));
  if (!saved) throw noSuch('saved job', name, await allSavedJobs(tables));
  return saved;
}

/** Saved text, to run in the application of `base`. Only an administrator can save, so it counts as deployed. */
export function withSavedText(base: JobSource, { name, jobXml }: SavedJob): JobSource {
  return { ...base, jobXmlName: nameInHistory(name), jobFile: null, jobXml, deployed: true };
}

export async function checkedText(jobXml: string, name: string): Promise<string> {
  const { readJobXml } = await import('../../job/read-job-xml.js');
  const { text, diagnostics } = readJobXml(jobXml, name);
  const faults = diagnostics.filter(isError);
  if (faults.length === 0) return text;
  throw new InvalidInputError(operatorMessages.invalidJob(name, faults.map(formatDiagnostic).join('\n')));
}

/** xJCL names its application, unless it leaves that to a variable with no value here. */
async function applicationInText(jobXml: string | null | undefined, submitted?: Properties) {
  if (!jobXml) return undefined;
  const { readJobXml } = await import('../../job/read-job-xml.js');
  const named = readJobXml(jobXml, 'text', submitted && { submitted, system: {} }).xjcl?.applicationName;
  return named && !named.includes('${') ? named : undefined;
}

/** Undefined if the request is wrong. */
export async function applicationOf(
  tables: Tables,
  { application, jobXml, savedJob, parameters }: JobRequest,
): Promise<string | undefined> {
  if (application !== undefined) return application;
  const saved = savedJob === undefined ? undefined : await findSavedJob(tables, savedJob);
  return saved?.application ?? applicationInText(saved?.jobXml ?? jobXml, parameters);
}

async function findSource(tables: Tables, request: JobRequest, finder: SourceFinder): Promise<JobSource> {
  const { application, job, jobXml, savedJob } = request;
  if ([job, jobXml, savedJob].filter((given) => given !== undefined).length !== 1)
    throw new InvalidInputError(schedulerMessages.oneJob('"job", "jobXml" or "savedJob"'));
  const saved = savedJob === undefined ? undefined : await requireSavedJob(tables, savedJob);
  const appName =
    saved?.application ?? application ?? (await applicationInText(saved?.jobXml ?? jobXml, request.parameters));
  if (appName === undefined) {
    // Text that cannot be read may well name one.
    if (jobXml !== undefined) await checkedText(jobXml, 'text');
    throw new InvalidInputError(schedulerMessages.needsApplication(savedJob ?? 'the job'));
  }
  if (!saved) return finder.source(appName, { jobXmlName: job, jobXml });
  if (application !== undefined && application !== appName)
    throw new InvalidInputError(schedulerMessages.otherApplication(saved.name, appName, application));
  if (saved.job !== null) return finder.source(appName, { jobXmlName: saved.job });
  return withSavedText(await finder.source(appName, {}), saved);
}

/** What `submitNamed` needs to know of the job. */
export function namedBy(
  tables: Tables,
  request: JobRequest,
  finder: SourceFinder,
): Pick<NamedSubmission, 'appName' | 'jobName' | 'findSource'> {
  const { application, job = null, savedJob } = request;
  return {
    appName: application,
    jobName: savedJob === undefined ? job : nameInHistory(savedJob),
    findSource: () => findSource(tables, request, finder),
  };
}
