import { z } from 'zod';
import { route, wholeNumber } from '../../route.js';
import { overviewReply, timelineReply } from './replies.js';

const hours = wholeNumber(1, 31 * 24)
  .default(12)
  .describe('How far back to look.');

export const overviewRoutes = [
  route({
    method: 'GET',
    path: '/overview',
    summary: 'What is running, queued, late and failed',
    query: z.strictObject({ hours, limit: wholeNumber(0, 200).default(50).describe('For each list.') }),
    replies: { 200: { description: 'The counts, and the most urgent jobs of each kind', json: overviewReply } },
    handle: async ({ service, query }) => (await service.console()).overview(query),
  }),
  route({
    method: 'GET',
    path: '/timeline',
    summary: 'When each server ran which job',
    query: z.strictObject({ hours, limit: wholeNumber(1, 5000).default(1000) }),
    replies: { 200: { description: 'A lane for each server', json: timelineReply } },
    handle: async ({ service, query }) => (await service.console()).timeline(query),
  }),
];
