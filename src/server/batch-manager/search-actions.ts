import { batchManagerLines } from '../../messages/catalogue/clients.js';
import { type Arguments, missing } from './arguments.js';
import type { Command, Search } from './command.js';
import { compact } from './report.js';

const FILTERS = ['jobInstanceId', 'createTime', 'instanceState', 'exitStatus'] as const;
const DEFAULT_PAGE_SIZE = 50;

const searchOf = (args: Arguments): Search => ({
  filters: Object.fromEntries(FILTERS.filter((name) => args.has(name)).map((name) => [name, args.text(name) ?? ''])),
  page: args.number('page') ?? 0,
  pageSize: args.number('pageSize') ?? DEFAULT_PAGE_SIZE,
});

export async function listJobs({ args, terminal, connect }: Command): Promise<void> {
  const search = searchOf(args);
  const api = await connect();
  for (const instance of await api.search(search)) terminal.say(batchManagerLines.instance(compact(instance)));
}

export async function purge({ args, terminal, connect }: Command): Promise<void> {
  const [search, keepLogFiles] = [searchOf(args), args.has('purgeJobStoreOnly')];
  const filterCount = Object.keys(search.filters).length;
  if (filterCount === 0) throw missing(...FILTERS);
  const api = await connect();

  const isOneId = filterCount === 1 && /^\d+$/.test(search.filters.jobInstanceId ?? '');
  const onlyId = isOneId ? args.number('jobInstanceId') : undefined;
  if (onlyId !== undefined) {
    const instance = await api.instance({ instanceId: onlyId });
    await api.purge(onlyId, keepLogFiles);
    return terminal.say(batchManagerLines.purged(instance));
  }
  for (const { instanceId, purgeStatus, message, redirectUrl } of await api.purgeAll(search, keepLogFiles))
    terminal.say(batchManagerLines.purgeResult(instanceId, purgeStatus, message, redirectUrl));
}
