// Work that is late or hung.
import { z } from 'zod';
import { ALERT_KINDS } from '../../../job/alerts.js';
import type { AlertReport } from '../../../operator/alerts/alert-report.js';
import { ALERT_STATES } from '../../../repository/alerts/alerts.js';
import { route, wholeNumber } from '../route.js';
import { pageQuery } from './requests.js';

const count = z.int().nonnegative();

export const alertReply = z
  .object({
    alertId: count,
    kind: z.enum(ALERT_KINDS),
    open: z.boolean().describe('The work is still late or hung.'),
    jobName: z.string(),
    application: z.string(),
    instanceId: count.nullable().describe('Null for a job that nobody has submitted.'),
    executionId: count.nullable(),
    stepName: z.string().nullable(),
    messageId: z.string(),
    message: z.string(),
    raisedTime: z.iso.datetime(),
    closedTime: z.iso.datetime().nullable(),
  })
  .meta({ id: 'Alert' }) satisfies z.ZodType<AlertReport>;

export const alertRoutes = [
  route({
    method: 'GET',
    path: '/alerts',
    summary: 'The alerts for late and hung work, newest first',
    query: pageQuery.extend({
      state: z.enum(ALERT_STATES).default('open'),
      kind: z.enum(ALERT_KINDS).optional(),
      instanceId: wholeNumber().optional(),
    }),
    replies: {
      200: {
        description: 'One page of the alerts',
        json: z.object({ items: z.array(alertReply), offset: count, limit: count }),
      },
    },
    async handle({ service, query: { offset, limit, ...query } }) {
      return { items: await (await service.alerts()).list(query, { offset, limit }), offset, limit };
    },
  }),
  route({
    method: 'POST',
    path: '/alerts/{alertId}/close',
    summary: 'Close an alert by hand',
    replies: { 200: { description: 'The alert', json: alertReply } },
    handle: async ({ service, params }) => (await service.alerts()).close(params.alertId),
  }),
];
