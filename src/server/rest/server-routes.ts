import { z } from 'zod';
import { restMessages } from '../../messages/catalogue/rest.js';
import { reachOf } from '../../operator/access.js';
import type { RestDependencies } from './dependencies.js';
import type { ServerMetrics } from './metrics.js';
import { openApiDocument } from './openapi.js';
import { Refusal } from './refusal.js';
import { type Api, route } from './route.js';
import { v1Api } from './v1/api.js';

const health = z.object({ status: z.enum(['UP', 'DOWN']) }).meta({ id: 'Health' });

/** A repository that takes longer than this to answer is of no use to a client either. */
const HEALTH_PATIENCE_MS = 5000;

async function isHealthy({ isReady, service }: RestDependencies): Promise<boolean> {
  if (!isReady()) return false;
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, HEALTH_PATIENCE_MS, false);
    service
      .count({ instanceIds: [0] })
      .then(
        () => resolve(true),
        () => resolve(false),
      )
      .finally(() => clearTimeout(timer));
  });
}

export function serverApi(metrics: ServerMetrics, others: readonly Api[]): Api {
  let document: unknown;
  const api: Api = {
    title: 'Server',
    root: '',
    dialect: v1Api.dialect,
    routes: [
      route({
        method: 'GET',
        path: '/health',
        summary: 'Whether the server is ready and its repository answers',
        isPublic: true,
        replies: { 200: { description: 'It is', json: health }, 503: { description: 'It is not', json: health } },
        async handle({ ctx, server }) {
          if (await isHealthy(server)) return { status: 'UP' };
          ctx.status = 503;
          return { status: 'DOWN' };
        },
      }),
      route({
        method: 'GET',
        path: '/metrics',
        summary: 'Metrics for Prometheus',
        replies: { 200: { description: 'The metrics', media: ['text/plain'] } },
        async handle({ ctx, caller }) {
          if (reachOf(caller, 'read') !== 'all') throw new Refusal(403, restMessages.metricsDenied(caller.name));
          const { type, text } = await metrics.scrape();
          ctx.set('Content-Type', type);
          return text;
        },
      }),
      route({
        method: 'GET',
        path: '/openapi.json',
        summary: 'This description',
        replies: { 200: { description: 'An OpenAPI 3.1 document', json: z.looseObject({ openapi: z.string() }) } },
        async handle() {
          document ??= openApiDocument([...others, api]);
          return document;
        },
      }),
    ],
  };
  return api;
}
