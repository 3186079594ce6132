import { z } from 'zod';
import { HIGHEST_LIMIT, type JobClassReport } from '../../../../operator/scheduler/job-class-service.js';
import { CLASS_LIMITS, LIMIT_NAMES, type LimitName } from '../../../../repository/scheduler/job-classes.js';
import { route } from '../../route.js';

const limit = z.int().min(1).max(HIGHEST_LIMIT).nullable();

const limits = Object.fromEntries(
  LIMIT_NAMES.map((name) => [name, limit.describe(`The ${CLASS_LIMITS[name]}. Null is no limit.`)]),
) as Record<LimitName, typeof limit>;

const jobClass = z
  .object({ name: z.string(), ...limits, running: z.int(), waiting: z.int() })
  .meta({ id: 'JobClass' }) satisfies z.ZodType<JobClassReport>;

export const jobClassRoutes = [
  route({
    method: 'GET',
    path: '/job-classes',
    summary: 'List the job classes, with their limits and their load',
    replies: { 200: { description: 'Default, and then the others', json: z.object({ items: z.array(jobClass) }) } },
    handle: async ({ service }) => ({ items: await (await service.scheduler()).jobClasses.list() }),
  }),
  route({
    method: 'PUT',
    path: '/job-classes/{name}',
    summary: 'Make a job class, or change its limits. What is left out stays as it is',
    body: z.strictObject(limits).partial(),
    replies: { 200: { description: 'The job class', json: jobClass } },
    handle: async ({ service, params, body }) => (await service.scheduler()).jobClasses.set(params.name, body),
  }),
  route({
    method: 'DELETE',
    path: '/job-classes/{name}',
    summary: 'Remove a job class. Its jobs are then in Default',
    replies: { 204: { description: 'It is removed' } },
    handle: async ({ service, params }) => (await service.scheduler()).jobClasses.remove(params.name),
  }),
];
