import type { Properties } from '../job/context.js';
import { Settings } from '../job/settings.js';
import { Scope } from '../job/substitution.js';
import { operatorMessages } from '../messages/catalogue/operator.js';
import { InvalidInputError } from '../messages/errors.js';
import type { JobDefinitionRecord, JobSource } from '../repository/instances.js';
import type { JobTerms } from '../repository/scheduler/job-terms.js';
import type { Launcher, LoadedJob } from './launcher.js';
import { termsOf } from './scheduler/terms.js';
import { separateSecrets } from './secrets.js';

export const SECRET_PARAMETERS = 'zbatch.secretParameters';

export interface PreparedJob {
  readonly job: LoadedJob;
  readonly definition: JobDefinitionRecord;
  readonly terms: JobTerms;
  readonly parameters: Properties;
  readonly secrets: Properties;
}

export interface JobToPrepare {
  readonly source: JobSource;
  /** The instance's, or empty while it has none. */
  readonly jobName: string;
  readonly parameters: Properties;
  readonly secretNames: readonly string[];
}

/** The job's own properties, as far as they can be known outside its servant. */
export function jobSettings(
  { model }: Pick<LoadedJob, 'model'>,
  jobParameters: Properties,
  systemProperties: Properties = {},
): Settings {
  const { scope, properties } = new Scope({ jobParameters, systemProperties }).enter(model.properties);
  return new Settings(`job ${model.id}`, { ...properties, restartable: scope.attribute(model.restartable) });
}

/** Loads and checks a job where its application is: at a submission, or when an executor takes it from a queue. */
export async function prepareJob(
  { source, jobName, parameters, secretNames }: JobToPrepare,
  launcher: Launcher,
): Promise<PreparedJob> {
  // Commands that only look at jobs never pay for the XML reader.
  const { loadJob } = await import('./load-job.js');
  const job = await loadJob(source, launcher, {
    submitted: parameters,
    system: launcher.surroundings?.(source).systemProperties ?? {},
  });
  if (jobName !== '' && job.model.id !== jobName) {
    throw new InvalidInputError(operatorMessages.otherJob(source.jobFile ?? source.appName, job.model.id, jobName));
  }
  const settings = jobSettings(job, parameters, launcher.surroundings?.(job.source).systemProperties);
  const definition = {
    jobName: job.model.id,
    source: job.source,
    restartable: settings.boolean('restartable') ?? true,
    // Only its top job restarts a sub-job.
    autoRestartLimit: source.subJob ? 0 : (settings.integer('zbatch.autoRestart') ?? launcher.autoRestartLimit),
  };
  const patterns = [...secretNames, ...(settings.list(SECRET_PARAMETERS) ?? []), ...launcher.secretParameters];
  const masked = separateSecrets(parameters, patterns);
  return { job, definition, terms: termsOf(job, settings, parameters, masked.secrets), ...masked };
}
