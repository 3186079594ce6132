import { z } from 'zod';
import type { ScheduleReport } from '../../../../operator/scheduler/schedule-report.js';
import { MISSED_RULES } from '../../../../repository/scheduler/schedules.js';
import { route } from '../../route.js';
import { jobFields, parameters, zonedTime } from '../requests.js';

const cron = z.string().describe('Minute, hour, day of month, month and day of week. Seconds may come first.');
const missed = z.enum(MISSED_RULES).describe('Of due times that were missed: submit the latest, none, or all.');

const schedule = z
  .object({
    name: z.string(),
    submitter: z.string(),
    application: z.string().nullable(),
    job: z.string().nullable(),
    savedJob: z.string().nullable().describe('With neither this nor "job", it submits job text.'),
    parameters,
    cron,
    timeZone: z.string(),
    missed,
    startAt: z.iso.datetime().nullable(),
    paused: z.boolean(),
    nextTimes: z.array(z.iso.datetime()).describe('The first is in the past while no server has served it.'),
    last: z
      .object({ dueTime: z.iso.datetime(), instanceId: z.int().nullable(), error: z.string().nullable() })
      .nullable(),
  })
  .meta({ id: 'Schedule' }) satisfies z.ZodType<ScheduleReport>;

const settings = z.strictObject({
  ...jobFields,
  parameters: parameters.optional().describe('{dueDate} and {dueTime} in a value stand for the due time.'),
  secretParameters: parameters.optional(),
  cron: cron.optional(),
  timeZone: z.string().optional().describe('An IANA name. The default is UTC.'),
  missed: missed.optional(),
  startAt: zonedTime.optional().describe('No time before this is due.'),
  paused: z.boolean().optional(),
});

export const scheduleRoutes = [
  route({
    method: 'GET',
    path: '/schedules',
    summary: 'List the schedules that the caller may read',
    replies: { 200: { description: 'All of them, by name', json: z.object({ items: z.array(schedule) }) } },
    handle: async ({ service }) => ({ items: await (await service.scheduler()).schedules.list() }),
  }),
  route({
    method: 'POST',
    path: '/schedules',
    summary: 'Have a job submitted again and again',
    body: settings.extend({ name: z.string(), cron }),
    replies: { 201: { description: 'The new schedule', json: schedule } },
    async handle({ ctx, server, service, body: { name, ...given } }) {
      const added = await (await service.scheduler()).schedules.add(name, given, server.applications);
      ctx.set('Location', `/api/v1/schedules/${encodeURIComponent(name)}`);
      return added;
    },
  }),
  route({
    method: 'GET',
    path: '/schedules/{name}',
    summary: 'A schedule, with its next times and what became of the last',
    replies: { 200: { description: 'The schedule', json: schedule } },
    handle: async ({ service, params }) => (await service.scheduler()).schedules.find(params.name),
  }),
  route({
    method: 'PUT',
    path: '/schedules/{name}',
    summary: 'Change, pause or resume a schedule. What is left out stays as it is',
    body: settings,
    replies: { 200: { description: 'The schedule', json: schedule } },
    handle: async ({ server, service, params, body }) =>
      (await service.scheduler()).schedules.change(params.name, body, server.applications),
  }),
  route({
    method: 'DELETE',
    path: '/schedules/{name}',
    summary: 'Remove a schedule. The jobs that it has submitted go on',
    replies: { 204: { description: 'It is removed' } },
    handle: async ({ service, params }) => (await service.scheduler()).schedules.remove(params.name),
  }),
];
