// What changes a job. An action on an instance is on its newest execution.
import type { ControlRequest } from '../../../engine/execution-control.js';
import { route } from '../route.js';
import { idsReply, submittedReply } from './replies.js';
import { allParameters, restartBody, submitBody, submitHeaders, suspendQuery } from './requests.js';

const CONTROL_SUMMARIES: Record<ControlRequest, string> = {
  stop: 'Stop a job at its next checkpoint',
  cancel: 'Stop a job now, rolling back the chunk in hand',
  forcedCancel: "Kill a job's processes",
  suspend: 'Hold a job at its next checkpoint',
  resume: 'Let a suspended job go on',
};

export const controlRoutes = [
  route({
    method: 'POST',
    path: '/jobs',
    summary: 'Submit a job',
    headers: submitHeaders,
    body: submitBody,
    replies: {
      200: { description: 'The key was used before, and this is the job that it started', json: submittedReply },
      201: { description: 'The job is submitted', json: submittedReply },
    },
    async handle({ ctx, server, service, body, headers }) {
      const scheduler = await service.scheduler();
      const { instanceId, executionId, replayed } = await scheduler.submit(body, server.applications, {
        ...allParameters(body),
        startAt: body.startAt,
        allowDuplicate: body.allowDuplicate,
        idempotencyKey: headers['idempotency-key'],
      });
      ctx.status = replayed ? 200 : 201;
      ctx.set('Location', `/api/v1/jobs/${instanceId}`);
      return { instanceId, executionId, replayed };
    },
  }),
  route({
    method: 'POST',
    path: '/jobs/{instanceId}/restart',
    summary: 'Restart a stopped or failed job',
    body: restartBody,
    replies: { 201: { description: 'The new execution', json: idsReply } },
    async handle({ ctx, service, params: { instanceId }, body }) {
      const options = { ...allParameters(body), keepParameters: body.keepParameters, override: body.override };
      const { executionId } = await service.restart({ instanceId }, options);
      ctx.set('Location', `/api/v1/executions/${executionId}`);
      return { instanceId, executionId };
    },
  }),
  ...Object.entries(CONTROL_SUMMARIES).map(([request, summary]) =>
    route({
      method: 'POST',
      path: `/jobs/{instanceId}/${request as ControlRequest}`,
      summary,
      query: request === 'suspend' ? suspendQuery : undefined,
      replies: { 202: { description: 'The request is stored, and the job acts on it soon', json: idsReply } },
      handle: ({ service, params, query }) => service.control(params, request as ControlRequest, query),
    }),
  ),
  route({
    method: 'POST',
    path: '/jobs/{instanceId}/abandon',
    summary: 'Mark a job that has ended as never to be restarted',
    replies: { 200: { description: 'The job is abandoned', json: idsReply } },
    handle: ({ service, params }) => service.abandon(params),
  }),
  route({
    method: 'DELETE',
    path: '/jobs/{instanceId}',
    summary: "Purge a job's history, rejects and logs",
    replies: { 204: { description: 'The job is purged' } },
    handle: ({ service, params }) => service.purge(params.instanceId),
  }),
];
