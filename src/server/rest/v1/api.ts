import type { Api, Dialect } from '../route.js';
import { alertRoutes } from './alert-routes.js';
import { computeGridRoutes } from './compute-grid-routes.js';
import { consoleRoutes } from './console/routes.js';
import { controlRoutes } from './control-routes.js';
import { readRoutes } from './read-routes.js';
import { errorReply } from './replies.js';
import { schedulerRoutes } from './scheduler/routes.js';
import { topologyRoutes } from './topology-routes.js';

const dialect: Dialect = {
  errorReply: { description: 'The request was refused, or failed', json: errorReply },
  needsJsonType: true,
  sendJson(ctx, value) {
    ctx.type = 'json';
    ctx.body = JSON.stringify(value);
  },
  sendError: (ctx, { id, text }) => dialect.sendJson(ctx, { error: { id, message: text } }),
  statusOf: (_refusal, ordinary) => ordinary,
};

export const v1Api: Api = {
  title: 'zbatch',
  root: '/api/v1',
  dialect,
  routes: [
    ...controlRoutes,
    ...readRoutes,
    ...alertRoutes,
    ...schedulerRoutes,
    ...topologyRoutes,
    ...computeGridRoutes,
    ...consoleRoutes,
  ],
};
