// The parameters that a job's own `zbatch.secretParameters` names, for a dispatcher, which does not load the job.
import { basename, extname } from 'node:path';
import type { Properties } from '../job/context.js';
import type { Job } from '../job/model.js';
import { InvalidInputError } from '../messages/errors.js';
import { secretNamesOf } from '../repository/dispatch/secret-names.js';
import type { JobSource } from '../repository/instances.js';
import type { Tables } from '../repository/schema.js';
import { jobSettings, SECRET_PARAMETERS } from './prepare-job.js';

export function secretsDeclaredIn(model: Job, parameters: Properties, systemProperties?: Properties): string[] {
  try {
    return jobSettings({ model }, parameters, systemProperties).list(SECRET_PARAMETERS) ?? [];
  } catch (error) {
    // The executor that takes the job says what is wrong with it.
    if (error instanceof InvalidInputError) return [];
    throw error;
  }
}

export async function declaredSecrets(tables: Tables, source: JobSource, parameters: Properties): Promise<string[]> {
  const { appName, jobXml, jobXmlName, deployed } = source;
  const model = jobXml?.includes(SECRET_PARAMETERS)
    ? (await import('../job/read-job-xml.js')).readJobXml(jobXml, 'text').job
    : undefined;
  const spellings = deployed && jobXmlName !== null ? [jobXmlName, basename(jobXmlName, extname(jobXmlName))] : [];
  const recorded = (await secretNamesOf(tables, appName)).filter(([job]) => spellings.includes(job));
  return [...recorded.flatMap(([, patterns]) => patterns), ...(model ? secretsDeclaredIn(model, parameters) : [])];
}
