import { withQuery } from '../../api/request.js';
import type { Timeline, TimelineRun } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { jobLink } from '../../app/router.js';
import { clock, duration, millis, plural } from '../../ui/format.js';
import { Card } from '../../ui/layout.js';
import { Empty, Loaded } from '../../ui/states.js';
import { lookOf } from '../../ui/status.js';
import { type Bar, TimeChart } from '../../ui/time-chart.js';

const EVERY_MS = 10_000;

function barOf(run: TimelineRun, now: string): Bar {
  const { instanceId, executionId, jobName } = run;
  const [from, to, { tone, label }] = [millis(run.startTime), millis(run.endTime ?? now), lookOf(run)];
  const title = `${jobName} #${instanceId}: ${label}, ${duration(to - from)} from ${clock(from)}`;
  const href = jobLink(instanceId, '', { execution: executionId });
  return { key: executionId, from, to, tone, text: jobName, title, href };
}

export function ExecutorTimeline({ hours }: { hours: string }) {
  const timeline = useResource<Timeline>(withQuery('/timeline', { hours }), { everyMs: EVERY_MS });
  const omitted = timeline.data?.omitted ?? 0;
  return (
    <Card title="Timeline" aside={omitted > 0 && `${plural(omitted, 'older run')} left out`}>
      <Loaded from={timeline} what="the timeline">
        {({ from, now, lanes }) =>
          lanes.length === 0 ? (
            <Empty title={`No job has run in the last ${plural(Number(hours), 'hour')}`} />
          ) : (
            <TimeChart
              from={millis(from)}
              to={millis(now)}
              rows={lanes.map(({ serverId, name, runs }) => ({
                key: serverId,
                label: <span title={serverId}>{name}</span>,
                bars: runs.map((run) => barOf(run, now)),
                note: plural(runs.length, 'run'),
              }))}
            />
          )
        }
      </Loaded>
    </Card>
  );
}
