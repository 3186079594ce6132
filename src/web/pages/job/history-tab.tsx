import { serverNow } from '../../api/server-clock.js';
import type { ExecutionReport, RunHistory } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { jobLink } from '../../app/router.js';
import { day, duration, elapsed, plural, serverName } from '../../ui/format.js';
import { Card } from '../../ui/layout.js';
import { percent } from '../../ui/meter.js';
import { Empty, Loaded } from '../../ui/states.js';
import { isRunning, lookOf, Status } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Time } from '../../ui/time.js';
import { executionsOf, type JobView } from './job-view.js';
import { overrideInWords } from './notices.js';

const RUNNING_MS = 5000;

export function HistoryTab({ job }: JobView) {
  const { instanceId, batchStatus } = job;
  const history = useResource<RunHistory>(`/jobs/${instanceId}/history`, {
    everyMs: isRunning(batchStatus) ? RUNNING_MS : undefined,
    version: batchStatus,
  });
  return (
    <>
      <Card title="Executions">
        <Table<ExecutionReport>
          label="Executions"
          rows={executionsOf(job)}
          keyOf={({ executionId }) => executionId}
          columns={[
            { title: 'State', kind: 'tight', cell: (execution) => <Status of={execution} /> },
            { title: 'Execution', kind: 'wide', cell: (execution) => <Outcome execution={execution} /> },
            { title: 'Server', kind: 'extra', cell: ({ serverId }) => serverId && serverName(serverId) },
            { title: 'Started', kind: 'extra', cell: ({ startTime }) => <Time at={startTime} /> },
            {
              title: 'Duration',
              kind: 'number',
              cell: (run) => run.startTime && duration(elapsed(run, serverNow()) ?? 0),
            },
          ]}
        />
      </Card>
      <Card title="Duration against past runs">
        <Loaded from={history} what="the past runs">
          {(runs) =>
            runs.items.some((run) => run.instanceId !== instanceId) ? (
              <Durations history={runs} instanceId={instanceId} />
            ) : (
              <Empty title="There is no earlier run of this job to compare with" />
            )
          }
        </Loaded>
      </Card>
    </>
  );
}

function Outcome({ execution }: { execution: ExecutionReport }) {
  const { instanceId, executionId, error } = execution;
  const override = overrideInWords(execution);
  return (
    <>
      <a href={jobLink(instanceId, '', { execution: executionId })}>Execution {executionId}</a>
      {override && <small>{override}</small>}
      {error && <small class="cause clamped">{error}</small>}
    </>
  );
}

function Durations({ history: { items, medianMs }, instanceId }: { history: RunHistory; instanceId: number }) {
  const longest = Math.max(1, ...items.map(({ durationMs }) => durationMs));
  const own = items.find((run) => run.instanceId === instanceId);
  return (
    <div class="padded stack">
      <p>
        {own && `This job has run for ${duration(own.durationMs)}. `}
        {medianMs === null
          ? 'No earlier run has completed.'
          : `The dashed line is the median of those that completed before it: ${duration(medianMs)}.`}
      </p>
      <div class="columns">
        {items.map((run) => {
          const { tone, label } = lookOf(run);
          const facts = [label, duration(run.durationMs), plural(run.balance.read, 'record')].join(', ');
          const title = `#${run.instanceId} on ${day(run.startTime)}: ${facts}`;
          return (
            <a
              key={run.instanceId}
              class={`run ${tone}`}
              href={jobLink(run.instanceId)}
              title={title}
              aria-current={run === own || undefined}
            >
              <span class="unseen">{title}</span>
              <i class="height" style={{ height: percent(run.durationMs / longest) }} />
            </a>
          );
        })}
        {medianMs !== null && <hr style={{ bottom: percent(medianMs / longest) }} />}
      </div>
      <div class="row spread muted">
        <Time at={items[0]?.startTime} />
        <span>The longest took {duration(longest)}</span>
        <span>{own ? 'This job' : <Time at={items.at(-1)?.startTime} />}</span>
      </div>
    </div>
  );
}
