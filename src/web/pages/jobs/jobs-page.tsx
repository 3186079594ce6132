import { useMemo, useState } from 'preact/hooks';
import { ActionButtons } from '../../actions/action-buttons.js';
import { request, withQuery } from '../../api/request.js';
import { serverNow } from '../../api/server-clock.js';
import type { Items, ListedJob } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { amend, link, type Place, place, wholeNumber } from '../../app/router.js';
import { useUser } from '../../app/session.js';
import { plural } from '../../ui/format.js';
import { PageHead } from '../../ui/layout.js';
import { Pager } from '../../ui/pager.js';
import { Empty, Loaded } from '../../ui/states.js';
import { Filters } from './filters.js';
import { JobTable } from './job-table.js';
import { isFiltered, PAGE_SIZE, searchOf } from './search.js';

const EVERY_MS = 3000;
const MOST_SUB_JOBS = 200;

type JobList = Items<ListedJob> & { readonly total: number };

/** The page of jobs, with the sub-jobs of those that are unfolded beneath them. */
async function listWithSubJobs(path: string, unfolded: ReadonlySet<number>, signal: AbortSignal): Promise<JobList> {
  const list = (of: string) => request<JobList>('GET', of, { signal });
  const { items, total } = await list(path);
  const families = items.map(async (job) => {
    if (!unfolded.has(job.instanceId)) return [job];
    const query = { topInstanceId: job.instanceId, sort: 'instanceId', limit: MOST_SUB_JOBS };
    return [job, ...(await list(withQuery('/jobs', query))).items];
  });
  return { items: (await Promise.all(families)).flat(), total };
}

export function JobsPage() {
  const { query } = place.use();
  const path = useMemo(() => withQuery('/jobs', searchOf(query, serverNow())), [query]);
  return (
    <>
      <PageHead title="Jobs" />
      <Filters query={query} />
      {/* Another search starts with nothing selected, so no action reaches a job that is out of sight. */}
      <Results key={path} path={path} query={query} />
    </>
  );
}

function Results({ path, query }: { path: string; query: Place['query'] }) {
  const { may } = useUser();
  const [selected, setSelected] = useState<ReadonlySet<number>>(new Set());
  const [unfolded, setUnfolded] = useState<ReadonlySet<number>>(new Set());
  const jobs = useResource<JobList>(path, {
    // Rows that moved would make a click select the wrong job.
    everyMs: selected.size === 0 ? EVERY_MS : undefined,
    version: `${[...unfolded]} ${selected.size === 0}`,
    load: (_, signal) => listWithSubJobs(path, unfolded, signal),
  });
  const offset = wholeNumber(query.offset) ?? 0;
  return (
    <section class="card" aria-label="Results">
      <Loaded from={jobs} what="the jobs">
        {({ items, total }) => {
          const chosen = items.filter(({ instanceId }) => selected.has(instanceId));
          if (items.length === 0) return <NoJobs query={query} />;
          return (
            <>
              <header class="selection">
                <h2>{chosen.length > 0 ? `${chosen.length} selected` : plural(total, 'job')}</h2>
                <ActionButtons jobs={chosen} onDone={() => setSelected(new Set())} />
              </header>
              <JobTable
                jobs={items}
                sort={query.sort}
                selection={may.control === 'none' ? undefined : { ids: selected, onChange: setSelected }}
                folding={query.subJobs ? undefined : { ids: unfolded, onChange: setUnfolded }}
              />
              <Pager offset={offset} size={PAGE_SIZE} total={total} onMove={(to) => amend({ offset: to || null })} />
            </>
          );
        }}
      </Loaded>
    </section>
  );
}

function NoJobs({ query }: Pick<Place, 'query'>) {
  const { may } = useUser();
  if (query.offset)
    return (
      <Empty title="There are no more jobs">
        Go back to <a href={link('/jobs', { ...query, offset: null })}>the first page</a>.
      </Empty>
    );
  if (isFiltered(query))
    return <Empty title="No job matches">Try fewer filters. In any of them, * stands for any text.</Empty>;
  return (
    <Empty title="There are no jobs yet">
      {may.read === 'some' && 'Your roles show only your own jobs, or those of your groups. '}
      {may.submit && <a href={link('/submit')}>Submit a job</a>}
    </Empty>
  );
}
