import { jobReport } from '../../../operator/reports.js';
import { openStream, textOf } from '../open-stream.js';
import { route } from '../route.js';
import { searchRoute } from './console/search-routes.js';
import { eventsRoute } from './event-stream.js';
import { rejectsRoute } from './rejects-route.js';
import { applicationsReply, auditReply, callerReply, changesReply, jobReply } from './replies.js';
import { logQuery, pageQuery, waitQuery } from './requests.js';

export const readRoutes = [
  searchRoute,
  route({
    method: 'GET',
    path: '/jobs/{instanceId}',
    summary: "A job's executions, steps, counts and progress",
    replies: { 200: { description: 'The job, shown by its newest execution', json: jobReply } },
    handle: ({ service, params }) => jobReport(service, params.instanceId),
  }),
  route({
    method: 'GET',
    path: '/jobs/{instanceId}/changes',
    summary: 'Whether a restart would run another definition, or other code, than the last execution did',
    replies: { 200: { description: 'What has changed', json: changesReply } },
    handle: ({ service, params }) => service.changes(params.instanceId),
  }),
  route({
    method: 'GET',
    path: '/job-ids/{jobId}',
    summary: "A job by Compute Grid's id",
    replies: { 200: { description: 'The job, shown by its newest execution', json: jobReply } },
    handle: async ({ service, params }) => jobReport(service, (await service.instanceWithId(params.jobId)).instanceId),
  }),
  rejectsRoute,
  route({
    method: 'GET',
    path: '/executions/{executionId}',
    summary: 'A job as of one execution, at once or as soon as that has ended',
    query: waitQuery,
    replies: { 200: { description: 'The job. It is still running if the time ran out', json: jobReply } },
    async handle({ service, params: { executionId }, query, holdOpen }) {
      const { instanceId } = await service.execution(executionId);
      if (query.wait > 0)
        await waitAtMost(query.wait, holdOpen('waits'), (signal) => service.waitFor(executionId, signal));
      return jobReport(service, instanceId, executionId);
    },
  }),
  route({
    method: 'GET',
    path: '/executions/{executionId}/log',
    summary: "An execution's log, with its partitions' and flows', in the order of writing",
    query: logQuery,
    replies: { 200: { description: 'The log', media: ['text/plain'] } },
    async handle({ ctx, service, params: { executionId }, query, holdOpen }) {
      await service.execution(executionId);
      const blocks = service.log(executionId, query.follow ? holdOpen('streams') : undefined);
      return openStream(ctx, 'text/plain; charset=utf-8', textOf(blocks));
    },
  }),
  eventsRoute,
  route({
    method: 'GET',
    path: '/applications',
    summary: 'The deployed applications and their jobs',
    replies: { 200: { description: 'The applications', json: applicationsReply } },
    async handle({ server, service }) {
      service.requireRole();
      return { items: await server.applications.list() };
    },
  }),
  route({
    method: 'GET',
    path: '/audit',
    summary: 'Who did what, newest first',
    query: pageQuery,
    replies: { 200: { description: 'One page of the audit trail', json: auditReply } },
    handle: async ({ service, query }) => ({ items: await service.auditTrail(query), ...query }),
  }),
  route({
    method: 'GET',
    path: '/me',
    summary: 'The caller, as this server knows them',
    replies: { 200: { description: 'The caller and the server', json: callerReply } },
    handle: async ({ caller: { name, groups, roles }, server }) => ({ name, groups, roles, serverId: server.serverId }),
  }),
];

/** Running out of time, like the end of the request, is no error. */
async function waitAtMost(seconds: number, ended: AbortSignal, wait: (signal: AbortSignal) => Promise<unknown>) {
  if (ended.aborted) return;
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), seconds * 1000);
  ended.addEventListener('abort', () => patience.abort());
  try {
    await wait(patience.signal);
  } catch (error) {
    if (!patience.signal.aborted) throw error;
  } finally {
    clearTimeout(timer);
  }
}
