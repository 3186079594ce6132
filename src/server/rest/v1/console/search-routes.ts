import { z } from 'zod';
import { listedJob, searchJobs } from '../../../../operator/console/listed-job.js';
import { MAX_FILTER_VALUES } from '../../limits.js';
import { route } from '../../route.js';
import { listQuery, time } from '../requests.js';
import { facetsReply, listedJobsReply } from './replies.js';

const parameter = z
  .string()
  .regex(/^[^=]+=/, 'expected NAME=VALUE')
  .transform((text) => ({ name: text.slice(0, text.indexOf('=')), value: text.slice(text.indexOf('=') + 1) }));

const searchQuery = listQuery.extend({
  q: z.string().trim().max(256).optional().describe('Part of a name, an application or a submitter; or an id.'),
  parameter: z
    .preprocess((given) => [given].flat(), z.array(parameter).max(MAX_FILTER_VALUES))
    .optional()
    .describe('NAME=VALUE, where * stands for any text. One execution must match all that are given.'),
  schedule: z.string().min(1).max(128).optional().describe('Only the jobs that this schedule submitted.'),
  updatedFrom: time.optional(),
  updatedBefore: time.optional(),
});

export const searchRoute = route({
  method: 'GET',
  path: '/jobs',
  summary: 'List the jobs that the caller may read',
  query: searchQuery,
  replies: { 200: { description: 'One page, and how many match in all', json: listedJobsReply } },
  async handle({ service, query }) {
    const { offset, limit, sort, jobName, application, submitter, exitStatus } = query;
    const filter = {
      patterns: { name: jobName, application, submitter, exitStatus },
      text: query.q,
      parameters: query.parameter,
      ignoreCase: query.ignoreCase,
      schedule: query.schedule,
      topInstanceId: query.topInstanceId,
      batchStatuses: query.batchStatus,
      created: { from: query.createdFrom, before: query.createdBefore },
      updated: { from: query.updatedFrom, before: query.updatedBefore },
    };
    const jobs = await searchJobs(service, filter, { offset, limit, order: sort });
    // A search can read every row, and a page with room to spare has counted them already.
    const isLastPage = jobs.length < limit && (jobs.length > 0 || offset === 0);
    const total = isLastPage ? offset + jobs.length : await service.count(filter);
    return { items: jobs.map(listedJob), total, offset, limit };
  },
});

export const facetsRoute = route({
  method: 'GET',
  path: '/job-facets',
  summary: 'The names, applications and submitters of the newest jobs that the caller may read',
  replies: { 200: { description: 'Each in order', json: facetsReply } },
  handle: async ({ service }) => (await service.console()).facets(),
});
