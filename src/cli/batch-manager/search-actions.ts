import { batchManagerLines } from '../../messages/catalogue/clients.js';
import { type Arguments, missing } from './arguments.js';
import { BatchApi, chosenJob, type Instance } from './batch-api.js';
import { compact, say } from './report.js';

const FILTERS = ['jobInstanceId', 'createTime', 'instanceState', 'exitStatus'] as const;
const DEFAULT_PAGE_SIZE = 50;

interface PurgeResult {
  readonly instanceId: number;
  readonly purgeStatus: string;
  readonly message: string;
  readonly redirectUrl: string;
}

const filtersOf = (args: Arguments) => FILTERS.filter((name) => args.has(name));

function searchPath(args: Arguments): string {
  const filters = filtersOf(args).map((name) => `${name}=${encodeURIComponent(args.text(name) ?? '')}`);
  const page = [`page=${args.number('page') ?? 0}`, `pageSize=${args.number('pageSize') ?? DEFAULT_PAGE_SIZE}`];
  return `${filters.length > 0 ? '/v2' : ''}/jobinstances?${[...filters, ...page].join('&')}`;
}

export async function listJobs(args: Arguments): Promise<void> {
  const path = searchPath(args);
  const api = await BatchApi.open(args);
  for (const instance of await api.call<Instance[]>(path)) say(batchManagerLines.instance(compact(instance)));
}

export async function purge(args: Arguments): Promise<void> {
  const [filters, path] = [filtersOf(args), searchPath(args)];
  if (filters.length === 0) throw missing(...FILTERS);
  const options = `purgeJobStoreOnly=${args.has('purgeJobStoreOnly')}&permitRedirect=true`;
  const api = await BatchApi.open(args);

  if (filters.length === 1 && /^\d+$/.test(args.text('jobInstanceId') ?? '')) {
    const job = chosenJob(args);
    const instance = await api.instance(job);
    await api.call(`${job}?${options}`, { method: 'DELETE' });
    return say(batchManagerLines.purged(instance));
  }
  // Sent twice, it would purge a second page.
  const results = await api.call<PurgeResult[]>(`${path}&${options}`, { method: 'DELETE', onlyOnce: true });
  for (const { instanceId, purgeStatus, message, redirectUrl } of results)
    say(batchManagerLines.purgeResult(instanceId, purgeStatus, message, redirectUrl));
}
