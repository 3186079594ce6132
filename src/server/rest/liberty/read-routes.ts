import { z } from 'zod';
import { restMessages } from '../../../messages/catalogue/rest.js';
import type { BatchService } from '../../../operator/batch-service.js';
import { NoSuchJobInstanceException } from '../../../operator/errors.js';
import type { ExecutionRecord } from '../../../repository/executions.js';
import { Refusal } from '../refusal.js';
import { route } from '../route.js';
import { BY_NUMBER, baseOf, executionAt } from './locate.js';
import { executionShape, executionView, instanceShape, instanceView, stepsShape, stepsView } from './views.js';

const BY_ID_OR_NUMBER = ['/jobexecutions/{executionId}', ...BY_NUMBER] as const;

const instanceReplies = { 200: { description: 'The instance', json: instanceShape } };
const stepsReplies = { 200: { description: 'The steps, and last an element with links', json: stepsShape } };

async function withSteps(base: string, service: BatchService, execution: ExecutionRecord) {
  return executionView(base, execution, await service.steps(execution.executionId));
}

export const readRoutes = [
  route({
    method: 'GET',
    path: '/jobinstances/{instanceId}',
    summary: 'A job instance',
    replies: instanceReplies,
    handle: async ({ ctx, service, params: { instanceId } }) =>
      instanceView(baseOf(ctx), await service.instance(instanceId), await service.newestExecution(instanceId)),
  }),
  route({
    method: 'GET',
    path: '/jobexecutions/{executionId}/jobinstance',
    summary: "An execution's instance",
    replies: instanceReplies,
    async handle({ ctx, service, params }) {
      const { instanceId } = await service.execution(params.executionId);
      return instanceView(baseOf(ctx), await service.instance(instanceId));
    },
  }),
  route({
    method: 'GET',
    path: '/jobinstances/{instanceId}/jobexecutions',
    summary: "An instance's executions",
    replies: { 200: { description: 'The executions, newest first', json: z.array(executionShape) } },
    async handle({ ctx, service, params }) {
      const executions = await service.executions(params.instanceId).catch((error) => {
        // On this route alone, Liberty answers an unknown instance with 500.
        throw error instanceof NoSuchJobInstanceException ? new Refusal(500, error) : error;
      });
      return Promise.all(executions.map((execution) => withSteps(baseOf(ctx), service, execution)));
    },
  }),
  ...BY_ID_OR_NUMBER.flatMap((path) => [
    route({
      method: 'GET',
      path,
      summary: 'A job execution',
      replies: { 200: { description: 'The execution', json: executionShape } },
      handle: async ({ ctx, service, params }) => withSteps(baseOf(ctx), service, await executionAt(service, params)),
    }),
    route({
      method: 'GET',
      path: `${path}/stepexecutions/{stepName}`,
      summary: 'One step of an execution',
      replies: stepsReplies,
      async handle({ ctx, service, params }) {
        const execution = await executionAt(service, params);
        const { executionId } = execution;
        const steps = (await service.steps(executionId)).filter(({ stepName }) => stepName === params.stepName);
        if (steps.length === 0) throw new Refusal(400, restMessages.noSuchStep(executionId, params.stepName));
        return stepsView(baseOf(ctx), execution, steps);
      },
    }),
  ]),
  route({
    method: 'GET',
    path: '/jobexecutions/{executionId}/stepexecutions',
    summary: "An execution's steps",
    replies: stepsReplies,
    handle: async ({ ctx, service, params: { executionId } }) =>
      stepsView(baseOf(ctx), await service.execution(executionId), await service.steps(executionId)),
  }),
  route({
    method: 'GET',
    path: '/stepexecutions/{stepExecutionId}',
    summary: 'A step execution',
    replies: stepsReplies,
    async handle({ ctx, service, params }) {
      const step = await service.findStep(params.stepExecutionId);
      if (!step) throw new Refusal(400, restMessages.noSuchStepExecution(params.stepExecutionId));
      return stepsView(baseOf(ctx), await service.execution(step.executionId), [step]);
    },
  }),
];
