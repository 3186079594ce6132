import { createHash } from 'node:crypto';
import type { Selectable } from 'kysely';
import type { AlertKind } from '../../job/alerts.js';
import type { Message } from '../../messages/message.js';
import { NOW } from '../dialect/clock.js';
import { transact } from '../dialect/transact.js';
import { JobEvents } from '../events/job-events.js';
import { addEvent } from '../events/outbox.js';
import { lockExecution } from '../executions.js';
import { findInstance, type InstanceRecord } from '../instances.js';
import { formatDate } from '../liberty-json.js';
import type { Tables } from '../schema.js';
import { type InstanceFilter, matching as matchingInstances, type Page } from '../search-instances.js';
import type { JobAlertTable } from './schema.js';

/** What closes an alert. The end of its execution always does. */
export type Remedy =
  | { readonly by: 'end' | 'start' }
  | { readonly by: 'end of step'; readonly stepName: string }
  | { readonly by: 'expected start'; readonly jobName: string; readonly application: string; readonly after: number }
  | { readonly by: 'submission'; readonly schedule: string; readonly due: number };

export interface NewAlert {
  readonly kind: AlertKind;
  /** Tells it from the others of its kind, and of its execution if it has one. */
  readonly key?: readonly unknown[];
  readonly stepName?: string;
  readonly message: Message;
  readonly remedy: Remedy;
}

export interface AlertRecord {
  readonly alertId: number;
  /** The same whoever notices what happened. */
  readonly key: string;
  readonly kind: AlertKind;
  readonly jobName: string;
  readonly application: string;
  readonly instanceId: number | null;
  readonly executionId: number | null;
  readonly stepName: string | null;
  readonly message: Message;
  readonly remedy: Remedy;
  readonly raisedAt: number;
  readonly closedAt: number | null;
}

export const ALERT_STATES = ['open', 'closed', 'all'] as const;

export interface AlertFilter extends Pick<InstanceFilter, 'reach'> {
  readonly state?: (typeof ALERT_STATES)[number];
  readonly kind?: AlertKind;
  readonly alertId?: number;
  readonly instanceId?: number;
  readonly executionId?: number;
}

export const keyOf = (...parts: readonly unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex');

export const alertOf = (row: Selectable<JobAlertTable>): AlertRecord => ({
  alertId: row.ALERTID,
  key: row.ALERTKEY,
  kind: row.KIND,
  jobName: row.JOBNAME,
  application: row.AMCNAME,
  instanceId: row.JOBINSTANCEID,
  executionId: row.JOBEXECID,
  stepName: row.STEPNAME,
  message: { id: row.MESSAGEID, text: row.MESSAGETEXT },
  remedy: JSON.parse(row.REMEDY),
  raisedAt: row.RAISEDAT,
  closedAt: row.CLOSEDAT,
});

/** A dispatcher queues a job before it knows its name. */
export const shownName = ({ jobName, source }: InstanceRecord): string => jobName || source.jobXmlName || '(unnamed)';

type Subject = Pick<JobAlertTable, 'ALERTKEY' | 'JOBNAME' | 'AMCNAME' | 'JOBINSTANCEID' | 'JOBEXECID'>;

/** The caller holds a lock that all who could raise it take. Gives the event's body, unless it was raised before. */
async function insertAlert(tx: Tables, subject: Subject, { kind, stepName, message, remedy }: NewAlert) {
  if (await tx.selectFrom('JOBALERT').select('ALERTID').where('ALERTKEY', '=', subject.ALERTKEY).executeTakeFirst())
    return undefined;
  const content = { KIND: kind, STEPNAME: stepName ?? null, MESSAGEID: message.id, MESSAGETEXT: message.text };
  const { ALERTID: alertId, RAISEDAT } = await tx
    .insertInto('JOBALERT')
    .values({ ...subject, ...content, REMEDY: JSON.stringify(remedy), RAISEDAT: NOW, ANNOUNCED: 0 })
    .returning(['ALERTID', 'RAISEDAT'])
    .executeTakeFirstOrThrow();
  return {
    alertId,
    jobName: subject.JOBNAME,
    appName: subject.AMCNAME,
    stepName: stepName ?? '',
    messageId: message.id,
    message: message.text,
    raisedTime: formatDate(new Date(RAISEDAT)),
  };
}

/** Stores the alert with its event: once, however many servers raise it. Gives its id to the one that was first. */
export function raiseAlert(
  tables: Tables,
  { instanceId, executionId }: { readonly instanceId: number; readonly executionId: number },
  alert: NewAlert,
): Promise<number | undefined> {
  const raise = async (tx: Tables) => {
    const instance = (await lockExecution(tx, executionId)) && (await findInstance(tx, instanceId));
    if (!instance) return undefined;
    const ALERTKEY = keyOf(instance.uuid, executionId, alert.kind, alert.key);
    const names = { JOBNAME: shownName(instance), AMCNAME: instance.source.appName };
    const body = await insertAlert(
      tx,
      { ALERTKEY, ...names, JOBINSTANCEID: instanceId, JOBEXECID: executionId },
      alert,
    );
    if (!body) return undefined;
    const events = await JobEvents.of(tx, executionId);
    await events?.add(tx, `alert/${alert.kind}`, [ALERTKEY], { ...body, instanceId, executionId });
    return body.alertId;
  };
  return transact(tables, raise, { isIdempotent: true });
}

/** For a job that has no instance. Call it in the transaction that moves the cause's mark, which is its lock. */
export async function raiseAlertWithoutJob(
  tx: Tables,
  { jobName, application }: Pick<AlertRecord, 'jobName' | 'application'>,
  alert: NewAlert,
): Promise<void> {
  const ALERTKEY = keyOf(alert.kind, alert.key);
  const subject = { ALERTKEY, JOBNAME: jobName, AMCNAME: application, JOBINSTANCEID: null, JOBEXECID: null };
  const body = await insertAlert(tx, subject, alert);
  if (body) await addEvent(tx, { name: `alert/${alert.kind}`, key: [ALERTKEY], body });
}

function matching(tables: Tables, { state = 'all', kind, alertId, instanceId, executionId, reach }: AlertFilter) {
  let query = tables.selectFrom('JOBALERT');
  if (state !== 'all') query = query.where('CLOSEDAT', state === 'open' ? 'is' : 'is not', null);
  if (kind !== undefined) query = query.where('KIND', '=', kind);
  if (alertId !== undefined) query = query.where('ALERTID', '=', alertId);
  if (instanceId !== undefined) query = query.where('JOBINSTANCEID', '=', instanceId);
  if (executionId !== undefined) query = query.where('JOBEXECID', '=', executionId);
  if (reach) query = query.where('JOBINSTANCEID', 'in', matchingInstances(tables, { reach }).select('JOBINSTANCEID'));
  return query;
}

/** Newest first. */
export async function findAlerts(tables: Tables, filter: AlertFilter, page?: Page): Promise<AlertRecord[]> {
  const all = matching(tables, filter).selectAll().orderBy('ALERTID', 'desc');
  return (await (page ? all.limit(page.limit).offset(page.offset) : all).execute()).map(alertOf);
}

export async function closeAlert(tables: Tables, alertId: number): Promise<void> {
  const open = tables.updateTable('JOBALERT').where('ALERTID', '=', alertId).where('CLOSEDAT', 'is', null);
  await open.set({ CLOSEDAT: NOW }).execute();
}

/** Each goes to one caller. Oldest first. */
export async function* takeUnannounced(tables: Tables): AsyncGenerator<AlertRecord> {
  const rows = tables.selectFrom('JOBALERT').selectAll().where('ANNOUNCED', '=', 0).orderBy('ALERTID').limit(100);
  for (const row of await rows.execute()) {
    const untaken = tables.updateTable('JOBALERT').where((alert) => alert.and({ ALERTID: row.ALERTID, ANNOUNCED: 0 }));
    if ((await untaken.set({ ANNOUNCED: 1 }).executeTakeFirst()).numUpdatedRows === 1n) yield alertOf(row);
  }
}

export async function deleteAlertsClosedBefore(tables: Tables, time: number): Promise<void> {
  await tables.deleteFrom('JOBALERT').where('CLOSEDAT', '<', time).execute();
}
