import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import { restMessages } from '../../../messages/catalogue/rest.js';
import { formatMessage } from '../../../messages/message.js';
import { mayControlAny } from '../../../operator/access.js';
import {
  BatchRuntimeException,
  JobExecutionIsRunningException,
  JobSecurityException,
} from '../../../operator/errors.js';
import { reportIncident } from '../answer-error.js';
import { type Call, type Route, route } from '../route.js';
import { baseOf } from './locate.js';
import { purgeQuery, refuseLoosePurge, searchOf, searchQuery, type Version } from './search-query.js';
import { instanceShape, instanceView, purgeShape } from './views.js';

type PurgeResult = z.infer<typeof purgeShape>;

async function purgeOne(
  { ctx, server, service }: Call,
  instanceId: number,
  keepLogFiles?: boolean,
): Promise<PurgeResult> {
  try {
    await service.purge(instanceId, { keepLogFiles });
    return { instanceId, purgeStatus: 'COMPLETED', message: 'Successful purge.', redirectUrl: '' };
  } catch (error) {
    const purgeStatus = error instanceof JobExecutionIsRunningException ? 'STILL_ACTIVE' : 'FAILED';
    const reason = error instanceof BatchRuntimeException ? error : reportIncident(server, ctx, error);
    return { instanceId, purgeStatus, message: formatMessage(reason), redirectUrl: '' };
  }
}

export function searchRoutes(version: Version): Route[] {
  const list = route({
    method: 'GET',
    path: '/jobinstances',
    summary: `List the instances that the caller may read${version >= 3 ? '. Also takes jobParameter.NAME=VALUE' : ''}`,
    query: searchQuery(version),
    replies: { 200: { description: 'One page', json: z.array(instanceShape) } },
    async handle({ ctx, service, query }) {
      const { filter, page, unrecognized } = searchOf(version, query, new URLSearchParams(ctx.querystring));
      if (version >= 3 && unrecognized.length > 0) {
        ctx.set('X-IBM-Unrecognized-Fields', unrecognized.map(encodeURIComponent).join(', '));
      }
      const found = await service.searchWithNewest(filter, page);
      return found.map(({ instance, newest }) => instanceView(baseOf(ctx), instance, newest));
    },
  });
  const purge = route({
    method: 'DELETE',
    path: '/jobinstances',
    summary: 'Purge the page of instances that the same GET lists. It needs a filter, and refuses an unknown one',
    query: purgeQuery(version),
    replies: { 200: { description: 'What became of each', json: z.array(purgeShape) } },
    async handle(call) {
      const { ctx, caller, service, query } = call;
      if (!mayControlAny(caller)) throw new JobSecurityException(restMessages.purgeDenied(caller.name));
      const given = new URLSearchParams(ctx.querystring);
      const search = searchOf(version, query, given);
      refuseLoosePurge(version, search, given);
      const results: PurgeResult[] = [];
      for (const { instanceId } of await service.search(search.filter, search.page)) {
        results.push(await purgeOne(call, instanceId, query.purgeJobStoreOnly));
        // SQLite answers without ever yielding, and leases must be renewed during a long purge.
        await nextTurn();
      }
      return results;
    },
  });
  return version === 1 ? [list] : [list, purge];
}
