import type { JobSource } from '../../repository/instances.js';
import type { Tables } from '../../repository/schema.js';
import { namedJob } from '../job-files.js';
import { applicationOf, requireSavedJob, type SourceFinder, withSavedText } from '../scheduler/job-request.js';

/** In the 6.1 form. It runs in the application that it was saved for, or that it names, or else in its top job's. */
export async function savedSubJob(
  tables: Tables,
  name: string,
  top: JobSource,
  finder: SourceFinder | undefined,
): Promise<JobSource> {
  const saved = await requireSavedJob(tables, name);
  const application = (await applicationOf(tables, { savedJob: name })) ?? top.appName;
  const jobXmlName = saved.job ?? undefined;
  const base = finder
    ? await finder.source(application, { jobXmlName })
    : { ...namedJob(jobXmlName ?? '', top.appFolder), appName: top.appName, workFolder: top.workFolder };
  return saved.job === null ? withSavedText(base, saved) : base;
}
