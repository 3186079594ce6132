import { z } from 'zod';
import { route, wholeNumber } from '../../route.js';
import { jobFields } from '../requests.js';
import { activityReply, definitionReply, historyReply } from './replies.js';

const { application, job, savedJob } = jobFields;

const definitionQuery = z
  .strictObject({ application, job, savedJob })
  .refine(
    ({ application, job, savedJob }) => (savedJob === undefined ? application && job : job === undefined),
    'give "application" and "job", or else "savedJob"',
  );

export const jobRoutes = [
  route({
    method: 'GET',
    path: '/jobs/{instanceId}/activity',
    summary: "A job's rate and projected end, and whether the caller may act on it",
    replies: { 200: { description: 'The job as it is now', json: activityReply } },
    handle: async ({ service, params }) => (await service.console()).activity(params.instanceId),
  }),
  route({
    method: 'GET',
    path: '/jobs/{instanceId}/definition',
    summary: "A job's flow, parameters and text",
    replies: { 200: { description: 'The definition', json: definitionReply } },
    handle: async ({ service, params }) => (await service.console()).definitionOf(params.instanceId),
  }),
  route({
    method: 'GET',
    path: '/jobs/{instanceId}/history',
    summary: 'How long a job took, and those before it of the same name and application',
    query: z.strictObject({ limit: wholeNumber(1, 200).default(30) }),
    replies: { 200: { description: 'The runs, oldest first', json: historyReply } },
    handle: async ({ service, params, query }) => (await service.console()).history(params.instanceId, query.limit),
  }),
  route({
    method: 'GET',
    path: '/definition',
    summary: 'The flow, parameters and text of a deployed or saved job',
    query: definitionQuery,
    replies: { 200: { description: 'The definition', json: definitionReply } },
    handle: async ({ server, service, query }) => (await service.console()).definitionFor(query, server.applications),
  }),
];
