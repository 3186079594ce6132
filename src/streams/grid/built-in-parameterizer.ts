import type { Parameterizer } from '../../job/grid/parallel.js';
import { MAX_SUB_JOBS, PARALLEL_PROPERTIES } from '../../job/grid/parallel-names.js';
import { Settings } from '../../job/settings.js';

const { jobs, ofOneSubJob } = PARALLEL_PROPERTIES;

/** `prop.NAME.K` is a value for sub-job K alone. The manager gives the plain properties to all. */
export const builtInParameterizer = (): Parameterizer => ({
  parameterize(_jobName, _txId, properties) {
    const settings = new Settings('the Parameterizer', properties);
    const subJobCount = settings.integer(jobs, 1);
    if (subJobCount === undefined || subJobCount > MAX_SUB_JOBS)
      throw settings.invalid(jobs, `a number from 1 to ${MAX_SUB_JOBS}`);
    const lists = Array.from({ length: subJobCount }, (): [string, string][] => []);
    for (const [property, value] of Object.entries(properties)) {
      if (!property.startsWith(ofOneSubJob)) continue;
      const [, name = '', number] = /^(.+)\.(\d+)$/s.exec(property.slice(ofOneSubJob.length)) ?? [];
      const list = lists[Number(number) - 1];
      // A share of the work that no sub-job got would be lost in silence.
      if (!list) throw settings.invalid(property, `left out, or its name end in a number from 1 to ${subJobCount}`);
      list.push([name, value]);
    }
    return { subJobCount, subJobProperties: lists.map((list) => Object.fromEntries(list)) };
  },
});
