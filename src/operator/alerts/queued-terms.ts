// No executor may have read a queued job's definition yet, and that is just when it is late.
import { dueTermOf } from '../../job/due-time.js';
import { InvalidInputError } from '../../messages/errors.js';
import { findExecution, findSecrets } from '../../repository/executions.js';
import type { InstanceRecord } from '../../repository/instances.js';
import { DUE_TERMS, type DueTerms, latestTerms } from '../../repository/scheduler/job-terms.js';
import type { Tables } from '../../repository/schema.js';
import { jobSettings } from '../prepare-job.js';

/** From the job's text where the repository has it, or else from what the job's last execution had for certain. */
export async function foreseeTerms(tables: Tables, { source }: InstanceRecord, executionId: number): Promise<DueTerms> {
  const { jobXml } = source;
  if (source.subJob) return {};
  if (jobXml === null) {
    const last = await latestTerms(tables, source);
    return Object.fromEntries(last?.fixed?.map((term) => [term, last[term]]) ?? []);
  }
  if (!DUE_TERMS.some((term) => jobXml.includes(`zbatch.${term}`))) return {};
  const shown = (await findExecution(tables, executionId))?.jobParameters;
  const submitted = { ...shown, ...(await findSecrets(tables, executionId)) };
  const { readJobXml } = await import('../../job/read-job-xml.js');
  try {
    const model = readJobXml(jobXml, 'text', { submitted, system: {} }).job;
    const settings = model && jobSettings({ model }, submitted);
    return Object.fromEntries(DUE_TERMS.map((term) => [term, settings && dueTermOf(settings, `zbatch.${term}`)]));
  } catch (error) {
    // The executor that takes the job says what is wrong with it.
    if (error instanceof InvalidInputError) return {};
    throw error;
  }
}
