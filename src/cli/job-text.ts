// A job as a person reads it.
import { isRunning } from '../job/status.js';
import { hidePasswords } from '../messages/hide-passwords.js';
import type { ExecutionReport, JobReport, StepReport } from '../operator/reports.js';
import type { StateOptions } from './options.js';
import { formatDuration, formatTable, formatTime, printable } from './output.js';

type Run = Pick<ExecutionReport, 'startTime' | 'endTime'>;

const durationOf = ({ startTime, endTime }: Run) =>
  startTime === null
    ? ''
    : formatDuration((endTime === null ? Date.now() : Date.parse(endTime)) - Date.parse(startTime));

function stepTable(steps: readonly StepReport[]): string {
  const row = (name: string, thread: Omit<StepReport, 'stepName' | 'stepExecutionId' | 'partitions'>) => {
    const { batchStatus, exitStatus, balance, progress } = thread;
    const done = isRunning(batchStatus) && progress !== null ? ` ${Math.floor(progress * 100)}%` : '';
    const { read, written, filtered, skipped } = balance;
    return [
      name,
      batchStatus + done,
      read,
      written,
      filtered,
      skipped,
      thread.metrics.COMMIT_COUNT,
      durationOf(thread),
      exitStatus === batchStatus ? '' : (exitStatus ?? ''),
    ];
  };
  const rows = steps.flatMap((step) => [
    row(step.stepName, step),
    ...step.partitions.map((partition) => row(`  partition ${partition.partitionNumber}`, partition)),
  ]);
  // An exit status that only repeats the status is left out, so that the table fits 80 columns.
  const exitColumn = rows.some((cells) => cells.at(-1) !== '') ? ['Exit status'] : [];
  return formatTable(
    ['Step', 'Status', 'Read', 'Written', 'Filtered', 'Skipped', 'Commits', 'Time', ...exitColumn],
    rows,
  );
}

function subJobTable(subJobs: JobReport['subJobs']): string {
  const rows = subJobs.map(({ lifeCycle, balance: { read, written, filtered, skipped } }) => {
    return [lifeCycle.jobId, lifeCycle.state, read, written, filtered, skipped, lifeCycle.returnCode ?? ''];
  });
  return formatTable(['Sub-job', 'State', 'Read', 'Written', 'Filtered', 'Skipped', 'RC'], rows);
}

type Named = Pick<JobReport, 'jobName'> & Partial<Pick<JobReport, 'jobXmlName'>>;

/** Behind a dispatcher a job has no name of its own until an executor has read it. */
export const shownName = ({ jobName, jobXmlName }: Named): string => jobName || jobXmlName || '(unnamed)';

function headline(report: ExecutionReport & Named): string {
  const { instanceId, executionId, batchStatus, exitStatus, suspended } = report;
  const exit = exitStatus !== null && exitStatus !== batchStatus ? ` with exit status ${exitStatus}` : '';
  const time = report.startTime === null ? '' : ` ${isRunning(batchStatus) ? 'for' : 'after'} ${durationOf(report)}`;
  return `Job ${shownName(report)}, instance ${instanceId}, execution ${executionId}: ${batchStatus}${suspended ? ' (suspended)' : ''}${exit}${time}.`;
}

function deadlineLine({ deadline, batchStatus }: ExecutionReport): string[] {
  if (!deadline) return [];
  const { time, projectedEnd, alarm } = deadline;
  const projection =
    projectedEnd && isRunning(batchStatus) ? ` It is projected to end at ${formatTime(projectedEnd)}.` : '';
  return [
    `${alarm === 'missed' ? 'It has missed its deadline of' : 'Its deadline is'} ${formatTime(time)}.${projection}`,
  ];
}

function restartLines({ override, changed }: ExecutionReport): string[] {
  const parts = [changed.definition ? 'definition' : [], changed.code ? 'code' : []].flat();
  const changes = parts.length > 0 ? [`Changed since the execution before it: its ${parts.join(' and its ')}.`] : [];
  if (!override) return changes;
  const { user, reason, bypassStep, rerunFromStep } = override;
  const order = bypassStep
    ? `bypass step ${bypassStep}`
    : rerunFromStep
      ? `rerun from step ${rerunFromStep}`
      : 'reject the failed record';
  return [...changes, `Restarted by ${user} to ${order}, because: ${reason}`];
}

/** The deadline has a line of its own. */
const alertLines = ({ alerts }: ExecutionReport): string[] =>
  alerts
    .filter(({ kind }) => !kind.startsWith('deadline'))
    .map(
      ({ open, raisedTime, message }) => `${open ? 'Alert' : 'Closed alert'} of ${formatTime(raisedTime)}: ${message}`,
    );

export function describeExecution(report: ExecutionReport & Named & Partial<Pick<JobReport, 'subJobs'>>): string {
  const { steps, subJobs = [] } = report;
  const tables = [steps.length > 0 ? stepTable(steps) : [], subJobs.length > 0 ? subJobTable(subJobs) : []].flat();
  return printable(
    [
      ...tables,
      [...restartLines(report), headline(report), ...deadlineLine(report), ...alertLines(report)].join('\n'),
    ].join('\n\n'),
  );
}

const shellWord = (word: string) => (/^[\w./:=@+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

/** A command on the same instance in the same repository, ready to paste. */
export function commandFor(action: string, { instanceId }: { instanceId: number }, options: StateOptions): string {
  const { home, repository, server, user, tokenFile, ca } = options;
  const flags = Object.entries({ home, repository, server, user, 'token-file': tokenFile, ca }).flatMap(
    ([name, value]) => (value === undefined ? [] : [`--${name}`, shellWord(hidePasswords(value))]),
  );
  return ['zbatch', action, instanceId, ...flags].join(' ');
}

/** Why it failed, and what to do next. */
export function adviceFor(report: JobReport, options: StateOptions): string[] {
  const advice = [report.waiting ?? [], report.error ?? []].flat().map(printable);
  const executions = [report, ...report.earlierExecutions];
  if (executions.some(({ steps }) => steps.some(({ balance }) => balance.skipped > 0))) {
    advice.push(`To see the skipped records: ${commandFor('rejects', report, options)}`);
  }
  if (report.batchStatus === 'FAILED' && report.startTime !== null)
    advice.push(`To see the log: ${commandFor('logs', report, options)}`);
  for (const subJob of report.subJobs.filter(({ balance }) => balance.skipped > 0))
    advice.push(`To see the records that ${subJob.lifeCycle.jobId} skipped: ${commandFor('rejects', subJob, options)}`);
  const isUnfinished = report.batchStatus === 'FAILED' || report.batchStatus === 'STOPPED';
  if (report.topInstanceId !== null) {
    advice.push(`To see its top job: ${commandFor('status', { instanceId: report.topInstanceId }, options)}`);
  } else if (isUnfinished && report.restartable) {
    advice.push(`To resume: ${commandFor('restart', report, options)}`);
    if (report.hasFailedRecord)
      advice.push(
        `To resume without that record: ${commandFor('restart', report, options)} --reject-record --reason WHY`,
      );
  } else if (isUnfinished) {
    advice.push('It cannot be restarted. Submit it again: the new job repeats whatever this one has committed.');
  }
  return advice;
}

export function describeJob(report: JobReport, options: StateOptions): string {
  const executions = [...report.earlierExecutions.toReversed(), report].map((execution) => {
    const started = execution.startTime === null ? [] : [`Started ${formatTime(execution.startTime)}`];
    const parameters = Object.entries(execution.parameters).map(([name, value]) => `  ${name}=${value}`);
    const error = execution !== report && execution.error !== null ? [execution.error] : [];
    return printable(
      [...started, ...parameters, '', describeExecution({ jobXmlName: report.jobXmlName, ...execution }), ...error]
        .join('\n')
        .replace(/^\n/, ''),
    );
  });
  return [executions.join('\n\n'), ...adviceFor(report, options)].join('\n');
}
