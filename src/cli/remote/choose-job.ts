import { statSync } from 'node:fs';
import { basename, extname, resolve } from 'node:path';
import { remoteMessages } from '../../messages/catalogue/clients.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { jobInFile } from '../../operator/job-files.js';
import { decodeJobXml } from '../../server/batch-manager/submit.js';
import type { ApplicationSummary } from '../../server/rest/dependencies.js';
import { readGivenFile } from './access.js';
import type { ServerApi } from './server-api.js';

export const isJobFile = (job: string): boolean =>
  job.includes('/') || statSync(job, { throwIfNoEntry: false })?.isDirectory() === false;

/** A file goes as text. Anything else is the name of a deployed job. */
export async function chooseJob(api: ServerApi, job: string, application: string | undefined) {
  if (isJobFile(job)) return textRequest(job, application, api);
  return { job, application: application ?? (await applicationWith(api, job)) };
}

export async function readJobText(file: string, onDoubt: (text: string) => void): Promise<string> {
  if (/^\.[cm]?[jt]s$/.test(extname(file))) throw new InvalidInputError(remoteMessages.codeNotSent(file));
  return decodeJobXml(readGivenFile(file), file, onDoubt);
}

export async function textRequest(job: string, application: string | undefined, api?: ServerApi) {
  const jobXml = await readJobText(job, console.error);
  return { jobXml, application: application ?? (await applicationFor(api, job, jobXml)) };
}

/** The one that xJCL names, if the server has it. Otherwise the one that the file lies in. */
async function applicationFor(api: ServerApi | undefined, file: string, jobXml: string): Promise<string> {
  const named = (await import('../../job/read-job-xml.js')).readJobXml(jobXml, file).xjcl?.applicationName;
  const { items } = named && api ? await api.json<{ items: ApplicationSummary[] }>('applications') : { items: [] };
  return items.find(({ name }) => name === named)?.name ?? jobInFile(resolve(file)).appName;
}

async function applicationWith(api: ServerApi, job: string): Promise<string> {
  const { items } = await api.json<{ items: ApplicationSummary[] }>('applications');
  const owners = items.filter(({ jobs }) => jobs.includes(job) || jobs.includes(basename(job, '.xml')));
  const names = owners.map(({ name }) => name);
  if (names.length > 1) throw new InvalidInputError(remoteMessages.whichApplication(job, names));
  if (names[0] !== undefined) return names[0];
  const known = items.flatMap(({ jobs }) => jobs);
  throw new InvalidInputError(remoteMessages.noSuchJob(job, didYouMean(job, known)));
}
