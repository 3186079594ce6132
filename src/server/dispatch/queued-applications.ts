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
