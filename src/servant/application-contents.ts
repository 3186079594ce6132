import { KNOWN_ERROR_NAMES } from '../engine/chunk/error-matcher.js';
import type { Application, JobDefinition } from '../job/application.js';
import type { Job } from '../job/model.js';
import type { ApplicationInfo, JobInCode } from '../operator/launcher.js';
import { builtIns } from '../streams/built-ins.js';

/** By the name that starts them. */
export function jobsOf({ jobs = [] }: Application): Readonly<Record<string, JobDefinition>> {
  if (!Array.isArray(jobs)) return jobs as Readonly<Record<string, JobDefinition>>;
  return Object.fromEntries(jobs.map((job: JobDefinition) => [job.model.id, job]));
}

export function describeApplication(application: Application, moduleJob?: JobDefinition): ApplicationInfo {
  const inCode = ({ model, artifacts, errors }: JobDefinition): JobInCode => ({
    model,
    names: { artifacts: Object.keys(artifacts), errors: Object.keys(errors) },
  });
  return {
    artifacts: Object.keys({ ...builtIns, ...application.artifacts }),
    errors: [...KNOWN_ERROR_NAMES, ...Object.keys(application.errors ?? {})],
    jobs: Object.fromEntries(Object.entries(jobsOf(application)).map(([name, job]) => [name, inCode(job)])),
    subscribers: Object.fromEntries(
      Object.entries(application.subscribers ?? {}).map(([name, { handle: _, ...terms }]) => [name, terms]),
    ),
    moduleJob: moduleJob && inCode(moduleJob),
  };
}

/** All that a job's refs can name. Its own inline artifacts win over the application's, and those over built-ins. */
export function linkJob(model: Job, application: Application, own?: JobDefinition): JobDefinition {
  return {
    model,
    artifacts: { ...builtIns, ...application.artifacts, ...own?.artifacts },
    errors: { ...application.errors, ...own?.errors },
  };
}
