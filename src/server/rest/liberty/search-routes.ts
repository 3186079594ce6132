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
import { type Request, reportIncident } from '../answer-error.js';
import { type Call, type Route, route } from '../route.js';
import { baseOf } from './locate.js';
import { purgeQuery, refuseLoosePurge, type Search, searchOf, searchQuery, type Version } from './search-query.js';
import { instanceShape, instanceView, purgeShape } from './views.js';

type PurgeResult = z.infer<typeof purgeShape>;

type Purger = Pick<Call, 'caller' | 'service'> & {
  readonly ctx: Request;
  readonly server: Pick<Call['server'], 'log'>;
};

async function purgeOne(
  { ctx, server, service }: Purger,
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

/** A caller who may purge nothing is refused before the search is read. */
export async function purgeFound(
  purger: Purger,
  readSearch: () => Search,
  keepLogFiles?: boolean,
): Promise<PurgeResult[]> {
  const { caller, service } = purger;
  if (!mayControlAny(caller)) throw new JobSecurityException(restMessages.purgeDenied(caller.name));
  const { filter, page } = readSearch();
  const results: PurgeResult[] = [];
  for (const { instanceId } of await service.search(filter, page)) {
    results.push(await purgeOne(purger, instanceId, keepLogFiles));
    // SQLite answers without ever yielding, and leases must be renewed during a long purge.
    await nextTurn();
  }
  return results;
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
    handle(call) {
      const given = new URLSearchParams(call.ctx.querystring);
      const search = () => {
        const found = searchOf(version, call.query, given);
        refuseLoosePurge(version, found, given);
        return found;
      };
      return purgeFound(call, search, call.query.purgeJobStoreOnly);
    },
  });
  return version === 1 ? [list] : [list, purge];
}
