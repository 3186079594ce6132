// What lrcmd and WSGrid need beyond the other routes.
import { z } from 'zod';
import { answer } from '../../wsgrid/answer.js';
import { gridReply, gridRequest } from '../../wsgrid/protocol.js';
import { route } from '../route.js';
import { lifeCycle } from './replies.js';
import { pageQuery } from './requests.js';

export const computeGridRoutes = [
  route({
    method: 'GET',
    path: '/job-ids',
    summary: "List the jobs that the caller may read, with Compute Grid's ids and states",
    query: pageQuery.extend({ schedule: z.string().max(128).optional().describe('Only those that it submitted.') }),
    replies: { 200: { description: 'One page, oldest first', json: z.object({ items: z.array(lifeCycle) }) } },
    async handle({ service, query: { schedule, ...page } }) {
      const items = [];
      for (const { instanceId } of await service.search({ schedule }, { ...page, order: ['instanceId'] }))
        items.push(await service.lifeCycle(instanceId));
      return { items };
    },
  }),
  route({
    method: 'POST',
    path: '/wsgrid',
    summary: 'Submit, restart, follow or cancel a job, with the messages that WSGrid also sends on MQ',
    body: gridRequest,
    replies: { 200: { description: 'The job', json: gridReply } },
    handle: ({ server, service, body, holdOpen }) =>
      answer(service, server.applications, body, () => holdOpen('waits')),
  }),
];
