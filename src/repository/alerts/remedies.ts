// An alert is closed by whoever next looks, from what the repository shows. So no way of ending a job can leave one open.
import { isRunning } from '../../job/status.js';
import { RUNNING_CODES, timestamp } from '../columns.js';
import { findExecution } from '../executions.js';
import { findSchedule } from '../scheduler/schedules.js';
import type { Tables } from '../schema.js';
import { type AlertFilter, type AlertRecord, closeAlert, findAlerts, type Remedy } from './alerts.js';

type ExpectedStart = Omit<Extract<Remedy, { by: 'expected start' }>, 'by'>;

/** The restart of an older instance does not count: that is another day's work. An empty application is any. */
export async function hasStarted(
  tables: Tables,
  { jobName, application, after }: ExpectedStart,
  by?: number,
): Promise<boolean> {
  const since = timestamp(new Date(after));
  let starts = tables
    .selectFrom('JOBINSTANCE')
    .innerJoin('JOBEXECUTION', 'FK_JOBINSTANCEID', 'JOBINSTANCEID')
    .select('JOBEXECID')
    .where('JOBNAME', '=', jobName)
    .where('STARTTIME', '>', since)
    .where((row) => row('EXECNUM', '=', 0).or('JOBINSTANCE.CREATETIME', '>', since));
  if (by !== undefined) starts = starts.where('STARTTIME', '<=', timestamp(new Date(by)));
  if (application !== '') starts = starts.where('AMCNAME', '=', application);
  return (await starts.limit(1).executeTakeFirst()) !== undefined;
}

async function isStepRunning(tables: Tables, executionId: number, stepName: string): Promise<boolean> {
  const running = tables
    .selectFrom('STEPTHREADEXECUTION')
    .select('STEPEXECID')
    .where((row) => row.and({ FK_JOBEXECID: executionId, STEPNAME: stepName }))
    .where('BATCHSTATUS', 'in', RUNNING_CODES);
  return (await running.limit(1).executeTakeFirst()) !== undefined;
}

async function isRemedied(tables: Tables, { remedy, executionId }: AlertRecord): Promise<boolean> {
  if (remedy.by === 'expected start') return hasStarted(tables, remedy);
  if (remedy.by === 'submission') {
    const schedule = await findSchedule(tables, remedy.schedule);
    return (
      !schedule || (schedule.last !== null && schedule.last.instanceId !== null && schedule.last.due >= remedy.due)
    );
  }
  const execution = executionId === null ? undefined : await findExecution(tables, executionId);
  if (!execution || !isRunning(execution.batchStatus)) return true;
  if (remedy.by === 'end of step') return !(await isStepRunning(tables, execution.executionId, remedy.stepName));
  return remedy.by === 'start' && execution.startTime !== null;
}

/** Of the open alerts about one matter, only the newest stays open. */
function matterOf({ alertId, kind, executionId, remedy }: AlertRecord): unknown {
  if (remedy.by === 'expected start') return [remedy.by, remedy.application, remedy.jobName];
  if (remedy.by === 'submission') return [remedy.by, remedy.schedule];
  return kind === 'deadlineAtRisk' || kind === 'deadlineMissed' ? ['deadline', executionId] : alertId;
}

export async function closeRemedied(tables: Tables, only: Pick<AlertFilter, 'executionId'> = {}): Promise<void> {
  const matters = new Set<string>();
  for (const alert of await findAlerts(tables, { ...only, state: 'open' })) {
    const matter = JSON.stringify(matterOf(alert));
    if (matters.has(matter) || (await isRemedied(tables, alert))) await closeAlert(tables, alert.alertId);
    matters.add(matter);
  }
}
