import { useState } from 'preact/hooks';
import { RemoveButton } from '../../actions/remove-button.js';
import { request } from '../../api/request.js';
import type { Items, JobClassReport, LimitName } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { useUser } from '../../app/session.js';
import { FormDialog, openDialog } from '../../ui/dialog.js';
import { TextField } from '../../ui/fields.js';
import { count } from '../../ui/format.js';
import { Card } from '../../ui/layout.js';
import { Loaded } from '../../ui/states.js';
import { type Column, Table } from '../../ui/table.js';

const LIMITS = Object.entries({
  maxConcurrentJob: ['Run at once', 'Jobs that run at once, on all servers together'],
  maxExecutionTime: ['Time limit (s)', 'Seconds after which a job is cancelled'],
  maxJob: ['Keep jobs', 'Finished jobs that are kept; older ones are purged'],
  maxJobAge: ['Keep jobs (days)', 'Days after which a finished job is purged'],
  maxClassSpace: ['Keep logs (MB)', 'Megabytes of job logs that are kept'],
  maxFileAge: ['Keep logs (days)', 'Days for which a job log is kept'],
} satisfies Record<LimitName, [string, string]>) as [LimitName, [title: string, meaning: string]][];

const EVERY_MS = 5000;

const pathOf = (name: string) => `/job-classes/${encodeURIComponent(name)}`;

const LIMIT_COLUMNS = LIMITS.map(
  ([limit, [title, meaning]]): Column<JobClassReport> => ({
    title,
    head: <abbr title={meaning}>{title}</abbr>,
    kind: 'number',
    cell: ({ [limit]: value }) => (value === null ? <span class="muted">–</span> : count(value)),
  }),
);

function buttonsFor(jobClass: JobClassReport) {
  const { name } = jobClass;
  return (
    <>
      {name !== 'Default' && (
        <RemoveButton
          what={`job class ${name}`}
          path={pathOf(name)}
          effect="Its jobs are then in Default, under the limits of that class."
        />
      )}
      <button type="button" onClick={() => openDialog(<ClassDialog jobClass={jobClass} />)}>
        Edit
      </button>
    </>
  );
}

export function JobClasses() {
  const { may } = useUser();
  const classes = useResource<Items<JobClassReport>>('/job-classes', { everyMs: EVERY_MS });
  const add = (
    <button type="button" onClick={() => openDialog(<ClassDialog />)}>
      New class
    </button>
  );
  return (
    <Card title="Job classes" aside={may.administer && add}>
      <Loaded from={classes} what="the job classes">
        {({ items }) => (
          <Table<JobClassReport>
            label="Job classes"
            rows={items}
            keyOf={({ name }) => name}
            columns={[
              { title: 'Class', cell: ({ name }) => <b>{name}</b> },
              { title: 'Running', kind: 'number', cell: ({ running }) => count(running) },
              { title: 'Waiting', kind: 'number', cell: ({ waiting }) => count(waiting) },
              ...LIMIT_COLUMNS,
              may.administer && { title: 'Actions', kind: 'buttons', cell: buttonsFor },
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}

function ClassDialog({ jobClass }: { jobClass?: JobClassReport }) {
  const [name, setName] = useState(jobClass?.name ?? '');
  const [changed, setChanged] = useState<Partial<Record<LimitName, string>>>({});
  const json = Object.fromEntries(
    Object.entries(changed).map(([limit, text]) => [limit, text === '' ? null : Number(text)]),
  );
  return (
    <FormDialog
      title={jobClass ? `Job class ${name}` : 'New job class'}
      verb="Save"
      onConfirm={() => request('PUT', pathOf(name), { json })}
    >
      {!jobClass && <TextField label="Name" required value={name} onChange={setName} />}
      {LIMITS.map(([limit, [, meaning]]) => (
        <TextField
          key={limit}
          label={meaning}
          type="number"
          min={1}
          placeholder="No limit"
          value={changed[limit] ?? String(jobClass?.[limit] ?? '')}
          onChange={(text) => setChanged({ ...changed, [limit]: text })}
        />
      ))}
    </FormDialog>
  );
}
