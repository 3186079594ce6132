import { Readable } from 'node:stream';
import Router from '@koa/router';
import Koa, { type Context } from 'koa';
import { restMessages } from '../../messages/catalogue/rest.js';
import { ownManifest } from '../own-package.js';
import { BrowserSessions } from '../security/browser-sessions.js';
import { answerError, reportIncident } from './answer-error.js';
import type { RestDependencies } from './dependencies.js';
import { libertyApis } from './liberty/api.js';
import { ServerMetrics } from './metrics.js';
import { OpenRequests } from './open-requests.js';
import { readBody } from './read-body.js';
import { Refusal } from './refusal.js';
import { type Api, type Call, checked, pathParameters, type Route } from './route.js';
import { serverApi } from './server-routes.js';
import { v1Api } from './v1/api.js';

/** No answer of ours is a page, so a browser that is shown one must run and frame nothing. */
const API_HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "default-src 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
};

/** How a response ends when its client goes away or the server closes. */
const DISCONNECTS =
  /^(ERR_STREAM_PREMATURE_CLOSE|ERR_STREAM_UNABLE_TO_PIPE|ABORT_ERR|ECONNRESET|EPIPE|HPE_.*|ERR_HTTP_REQUEST_TIMEOUT)$/;

/** Paths that belong to no API go on to whatever middleware is added after it. */
export function createRestApp(server: RestDependencies): Koa {
  const { version } = ownManifest();
  const open = new OpenRequests(server.closing);
  const metrics = new ServerMetrics(server, open);
  const sessions = new BrowserSessions(server, server.service.sessions(server.identities.proofOf));
  const jobApis = [v1Api, ...libertyApis];
  const apis = [...jobApis, serverApi(metrics, jobApis)];

  const router = new Router({ sensitive: true });
  for (const api of apis) {
    for (const route of api.routes) {
      const path = api.root + route.path;
      router.register(path.replace(/\{(\w+)\}/g, ':$1'), [route.method], (ctx) => {
        metrics.timeRequest(ctx, path);
        return answering(api, ctx, () => serve(api, route, ctx));
      });
    }
  }

  async function answering(api: Api, ctx: Context, answer: () => Promise<void>): Promise<void> {
    ctx.set(API_HEADERS);
    await answer().catch((error) => answerError(server, api.dialect, ctx, error));
  }

  async function callOf({ dialect }: Api, route: Route, ctx: Context): Promise<Call> {
    if (route.method !== 'GET') refuseCrossSite(ctx);
    const caller = route.isPublic ? NOBODY : await sessions.authenticate(ctx);
    return {
      ctx,
      server,
      sessions,
      caller,
      service: server.service.as(caller),
      params: checked(somePathParameters, ctx.params, 'path'),
      query: route.query && checked(route.query, ctx.query, 'query'),
      headers: route.headers && checked(route.headers, ctx.headers, 'headers'),
      body: route.body && checked(route.body, await readBody(ctx, { ...dialect, takesForm: route.takesForm }), 'body'),
      holdOpen: (kind) => open.hold(kind, caller.name, ctx.res),
    };
  }

  async function serve(api: Api, route: Route, ctx: Context): Promise<void> {
    const call = await callOf(api, route, ctx);
    ctx.status = Number(Object.keys(route.replies)[0]);
    const result = await route.handle(call);
    if (result instanceof Readable || typeof result === 'string') ctx.body = result;
    else if (result === undefined) ctx.body = '';
    else api.dialect.sendJson(ctx, result);
  }

  async function refuseUnmatched(ctx: Context, next: Koa.Next): Promise<void> {
    const methods = router.match(ctx.path, ctx.method).path.flatMap((layer) => layer.methods);
    const api = apis.find(({ root }) => `${ctx.path}/`.startsWith(`${root}/`));
    if (!api || (api.root === '' && methods.length === 0)) return next();
    await answering(api, ctx, async () => {
      await sessions.authenticate(ctx);
      if (methods.length === 0) throw new Refusal(404, restMessages.noSuchRoute(ctx.path));
      const Allow = [...new Set(methods)].sort().join(', ');
      throw new Refusal(405, restMessages.wrongMethod(ctx.method, ctx.path, Allow), { Allow });
    });
  }

  const app = new Koa();
  app.on('error', (error: NodeJS.ErrnoException, ctx: Context) => {
    if (!DISCONNECTS.test(error.code ?? '')) reportIncident(server, ctx, error);
  });
  app.use(async (ctx, next) => {
    ctx.set({ 'X-Zbatch-Version': version, 'X-Content-Type-Options': 'nosniff' });
    await next().catch((error) => answerError(server, v1Api.dialect, ctx, error));
  });
  app.use(router.routes());
  app.use(refuseUnmatched);
  return app;
}

/** A browser adds the credentials that it remembers to any site's request. Signing in checks Origin as well. */
function refuseCrossSite(ctx: Context): void {
  if (!['', 'same-origin'].includes(ctx.get('Sec-Fetch-Site'))) throw new Refusal(403, restMessages.crossSite());
}

const NOBODY = { name: '', groups: [], roles: [] };
const somePathParameters = pathParameters.partial();
