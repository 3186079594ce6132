import { z } from 'zod';
import type { BatchService, Submission, Target } from '../../../operator/batch-service.js';
import { defaultModule } from '../../../repository/instances.js';
import type { RestDependencies } from '../dependencies.js';
import { type Call, flag, route } from '../route.js';
import { parameters, submitHeaders } from '../v1/requests.js';
import { baseOf } from './locate.js';
import { purgeOptions } from './search-query.js';
import { executionShape, executionView, instanceShape, instanceView } from './views.js';

/** batchManager sends every key, and "" for those that it has no use for. */
const optional = (text: z.ZodString) => text.nullish().transform((given) => given || undefined);

export const submitBody = z
  .object({
    applicationName: optional(z.string()),
    moduleName: optional(z.string().max(255)),
    componentName: optional(z.string().max(255)),
    jobXMLName: optional(z.string().max(128)),
    jobXML: optional(z.string()),
    jobParameters: parameters.nullish(),
  })
  .refine((body) => body.applicationName ?? body.moduleName, 'give "applicationName" or "moduleName"')
  .refine((body) => body.jobXMLName ?? body.jobXML, 'give "jobXMLName" or "jobXML"')
  .meta({ id: 'LibertySubmission' });

export function submitAsLiberty(
  { applications }: Pick<RestDependencies, 'applications'>,
  service: BatchService,
  body: Partial<z.output<typeof submitBody>>,
  more: Pick<Submission, 'idempotencyKey' | 'incidental'>,
) {
  const appName = body.applicationName ?? body.moduleName?.replace(/\.[wj]ar$/, '') ?? '';
  const moduleName = [body.moduleName ?? defaultModule(appName), body.componentName].filter(Boolean).join('#');
  const job = { jobXmlName: body.jobXMLName, jobXml: body.jobXML };
  return service.submitNamed({
    appName,
    jobName: job.jobXml ? null : (job.jobXmlName ?? null),
    findSource: async () => ({ ...(await applications.source(appName, job)), moduleName }),
    parameters: body.jobParameters ?? {},
    ...more,
  });
}

const action = {
  method: 'PUT',
  query: z.object({
    action: z.enum(['stop', 'restart']),
    reusePreviousParams: flag.describe("Lay the parameters over the last execution's, instead of dropping those."),
  }),
  body: z.object({ jobParameters: parameters.nullish() }),
  replies: {
    200: {
      description: 'The execution that is to stop, or the restarted instance',
      json: z.union([executionShape, instanceShape]),
    },
  },
} as const;

type ActionCall = Call<string, z.output<typeof action.query>, unknown, z.output<typeof action.body>>;

async function act({ ctx, service, query, body }: ActionCall, target: Target) {
  if (query.action === 'restart') {
    const options = { parameters: body.jobParameters ?? {}, keepParameters: query.reusePreviousParams };
    const { instanceId } = await service.restart(target, options);
    return instanceView(baseOf(ctx), await service.instance(instanceId));
  }
  const { executionId } = await service.control(target, 'stop');
  const steps = typeof target === 'number' ? await service.steps(executionId) : [];
  return executionView(baseOf(ctx), await service.execution(executionId), steps);
}

export const controlRoutes = [
  route({
    method: 'POST',
    path: '/jobinstances',
    summary: 'Submit a job',
    headers: submitHeaders,
    body: submitBody,
    takesForm: true,
    replies: { 201: { description: 'The new instance', json: instanceShape } },
    async handle({ ctx, server, service, body, headers }) {
      const { instanceId } = await submitAsLiberty(server, service, body, {
        idempotencyKey: headers['idempotency-key'],
      });
      return instanceView(baseOf(ctx), await service.instance(instanceId));
    },
  }),
  route({
    ...action,
    path: '/jobinstances/{instanceId}',
    summary: "Stop or restart an instance's newest execution",
    handle: (call) => act(call, call.params),
  }),
  route({
    ...action,
    path: '/jobexecutions/{executionId}',
    summary: 'Stop or restart an execution',
    handle: (call) => act(call, call.params.executionId),
  }),
  route({
    method: 'DELETE',
    path: '/jobinstances/{instanceId}',
    summary: "Purge an instance's history and logs",
    query: z.object(purgeOptions),
    replies: { 200: { description: 'The instance is purged' } },
    handle: ({ service, params, query }) => service.purge(params.instanceId, { keepLogFiles: query.purgeJobStoreOnly }),
  }),
];
