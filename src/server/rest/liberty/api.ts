// Liberty's batch API, with its quirks, so that its clients and a site's scripts work unchanged.
import { operatorMessages } from '../../../messages/catalogue/operator.js';
import { restMessages } from '../../../messages/catalogue/rest.js';
import { formatMessage } from '../../../messages/message.js';
import { JobSecurityException, JobStartException } from '../../../operator/errors.js';
import { type Api, type Dialect, route } from '../route.js';
import { controlRoutes } from './control-routes.js';
import { baseOf, LIBERTY_ROOT } from './locate.js';
import { logRoutes } from './log-routes.js';
import { readRoutes } from './read-routes.js';
import type { Version } from './search-query.js';
import { searchRoutes } from './search-routes.js';
import { rootShape } from './views.js';

const dialect: Dialect = {
  errorReply: { description: 'The request was refused, or failed', media: ['text/plain'] },
  needsJsonType: false,
  sendJson(ctx, value) {
    ctx.set('Content-Type', 'application/json; charset=UTF-8');
    ctx.body = JSON.stringify(value, null, 4);
  },
  sendError(ctx, message) {
    ctx.set('Content-Type', 'text/plain; charset=UTF-8');
    ctx.body = formatMessage(message);
  },
  statusOf(refusal, ordinary) {
    if (refusal instanceof JobSecurityException) return 401;
    if (refusal.id === restMessages.noSuchRoute.id || refusal.id === operatorMessages.invalidParameter.id)
      return ordinary;
    if (refusal.id === restMessages.malformedJson.id || refusal instanceof JobStartException) return 500;
    return ordinary === 404 || ordinary === 405 || refusal.id === operatorMessages.notMostRecent.id ? 400 : ordinary;
  },
};

const rootRoute = route({
  method: 'GET',
  path: '',
  summary: 'Where the job instances are',
  replies: { 200: { description: 'A link', json: rootShape } },
  handle: async ({ ctx }) => ({ _links: [{ rel: 'job instance', href: `${baseOf(ctx)}/jobinstances` }] }),
});

const routesOf = (version: Version) => [...searchRoutes(version), ...readRoutes, ...controlRoutes, ...logRoutes];

export const libertyApis: readonly Api[] = [
  ...([4, 3, 2, 1] as const).map((version) => ({
    title: `Liberty v${version}`,
    root: `${LIBERTY_ROOT}/v${version}`,
    dialect,
    routes: routesOf(version),
  })),
  { title: 'Liberty', root: LIBERTY_ROOT, dialect, routes: [rootRoute, ...routesOf(1)] },
];
