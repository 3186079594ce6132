import { resolve } from 'node:path';
import type { JobOperator } from '../operator/job-operator.js';
import { makeHome } from './home.js';
import type { LocalOptions } from './local-runtime.js';

export interface JobOperatorOptions extends LocalOptions {
  /** The application's folder. The default is the current one. */
  readonly application?: string;
  /** More folders in which to look for job files. */
  readonly jobFolders?: readonly string[];
}

/** Makes this process a controller. Its jobs run in servant processes. */
export async function createJobOperator(options: JobOperatorOptions = {}): Promise<JobOperator> {
  // Every application imports 'zbatch', and most never come here.
  const [{ openLocalRuntime }, { JobOperator }, { namedJob }] = await Promise.all([
    import('./local-runtime.js'),
    import('../operator/job-operator.js'),
    import('../operator/job-files.js'),
  ]);
  const appFolder = resolve(options.application ?? '.');
  const jobFolders = options.jobFolders?.map((folder) => resolve(folder));
  makeHome(options);
  const { service, close } = await openLocalRuntime(options);
  return new JobOperator({
    service,
    close,

    sourceOf: (name) => namedJob(name, appFolder, jobFolders),
  });
}
