import { RemoveButton } from '../../actions/remove-button.js';
import { request } from '../../api/request.js';
import { serverNow } from '../../api/server-clock.js';
import type { Items, ScheduleReport } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { jobLink, link } from '../../app/router.js';
import { useUser } from '../../app/session.js';
import { openDialog } from '../../ui/dialog.js';
import { MINUTE, millis } from '../../ui/format.js';
import { PageHead } from '../../ui/layout.js';
import { Empty, Loaded } from '../../ui/states.js';
import { Badge } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Time } from '../../ui/time.js';
import { perform } from '../../ui/toast.js';
import { ScheduleDialog, schedulePath } from './schedule-dialog.js';

const EVERY_MS = 5000;

export function SchedulesPage() {
  const { may, name: user } = useUser();
  const schedules = useResource<Items<ScheduleReport>>('/schedules', { everyMs: EVERY_MS });
  const mayChange = ({ submitter }: ScheduleReport) => may.administer || (may.submit && submitter === user);
  return (
    <>
      <PageHead title="Schedules">
        {may.submit && (
          <button type="button" class="primary" onClick={() => openDialog(<ScheduleDialog />)}>
            New schedule
          </button>
        )}
      </PageHead>
      <div class="card">
        <Loaded from={schedules} what="the schedules">
          {({ items }) =>
            items.length === 0 ? (
              <Empty title="There are no schedules">
                A schedule submits a job again and again, by a cron expression.
              </Empty>
            ) : (
              <Table<ScheduleReport>
                label="Schedules"
                rows={items}
                keyOf={({ name }) => name}
                columns={[
                  { title: 'Schedule', kind: 'name', cell: (schedule) => <Name {...schedule} /> },
                  {
                    title: 'When',
                    kind: 'tight',
                    cell: ({ cron, timeZone }) => (
                      <>
                        <code>{cron}</code>
                        <small>{timeZone}</small>
                      </>
                    ),
                  },
                  { title: 'Next', kind: 'tight', cell: (schedule) => <Next {...schedule} /> },
                  { title: 'Last', kind: 'name', cell: (schedule) => <Last {...schedule} /> },
                  { title: 'Submitter', kind: 'extra', cell: ({ submitter }) => submitter },
                  may.submit && {
                    title: 'Actions',
                    kind: 'buttons',
                    cell: (each) => mayChange(each) && <Buttons schedule={each} />,
                  },
                ]}
              />
            )
          }
        </Loaded>
      </div>
    </>
  );
}

function Name({ name, application, job, savedJob }: ScheduleReport) {
  return (
    <>
      <a class="job-link" href={link('/jobs', { schedule: name })}>
        {name}
      </a>
      <small>{savedJob ? `${savedJob} (saved)` : [application, job ?? 'job text'].filter(Boolean).join(' / ')}</small>
    </>
  );
}

function Next({ paused, nextTimes: [next] }: ScheduleReport) {
  if (paused) return <Badge tone="warn" label="Paused" />;
  if (!next) return <span class="muted">Never again</span>;
  const isOverdue = millis(next) < serverNow() - MINUTE;
  return (
    <>
      <Time at={next} />
      <small class={isOverdue ? 'cause' : undefined}>
        {isOverdue ? 'No server has served it' : <Time at={next} ago />}
      </small>
    </>
  );
}

function Last({ last }: ScheduleReport) {
  if (!last) return <span class="muted">Not yet due</span>;
  return (
    <>
      <Time at={last.dueTime} /> {last.instanceId !== null && <a href={jobLink(last.instanceId)}>#{last.instanceId}</a>}
      {last.error && <small class="cause verbatim">{last.error}</small>}
    </>
  );
}

function Buttons({ schedule }: { schedule: ScheduleReport }) {
  const { name, paused } = schedule;
  const path = schedulePath(name);
  const toggle = () =>
    perform(request('PUT', path, { json: { paused: !paused } }), `${name} ${paused ? 'resumed' : 'paused'}.`);
  return (
    <>
      <button type="button" onClick={toggle}>
        {paused ? 'Resume' : 'Pause'}
      </button>
      <button type="button" onClick={() => openDialog(<ScheduleDialog schedule={schedule} />)}>
        Edit
      </button>
      <RemoveButton
        what={`schedule ${name}`}
        path={path}
        effect="It submits no more jobs. Those that it has submitted go on."
      />
    </>
  );
}
