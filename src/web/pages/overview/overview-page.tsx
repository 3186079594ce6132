import { withQuery } from '../../api/request.js';
import type { AlertReport, Items, Overview } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { amend, link, place } from '../../app/router.js';
import { useUser } from '../../app/session.js';
import { Segments } from '../../ui/fields.js';
import { count } from '../../ui/format.js';
import { Card, PageHead } from '../../ui/layout.js';
import { Empty, Loaded } from '../../ui/states.js';
import { Sign, type Tone } from '../../ui/status.js';
import { QueuedJobs, RunningJobs } from './active-jobs.js';
import { FailedJobs, LateWork } from './attention.js';
import { ExecutorTimeline } from './executor-timeline.js';

const PERIODS = [1, 6, 12, 24, 72].map((hours) => [String(hours), `${hours} h`] as const);
const LISTED = 6;
const EVERY_MS = 2000;

export function OverviewPage() {
  const { query } = place.use();
  const hours = PERIODS.find(([value]) => value === query.hours)?.[0] ?? '12';
  const overview = useResource<Overview>(withQuery('/overview', { hours }), { everyMs: EVERY_MS });
  const alerts = useResource<Items<AlertReport>>('/alerts', { everyMs: EVERY_MS }).data?.items ?? [];
  return (
    <>
      <PageHead title="Overview">
        <Segments label="Period" options={PERIODS} value={hours} onChange={(hours) => amend({ hours })} />
      </PageHead>
      <Loaded from={overview} what="the overview">
        {(data) => <Night overview={data} alerts={alerts} hours={hours} />}
      </Loaded>
    </>
  );
}

function Night({ overview, alerts, hours }: { overview: Overview; alerts: readonly AlertReport[]; hours: string }) {
  const { counts, failed, late, running, queued } = overview;
  const { may } = useUser();
  const ended = (state: string) => link('/jobs', { state, within: hours });
  const [runningLink, queuedLink] = [link('/jobs', { state: 'running' }), link('/jobs', { state: 'queued' })];
  // A job that is late by its deadline has a row of its own, which says more than its alert.
  const otherAlerts = alerts.filter(
    ({ kind, instanceId }) => !(kind.startsWith('deadline') && late.some((job) => job.instanceId === instanceId)),
  );
  const lateCount = counts.late + otherAlerts.length;
  const failedShown = failed.slice(0, LISTED);
  return (
    <>
      <div class="tiles">
        <Tile label="Failed" tone="bad" value={counts.failed} href={ended('failed')} />
        <Tile label="Late" tone="waiting" alarm="warn" value={lateCount} />
        <Tile label="Running" tone="running" value={counts.running} href={runningLink} />
        <Tile label="Queued" tone="waiting" value={counts.queued} href={queuedLink} />
        <Tile label="Stopped" tone="warn" value={counts.stopped} href={ended('stopped')} />
        <Tile label="Completed" tone="good" value={counts.completed} href={ended('completed')} />
      </div>
      {failed.length > 0 && (
        <Card title="Failed" aside={<More shown={failedShown.length} total={counts.failed} href={ended('failed')} />}>
          <FailedJobs jobs={failedShown} />
        </Card>
      )}
      {lateCount > 0 && (
        <Card title="Late">
          <LateWork jobs={late} alerts={otherAlerts} />
        </Card>
      )}
      <Card title="Running" aside={<More shown={running.length} total={counts.running} href={runningLink} />}>
        {running.length > 0 ? (
          <RunningJobs jobs={running} />
        ) : (
          <Empty title="Nothing is running">
            {may.submit && <a href={link('/submit')}>Submit a job</a>}
            {may.submit ? ', or see ' : 'See '}
            <a href={link('/schedules')}>what is scheduled</a>.
          </Empty>
        )}
      </Card>
      <ExecutorTimeline hours={hours} />
      {queued.length > 0 && (
        <Card title="Queued" aside={<More shown={LISTED} total={counts.queued} href={queuedLink} />}>
          <QueuedJobs jobs={queued.slice(0, LISTED)} />
        </Card>
      )}
    </>
  );
}

function More({ shown, total, href }: { shown: number; total: number; href: string }) {
  return total > shown ? <a href={href}>See all {count(total)}</a> : null;
}

function Tile(props: { label: string; tone: Tone; alarm?: Tone; value: number; href?: string }) {
  const { label, tone, alarm = tone === 'bad' ? tone : undefined, value, href } = props;
  return (
    <a class={`tile ${value === 0 ? 'idle' : alarm ? `${alarm} alarm` : tone}`} href={href}>
      <strong>{count(value)}</strong>{' '}
      <span>
        <Sign tone={tone} /> {label}
      </span>
    </a>
  );
}
