import { request } from '../../api/request.js';
import type { ExecutorReport, Items, Overview } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { link } from '../../app/router.js';
import { useUser } from '../../app/session.js';
import { FormDialog, openDialog } from '../../ui/dialog.js';
import { count } from '../../ui/format.js';
import { Card, PageHead } from '../../ui/layout.js';
import { Meter } from '../../ui/meter.js';
import { Empty, Loaded } from '../../ui/states.js';
import { Badge, type Look } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Time } from '../../ui/time.js';
import { perform } from '../../ui/toast.js';
import { QueuedJobs } from '../overview/active-jobs.js';

const EVERY_MS = 2000;

const LOOKS: Record<ExecutorReport['state'], Look> = {
  live: { label: 'Live', tone: 'good' },
  draining: { label: 'Draining', tone: 'warn' },
  drained: { label: 'Drained', tone: 'idle' },
  dead: { label: 'Dead', tone: 'bad' },
};

export function ExecutorsPage() {
  const { may } = useUser();
  const executors = useResource<Items<ExecutorReport>>('/executors', { everyMs: EVERY_MS });
  const overview = useResource<Overview>('/overview?hours=1', { everyMs: EVERY_MS });
  const queuedCount = overview.data?.counts.queued ?? 0;
  return (
    <>
      <PageHead title="Executors" />
      <div class="card">
        <Loaded from={executors} what="the executors">
          {({ items }) =>
            items.length === 0 ? (
              <Empty title="There are no executors">
                Each server runs the jobs that are submitted to it. One with <code>batchJmsExecutor</code> takes them
                from a queue, and is listed here.
              </Empty>
            ) : (
              <Table<ExecutorReport>
                label="Executors"
                rows={items}
                keyOf={({ serverId, queue, selector }) => [serverId, queue, selector].join()}
                columns={[
                  { title: 'State', kind: 'tight', cell: ({ state }) => <Badge {...LOOKS[state]} /> },
                  {
                    title: 'Executor',
                    cell: ({ name, serverId }) => <b title={serverId}>{name}</b>,
                  },
                  { title: 'Takes', kind: 'extra', cell: (executor) => <Takes {...executor} /> },
                  { title: 'Jobs', cell: ({ jobs, slots }) => <Load what="jobs" used={jobs} slots={slots} /> },
                  {
                    title: 'Partitions',
                    cell: ({ partitions, slots }) => <Load what="partitions" used={partitions} slots={slots} />,
                  },
                  { title: 'Heartbeat', kind: 'tight', cell: ({ lastHeartbeat }) => <Time at={lastHeartbeat} ago /> },
                  may.administer && {
                    title: 'Actions',
                    kind: 'buttons',
                    cell: (executor) => <DrainButton {...executor} />,
                  },
                ]}
              />
            )
          }
        </Loaded>
      </div>
      <Card
        title="Why jobs wait"
        aside={queuedCount > 0 && <a href={link('/jobs', { state: 'queued' })}>{count(queuedCount)} queued</a>}
      >
        <Loaded from={overview} what="the queue">
          {({ queued, running }) => {
            const waiting = [...queued, ...running.filter((job) => job.waiting)];
            return waiting.length > 0 ? <QueuedJobs jobs={waiting} /> : <Empty title="No job is waiting" />;
          }}
        </Loaded>
      </Card>
    </>
  );
}

function Takes({ queue, selector, capabilities }: ExecutorReport) {
  const offered = Object.entries(capabilities).map(([name, value]) => `${name}=${value}`);
  return (
    <>
      {selector ? <code class="verbatim">{selector}</code> : <span class="muted">Anything</span>}
      <small class="verbatim">{[`From ${queue}`, ...offered].join(' · ')}</small>
    </>
  );
}

function Load({ what, used, slots }: { what: string; used: number; slots: number }) {
  return (
    <>
      <Meter
        label={`Slots for ${what}`}
        fraction={used / Math.max(1, slots)}
        tone={used >= slots ? 'warn' : 'running'}
      />
      <small>
        {used} of {slots}
      </small>
    </>
  );
}

function DrainButton({ name, serverId, state }: ExecutorReport) {
  const send = (action: string) => request('POST', `/executors/${action}`, { json: { server: serverId } });
  const question = (
    <FormDialog title={`Drain ${name}?`} verb="Drain" onConfirm={() => send('drain')}>
      <p>It finishes the work that it has, and takes no more until you undrain it.</p>
    </FormDialog>
  );
  if (state === 'dead') return null;
  return state === 'live' ? (
    <button type="button" onClick={() => openDialog(question)}>
      Drain
    </button>
  ) : (
    <button type="button" onClick={() => perform(send('undrain'), `${name} takes work again.`)}>
      Undrain
    </button>
  );
}
