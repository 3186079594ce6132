import { z } from 'zod';
import { USAGE_KEYS, type UsageTotal } from '../../../../repository/scheduler/usage.js';
import { route, wholeNumber } from '../../route.js';
import { commaList, time } from '../requests.js';

const key = z.string().optional();

const total = z
  .object({
    submitter: key,
    accounting: key,
    jobClass: key,
    transactionClass: key,
    serviceClass: key,
    reportClass: key,
    jobName: key,
    serverId: key,
    instanceId: z.int().optional(),
    jobs: z.int(),
    servants: z.int().describe('One for each execution, flow and partition.'),
    cpuMs: z.int(),
    elapsedMs: z.int().describe('Of the jobs, from start to end.'),
    servantMs: z.int().describe('The elapsed times of all servants, added up.'),
  })
  .meta({ id: 'UsageTotal' }) satisfies z.ZodType<UsageTotal>;

export const usageRoute = route({
  method: 'GET',
  path: '/usage',
  summary: 'The CPU and elapsed time that jobs have used, purged ones too',
  query: z.strictObject({
    by: commaList(USAGE_KEYS).optional().describe('The default is submitter,accounting.'),
    submitter: key,
    accounting: key,
    instanceId: wholeNumber().optional(),
    from: time.optional(),
    before: time.optional(),
  }),
  replies: { 200: { description: 'One total for each group', json: z.object({ items: z.array(total) }) } },
  handle: async ({ service, query }) => ({ items: await (await service.scheduler()).usage(query) }),
});
