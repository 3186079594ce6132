import { describeLoaded } from '../../operator/console/describe-job.js';
import { secretsDeclaredIn } from '../../operator/declared-secrets.js';
import { namedJob } from '../../operator/job-files.js';
import type { LoadedJob } from '../../operator/launcher.js';
import { loadJob } from '../../operator/load-job.js';
import { type OfferedJobs, offerApplications } from '../../repository/console/offered-applications.js';
import { recordSecretNames } from '../../repository/dispatch/secret-names.js';
import type { Tables } from '../../repository/schema.js';
import type { DeployedApplications } from '../applications/deployed-applications.js';
import type { Version } from '../applications/version.js';
import type { Controller } from '../controller.js';

interface Executor {
  readonly serverId: string;
  readonly controller: Controller;
  readonly applications: Pick<DeployedApplications, 'currentVersions'>;
}

/** Gives a duty that tells dispatchers of each version that is new here: its jobs, and their secret parameters. */
export function applicationSharer(tables: Tables, { serverId, controller, applications }: Executor) {
  const shared = new Map<string, Version>();
  const offers = new Map<string, OfferedJobs>();
  let isOffered = false;

  async function share(appName: string, version: Version): Promise<void> {
    const jobs: [string, LoadedJob][] = [];
    for (const job of version.jobs)
      jobs.push([job, await loadJob({ ...namedJob(job, version.folder), appName }, controller)]);
    const secrets = jobs.flatMap(([job, { model, source }]) => {
      const patterns = secretsDeclaredIn(model, {}, controller.surroundings(source).systemProperties);
      return patterns.length > 0 ? [[job, patterns] as const] : [];
    });
    await recordSecretNames(tables, appName, secrets);
    offers.set(
      appName,
      jobs.map(([job, loaded]) => [job, describeLoaded(loaded, controller)]),
    );
    shared.set(appName, version);
    isOffered = false;
  }

  return async (): Promise<void> => {
    const current = new Map(applications.currentVersions());
    for (const [appName, version] of current) if (shared.get(appName) !== version) await share(appName, version);
    for (const appName of [...shared.keys()].filter((name) => !current.has(name))) {
      shared.delete(appName);
      offers.delete(appName);
      isOffered = false;
    }
    if (!isOffered) await offerApplications(tables, serverId, offers);
    isOffered = true;
  };
}
