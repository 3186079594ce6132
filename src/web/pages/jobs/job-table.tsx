import { serverNow } from '../../api/server-clock.js';
import type { ListedJob } from '../../api/types.js';
import { amend, jobLink } from '../../app/router.js';
import { duration, elapsed, plural } from '../../ui/format.js';
import { JobLink, titleOf } from '../../ui/job-link.js';
import { Status } from '../../ui/status.js';
import { type Column, Table } from '../../ui/table.js';
import { Time } from '../../ui/time.js';

/** Some of the jobs, by their instance ids. */
interface Marks {
  readonly ids: ReadonlySet<number>;
  readonly onChange: (ids: ReadonlySet<number>) => void;
}

function toggle({ ids, onChange }: Marks, id: number): void {
  const next = new Set(ids);
  if (!next.delete(id)) next.add(id);
  onChange(next);
}

interface JobTableProps {
  readonly jobs: readonly ListedJob[];
  readonly sort: string | undefined;
  readonly selection: Marks | undefined;
  readonly folding: Marks | undefined;
}

export function JobTable({ jobs, sort = '-createTime', selection, folding }: JobTableProps) {
  function sortable(title: string, key: string): Pick<Column<ListedJob>, 'title' | 'head' | 'sorted'> {
    const sorted = sort === key ? 'ascending' : sort === `-${key}` ? 'descending' : undefined;
    const head = (
      <button type="button" class="plain" onClick={() => amend({ sort: sort === key ? `-${key}` : key, offset: null })}>
        {title}
      </button>
    );
    return { title, head, sorted };
  }
  return (
    <Table
      label="Jobs"
      rows={jobs}
      keyOf={(job) => job.instanceId}
      classOf={(job) => (folding && job.topInstanceId !== null ? 'child' : undefined)}
      columns={[
        selection !== undefined && checkboxes(jobs, selection),
        { ...sortable('State', 'batchStatus'), kind: 'tight', cell: (job) => <Status of={job} /> },
        { ...sortable('Job', 'jobName'), kind: 'wide', cell: (job) => <Name job={job} folding={folding} /> },
        { ...sortable('Application', 'application'), kind: 'extra', cell: (job) => job.application },
        { ...sortable('Submitter', 'submitter'), kind: 'extra', cell: (job) => job.submitter },
        { ...sortable('Submitted', 'createTime'), kind: 'extra', cell: (job) => <Time at={job.createTime} /> },
        {
          title: 'Duration',
          kind: 'number extra',
          cell: (job) => (job.startTime === null ? '–' : duration(elapsed(job, serverNow()) ?? 0)),
        },
      ]}
    />
  );
}

function checkboxes(jobs: readonly ListedJob[], selection: Marks): Column<ListedJob> {
  const ids = jobs.map((job) => job.instanceId);
  const hasAll = ids.every((id) => selection.ids.has(id));
  const selectAll = () => selection.onChange(new Set(hasAll ? [] : ids));
  return {
    title: 'Select',
    kind: 'tight',
    head: <input type="checkbox" aria-label="Select all on this page" checked={hasAll} onChange={selectAll} />,
    cell: (job) => (
      <input
        type="checkbox"
        aria-label={`Select ${titleOf(job)}`}
        checked={selection.ids.has(job.instanceId)}
        onChange={() => toggle(selection, job.instanceId)}
      />
    ),
  };
}

function Name({ job, folding }: { job: ListedJob; folding: Marks | undefined }) {
  const { instanceId, topInstanceId, subJobCount, executions, error } = job;
  return (
    <>
      <div class="row">
        <JobLink job={job} />
        {executions > 1 && <span class="muted">{plural(executions - 1, 'restart')}</span>}
        {folding && subJobCount > 0 && (
          <button
            type="button"
            class="plain fold"
            aria-expanded={folding.ids.has(instanceId)}
            onClick={() => toggle(folding, instanceId)}
          >
            {plural(subJobCount, 'sub-job')}
          </button>
        )}
        {!folding && topInstanceId !== null && <a href={jobLink(topInstanceId)}>of #{topInstanceId}</a>}
      </div>
      {error && <small class="cause clamped">{error}</small>}
    </>
  );
}
