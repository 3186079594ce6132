import { z } from 'zod';
import type { PacingReport } from '../../../../operator/workload/pacing-service.js';
import { MAX_RULES } from '../../../../operator/workload/timetable.js';
import { route } from '../../route.js';

const pacing = z
  .object({
    serviceClass: z.string(),
    rules: z.array(z.string()),
    timeZone: z.string().nullable(),
    now: z.string().describe('The limit at this moment.'),
    running: z.int().describe('Its jobs that are running.'),
  })
  .meta({ id: 'Pacing' }) satisfies z.ZodType<PacingReport>;

export const pacingRoutes = [
  route({
    method: 'GET',
    path: '/pacing',
    summary: 'List the service classes that are paced, or have running jobs',
    replies: { 200: { description: 'In the order of their names', json: z.object({ items: z.array(pacing) }) } },
    handle: async ({ service }) => ({ items: await (await service.scheduler()).pacing.list() }),
  }),
  route({
    method: 'PUT',
    path: '/pacing/{name}',
    summary: "Set a service class's pacing. Its running jobs obey within a second",
    body: z.strictObject({
      rules: z
        .array(z.string())
        .max(MAX_RULES)
        .describe('Such as 08:00-18:00=200/s or 25%. The first that fits applies.'),
      timeZone: z.string().max(80).default('UTC'),
    }),
    replies: { 200: { description: 'The pacing', json: pacing } },
    handle: async ({ service, params, body }) => (await service.scheduler()).pacing.set(params.name, body),
  }),
  route({
    method: 'DELETE',
    path: '/pacing/{name}',
    summary: 'Let a service class run at full speed',
    replies: { 204: { description: 'It is removed' } },
    handle: async ({ service, params }) => (await service.scheduler()).pacing.remove(params.name),
  }),
];
