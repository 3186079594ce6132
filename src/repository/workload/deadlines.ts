import { TOP_LEVEL } from '../../engine/runtime.js';
import { workloadMessages } from '../../messages/catalogue/workload.js';
import { raiseAlert, shownName } from '../alerts/alerts.js';
import { RUNNING_CODES, statusCode } from '../columns.js';
import { transact } from '../dialect/transact.js';
import { JobEvents } from '../events/job-events.js';
import { type ExecutionIds, findExecution, lockExecution } from '../executions.js';
import { findInstance, type InstanceRecord } from '../instances.js';
import { formatDate } from '../liberty-json.js';
import type { Tables } from '../schema.js';

/** In the order in which they are reached. An execution never goes back. */
export const ALARMS = ['none', 'atRisk', 'missed'] as const;

export type Alarm = (typeof ALARMS)[number];

/** Times are in milliseconds. */
export interface Outlook {
  readonly deadline: number;
  readonly projectedEnd: number | null;
  readonly alarm: Alarm;
}

export async function findOutlook(tables: Tables, executionId: number): Promise<Outlook | undefined> {
  const rows = tables.selectFrom('JOBDEADLINE').selectAll().where('FK_JOBEXECID', '=', executionId);
  const row = await rows.executeTakeFirst();
  return row && { deadline: row.DEADLINE, projectedEnd: row.PROJECTEDEND, alarm: ALARMS[row.ALARM] ?? 'none' };
}

async function raiseDeadlineAlert(tx: Tables, executionId: number, { deadline, projectedEnd, alarm }: Outlook) {
  const execution = await findExecution(tx, executionId);
  const instance = execution && (await findInstance(tx, execution.instanceId));
  if (!instance) return;
  const iso = (time: number) => new Date(time).toISOString();
  const job = [shownName(instance), instance.instanceId, iso(deadline)] as const;
  const alert =
    alarm === 'missed'
      ? ({ kind: 'deadlineMissed', message: workloadMessages.deadlineMissed(...job) } as const)
      : ({
          kind: 'deadlineAtRisk',
          message: workloadMessages.deadlineAtRisk(...job, iso(projectedEnd ?? deadline)),
        } as const);
  await raiseAlert(tx, execution, { ...alert, remedy: { by: 'end' } });
}

/** Raising the alarm writes its alert and its event: once, however many servers watch. */
export function saveOutlook(tables: Tables, executionId: number, outlook: Outlook): Promise<void> {
  const { deadline, projectedEnd, alarm } = outlook;
  return transact(tables, async (tx) => {
    if (!(await lockExecution(tx, executionId))) return;
    const earlier = await findOutlook(tx, executionId);
    const before = ALARMS.indexOf(earlier?.alarm ?? 'none');
    const row = { DEADLINE: deadline, PROJECTEDEND: projectedEnd, ALARM: Math.max(before, ALARMS.indexOf(alarm)) };
    await (earlier
      ? tx.updateTable('JOBDEADLINE').set(row).where('FK_JOBEXECID', '=', executionId)
      : tx.insertInto('JOBDEADLINE').values({ FK_JOBEXECID: executionId, ...row })
    ).execute();
    if (row.ALARM === before) return;
    await raiseDeadlineAlert(tx, executionId, outlook);
    const events = await JobEvents.of(tx, executionId);
    await events?.add(tx, alarm === 'missed' ? 'execution/deadlineMissed' : 'execution/deadlineAtRisk', [executionId], {
      ...events.ids,
      jobName: events.instance.jobName,
      batchStatus: events.execution.batchStatus,
      deadline: formatDate(new Date(deadline)),
      projectedEnd: projectedEnd === null ? '' : formatDate(new Date(projectedEnd)),
    });
  });
}

export interface RunningStep {
  readonly stepName: string;
  /** The share of the step's whole input that is committed, where its readers can tell. */
  readonly fraction: number | null;
}

export async function runningSteps(tables: Tables, ids: ExecutionIds): Promise<RunningStep[]> {
  // By way of the instance, so that partitions which an earlier execution completed count.
  const threads = await tables
    .selectFrom('STEPTHREADINSTANCE')
    .innerJoin('STEPTHREADEXECUTION', 'STEPEXECID', 'FK_LATEST_STEPEXECID')
    .select(['STEPTHREADINSTANCE.STEPNAME', 'STEPTHREADINSTANCE.PARTNUM', 'PARTITIONPLANSIZE', 'ISPARTITIONEDSTEP'])
    .select(['FK_JOBEXECID', 'BATCHSTATUS', 'PROGRESS'])
    .where('FK_JOBINSTANCEID', '=', ids.instanceId)
    .execute();
  const steps = threads.filter(
    (row) =>
      row.PARTNUM === TOP_LEVEL && row.FK_JOBEXECID === ids.executionId && RUNNING_CODES.includes(row.BATCHSTATUS),
  );
  return steps.map(({ STEPNAME: stepName, ISPARTITIONEDSTEP, PARTITIONPLANSIZE, PROGRESS }) => {
    if (ISPARTITIONEDSTEP === 0) return { stepName, fraction: PROGRESS };
    const shares = threads
      .filter((row) => row.STEPNAME === stepName && row.PARTNUM !== TOP_LEVEL)
      .flatMap((row) => (row.BATCHSTATUS === statusCode('COMPLETED') ? 1 : (row.PROGRESS ?? [])));
    const fraction = shares.length === 0 ? null : shares.reduce((sum, share) => sum + share) / PARTITIONPLANSIZE;
    return { stepName, fraction };
  });
}

/** The newest execution of the same job that ran from its start to its end. */
export async function lastWholeRun(tables: Tables, instance: InstanceRecord): Promise<number | undefined> {
  const row = await tables
    .selectFrom('JOBINSTANCE')
    .innerJoin('JOBEXECUTION', 'FK_JOBINSTANCEID', 'JOBINSTANCEID')
    .select('JOBEXECID')
    .where((other) => other.and({ JOBNAME: instance.jobName, AMCNAME: instance.source.appName, NUMEXECS: 1 }))
    .where('JOBINSTANCE.BATCHSTATUS', '=', statusCode('COMPLETED'))
    .orderBy('JOBINSTANCEID', 'desc')
    .limit(1)
    .executeTakeFirst();
  return row?.JOBEXECID;
}
