import { offeredApplications } from '../../repository/console/offered-applications.js';
import type { Tables } from '../../repository/schema.js';
import type { Applications } from '../rest/dependencies.js';

/** A dispatcher needs no applications: the executor that takes a job finds its code and its folders. */
export function queuedApplications(own: Pick<Applications, 'list'>): Applications {
  return {
    list: () => own.list(),
    source: async (appName, { jobXmlName = null, jobXml = null }) => ({
      appName,
      jobXmlName,
      jobXml,
      deployed: jobXml === null,
      appFolder: '',
      jobFile: null,
      workFolder: '',
    }),
  };
}

/** A dispatcher's own applications, and those that its executors have told of. */
export function withOffered(own: Pick<Applications, 'list'>, tables: Tables): Pick<Applications, 'list'> {
  return {
    async list() {
      const jobsOf = new Map<string, readonly string[]>();
      for (const { name, jobs } of [...(await own.list()), ...(await offeredApplications(tables))])
        jobsOf.set(name, [...new Set([...(jobsOf.get(name) ?? []), ...jobs])].sort());
      return Array.from(jobsOf, ([name, jobs]) => ({ name, jobs })).sort((a, b) => a.name.localeCompare(b.name, 'en'));
    },
  };
}
