import { z } from 'zod';
import type { SavedJobReport, SavedJobSummary } from '../../../../operator/scheduler/saved-job-service.js';
import { route } from '../../route.js';
import { jobFields } from '../requests.js';

const summary = z.object({
  name: z.string(),
  application: z.string().nullable().describe('Null if whoever submits it chooses.'),
  job: z.string().nullable().describe('The job of the application that it stands for. Null if it is text.'),
  savedBy: z.string(),
  savedTime: z.iso.datetime(),
}) satisfies z.ZodType<SavedJobSummary>;

const savedJob = summary
  .extend({ jobXml: z.string().nullable() })
  .meta({ id: 'SavedJob' }) satisfies z.ZodType<SavedJobReport>;

const { application, job, jobXml } = jobFields;

export const savedJobRoutes = [
  route({
    method: 'GET',
    path: '/saved-jobs',
    summary: 'List the saved job definitions',
    replies: { 200: { description: 'All of them, by name', json: z.object({ items: z.array(summary) }) } },
    handle: async ({ service }) => ({ items: await (await service.scheduler()).savedJobs.list() }),
  }),
  route({
    method: 'GET',
    path: '/saved-jobs/{name}',
    summary: 'A saved job, with its text',
    replies: { 200: { description: 'The saved job', json: savedJob } },
    handle: async ({ service, params }) => (await service.scheduler()).savedJobs.find(params.name),
  }),
  route({
    method: 'PUT',
    path: '/saved-jobs/{name}',
    summary: 'Save a job definition, which then counts as deployed',
    body: z.strictObject({
      application,
      job,
      jobXml,
      replace: z.boolean().default(false).describe('Without it, a name that is taken gives status 409.'),
    }),
    replies: { 200: { description: 'The saved job', json: savedJob } },
    handle: async ({ service, params, body }) => (await service.scheduler()).savedJobs.save(params.name, body),
  }),
  route({
    method: 'DELETE',
    path: '/saved-jobs/{name}',
    summary: 'Remove a saved job. Jobs that were submitted from it keep its text',
    replies: { 204: { description: 'It is removed' } },
    handle: async ({ service, params }) => (await service.scheduler()).savedJobs.remove(params.name),
  }),
];
