import { secretsDeclaredIn } from '../../operator/declared-secrets.js';
import { namedJob } from '../../operator/job-files.js';
import { loadJob } from '../../operator/load-job.js';
import { recordSecretNames } from '../../repository/dispatch/secret-names.js';
import type { Tables } from '../../repository/schema.js';
import type { DeployedApplications } from '../applications/deployed-applications.js';
import type { Version } from '../applications/version.js';
import type { Controller } from '../controller.js';

/** Gives a duty that tells dispatchers the names of the secret parameters of each version that is new here. */
export function secretNameSharer(
  tables: Tables,
  controller: Controller,
  applications: Pick<DeployedApplications, 'currentVersions'>,
): () => Promise<void> {
  const shared = new Map<string, Version>();
  return async () => {
    for (const [appName, version] of applications.currentVersions()) {
      if (shared.get(appName) === version) continue;
      const names: [string, string[]][] = [];
      for (const job of version.jobs) {
        const { model, source } = await loadJob({ ...namedJob(job, version.folder), appName }, controller);
        const patterns = secretsDeclaredIn(model, {}, controller.surroundings(source).systemProperties);
        if (patterns.length > 0) names.push([job, patterns]);
      }
      await recordSecretNames(tables, appName, names);
      shared.set(appName, version);
    }
  };
}
