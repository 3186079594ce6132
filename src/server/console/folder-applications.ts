import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { jobConsoleMessages } from '../../messages/catalogue/job-console.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { namedJob } from '../../operator/job-files.js';
import { checkJobs } from '../applications/check-jobs.js';
import type { Controller } from '../controller.js';
import type { Applications } from '../rest/dependencies.js';

/** By name. Throws for a path that is no folder. */
export function applicationFolders(paths: readonly string[]): ReadonlyMap<string, string> {
  const folders = new Map<string, string>();
  for (const folder of new Set(paths.map((path) => resolve(path)))) {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      throw new InvalidInputError(jobConsoleMessages.noApplicationFolder(folder));
    const namesake = folders.get(basename(folder));
    if (namesake) throw new InvalidInputError(jobConsoleMessages.sameApplicationName(namesake, folder));
    folders.set(basename(folder), folder);
  }
  return folders;
}

/** Applications that run where they lie, as under `zbatch run`, and may be edited between two jobs. */
export function folderApplications(folders: ReadonlyMap<string, string>, controller: Controller): Applications {
  return {
    list: () =>
      Promise.all(
        Array.from(folders, async ([name, folder]) => {
          controller.forget(folder);
          // A broken job is listed too, so that choosing it tells what is wrong.
          const { sound, broken } = await checkJobs(folder, folder, controller);
          return { name, jobs: [...sound, ...broken.keys()].sort() };
        }),
      ),
    async source(application, { jobXmlName, jobXml }) {
      const folder = folders.get(application);
      if (folder === undefined) {
        const suggestion = didYouMean(application, folders.keys());
        throw new InvalidInputError(jobConsoleMessages.applicationNotGiven(application, suggestion));
      }
      controller.forget(folder);
      const named = namedJob(jobXmlName ?? '', folder);
      if (jobXml === undefined) return named;
      return { ...named, jobXmlName: jobXmlName ?? null, jobFile: null, jobXml, deployed: false };
    },
  };
}
