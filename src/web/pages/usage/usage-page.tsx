import { useMemo } from 'preact/hooks';
import { withQuery } from '../../api/request.js';
import { serverNow } from '../../api/server-clock.js';
import type { Items, UsageTotal } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { amend, place } from '../../app/router.js';
import { Segments } from '../../ui/fields.js';
import { count, DAY, duration } from '../../ui/format.js';
import { Card, PageHead } from '../../ui/layout.js';
import { percent } from '../../ui/meter.js';
import { Empty, Loaded } from '../../ui/states.js';

const PERIODS = [
  ['1', '24 hours'],
  ['7', '7 days'],
  ['30', '30 days'],
  ['365', 'Year'],
] as const;

const MEASURES = [
  ['cpuMs', 'CPU time'],
  ['elapsedMs', 'Elapsed time'],
  ['jobs', 'Jobs'],
] as const;

const GROUPS = [
  ['submitter', 'By submitter'],
  ['reportClass', 'By report class'],
  ['jobName', 'By job'],
  ['accounting', 'By accounting code'],
] as const;

const MOST_BARS = 15;

type Measure = (typeof MEASURES)[number][0];

export function UsagePage() {
  const { query } = place.use();
  const [days] = PERIODS.find(([value]) => value === query.days) ?? PERIODS[1];
  const [measure] = MEASURES.find(([value]) => value === query.measure) ?? MEASURES[0];
  const from = useMemo(() => new Date(serverNow() - Number(days) * DAY).toISOString(), [days]);
  return (
    <>
      <PageHead title="Usage">
        <Segments label="Measure" options={MEASURES} value={measure} onChange={(measure) => amend({ measure })} />
        <Segments label="Period" options={PERIODS} value={days} onChange={(days) => amend({ days })} />
      </PageHead>
      <div class="halves">
        {GROUPS.map(([by, title]) => (
          <UsageChart key={by} by={by} title={title} from={from} measure={measure} />
        ))}
      </div>
    </>
  );
}

function UsageChart(props: { by: (typeof GROUPS)[number][0]; title: string; from: string; measure: Measure }) {
  const { by, title, from, measure } = props;
  const usage = useResource<Items<UsageTotal>>(withQuery('/usage', { by, from }));
  const show = measure === 'jobs' ? count : duration;
  const sum = (parts: readonly { value: number }[]) => parts.reduce((total, { value }) => total + value, 0);
  const all = (usage.data?.items ?? [])
    .map((total) => ({ name: total[by] || '(none)', value: total[measure] }))
    .sort((a, b) => b.value - a.value);
  const rest = all.slice(MOST_BARS);
  const bars =
    rest.length === 0 ? all : [...all.slice(0, MOST_BARS), { name: `${count(rest.length)} more`, value: sum(rest) }];
  const largest = Math.max(1, ...bars.map(({ value }) => value));
  return (
    <Card title={title} aside={all.length > 0 && `${show(sum(all))} in all`}>
      <Loaded from={usage} what="the usage">
        {() =>
          bars.length === 0 ? (
            <Empty title="Nothing was used in this period" />
          ) : (
            <dl class="bars padded">
              {bars.map(({ name, value }) => (
                <div key={name}>
                  <dt title={name}>{name}</dt>
                  <dd>
                    <i class="amount" style={{ width: percent(value / largest) }} />
                  </dd>
                  <dd>{show(value)}</dd>
                </div>
              ))}
            </dl>
          )
        }
      </Loaded>
    </Card>
  );
}
