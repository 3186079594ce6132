import { useState } from 'preact/hooks';
import { serverNow } from '../../api/server-clock.js';
import type { Balance, ExecutionReport, StepReport, SubJobReport } from '../../api/types.js';
import { jobLink } from '../../app/router.js';
import { count, duration, elapsed, millis, plural, serverName } from '../../ui/format.js';
import { Card } from '../../ui/layout.js';
import { Pager } from '../../ui/pager.js';
import { Empty, Loaded } from '../../ui/states.js';
import { isRunning, lookOf, Status } from '../../ui/status.js';
import { type Column, Table } from '../../ui/table.js';
import { TimeChart } from '../../ui/time-chart.js';
import { FlowGraph } from './graph/flow-graph.js';
import { statesOf } from './graph/node-states.js';
import type { JobView } from './job-view.js';

const PAGE_SIZE = 100;

/** A step, or one of its partitions. */
type Thread = Omit<StepReport, 'stepName' | 'stepExecutionId' | 'partitions'> & {
  readonly key: string;
  readonly name: string;
  readonly isPartition: boolean;
};

const threadsOf = (steps: readonly StepReport[]): Thread[] =>
  steps.flatMap((step) => [
    { ...step, key: `${step.stepExecutionId}`, name: step.stepName, isPartition: false },
    ...step.partitions.map((part) => ({
      ...part,
      key: `${step.stepExecutionId} ${part.partitionNumber}`,
      name: `partition ${part.partitionNumber}`,
      isPartition: true,
    })),
  ]);

const BALANCE: readonly Column<{ balance: Balance }>[] = [
  { title: 'Read', kind: 'number', cell: ({ balance }) => count(balance.read) },
  { title: 'Written', kind: 'number', cell: ({ balance }) => count(balance.written) },
  { title: 'Filtered', kind: 'number extra', cell: ({ balance }) => count(balance.filtered) },
  { title: 'Skipped', kind: 'number', cell: ({ balance }) => count(balance.skipped) },
];

export function StepsTab({ job, execution, definition }: JobView) {
  return (
    <>
      <Card title="Flow">
        <Loaded from={definition} what="the flow">
          {({ flow, unavailable }) =>
            flow.length === 0 ? (
              <Empty title="The flow cannot be drawn">{unavailable}</Empty>
            ) : (
              <FlowGraph flow={flow} states={statesOf(job, execution)} />
            )
          }
        </Loaded>
      </Card>
      <Card
        title="Steps and partitions"
        aside={
          job.earlierExecutions.length > 0 && (
            <a href={jobLink(job.instanceId, 'history')}>The counts are of this execution alone</a>
          )
        }
      >
        {execution.steps.length > 0 ? (
          <Threads key={execution.executionId} execution={execution} />
        ) : (
          <Empty
            title={isRunning(execution.batchStatus) ? 'No step has started yet' : 'No step ran in this execution'}
          />
        )}
      </Card>
      {job.subJobs.length > 0 && (
        <Card title="Sub-jobs">
          <SubJobs subJobs={job.subJobs} />
        </Card>
      )}
    </>
  );
}

function Threads({ execution }: { execution: ExecutionReport }) {
  const [offset, setOffset] = useState(0);
  const all = threadsOf(execution.steps);
  const threads = all.slice(offset, offset + PAGE_SIZE);
  const end = millis(execution.endTime ?? serverNow());
  const rows = threads.map((thread) => {
    const { key, name, isPartition, startTime, endTime, balance } = thread;
    const [from, to, { tone, label }] = [millis(startTime ?? end), millis(endTime ?? end), lookOf(thread)];
    const text = balance.read > 0 ? plural(balance.read, 'record') : undefined;
    return {
      key,
      label: <span class={isPartition ? 'child' : undefined}>{name}</span>,
      bars: startTime === null ? [] : [{ key, from, to, tone, text, title: `${name}: ${label}` }],
      note: startTime !== null && duration(elapsed(thread, end) ?? 0),
    };
  });
  return (
    <>
      <TimeChart from={millis(execution.startTime ?? end)} to={end} rows={rows} />
      <Table<Thread>
        label="Counts"
        rows={threads}
        keyOf={({ key }) => key}
        classOf={({ isPartition }) => (isPartition ? 'child' : undefined)}
        columns={[
          { title: 'Step', kind: 'name', cell: ({ name }) => name },
          { title: 'State', kind: 'sign-only', cell: (thread) => <Status of={thread} /> },
          threads.some(({ exitStatus, batchStatus }) => exitStatus && exitStatus !== batchStatus) && {
            title: 'Exit status',
            kind: 'extra',
            cell: ({ exitStatus, batchStatus }) => exitStatus !== batchStatus && exitStatus,
          },
          ...BALANCE,
          { title: 'Commits', kind: 'number extra', cell: ({ metrics }) => count(metrics.COMMIT_COUNT) },
          { title: 'Rollbacks', kind: 'number extra', cell: ({ metrics }) => count(metrics.ROLLBACK_COUNT) },
        ]}
      />
      <Pager offset={offset} size={PAGE_SIZE} total={all.length} onMove={setOffset} />
    </>
  );
}

function SubJobs({ subJobs }: { subJobs: readonly SubJobReport[] }) {
  return (
    <Table<SubJobReport>
      label="Sub-jobs"
      rows={subJobs}
      keyOf={({ instanceId }) => instanceId}
      columns={[
        {
          title: 'Sub-job',
          kind: 'wide',
          cell: ({ instanceId, stepName, number }) => (
            <a class="job-link" href={jobLink(instanceId)}>
              {stepName} {number} <span class="muted">#{instanceId}</span>
            </a>
          ),
        },
        { title: 'State', kind: 'sign-only', cell: (subJob) => <Status of={subJob} /> },
        { title: 'Server', kind: 'extra', cell: ({ serverId }) => serverId && serverName(serverId) },
        ...BALANCE,
      ]}
    />
  );
}
