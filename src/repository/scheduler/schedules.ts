import { randomUUID } from 'node:crypto';
import type { Properties } from '../../job/context.js';
import { jsonBytes } from '../columns.js';
import { fromNow, NOW } from '../dialect/clock.js';
import type { Tables } from '../schema.js';
import type { JobScheduleTable } from './schema.js';

export const MISSED_RULES = ['once', 'skip', 'all'] as const;

export interface Timing {
  readonly cron: string;
  readonly timeZone: string;
  /** What becomes of due times that passed while no server could serve them. */
  readonly missed: (typeof MISSED_RULES)[number];
  /** No time before this is due. */
  readonly startAt: number | null;
}

export interface ScheduledJob {
  readonly application?: string;
  readonly job?: string;
  readonly jobXml?: string;
  readonly savedJob?: string;
  readonly parameters: Properties;
  readonly secretNames: readonly string[];
}

export interface ScheduleSettings {
  readonly submitter: string;
  readonly request: ScheduledJob;
  readonly timing: Timing;
  readonly isPaused: boolean;
  readonly nextDue: number | null;
}

export interface Served {
  readonly due: number;
  readonly instanceId: number | null;
  /** Why no job was submitted. */
  readonly error: string | null;
}

export interface Schedule extends ScheduleSettings {
  readonly name: string;
  readonly revision: string;
  readonly last: Served | null;
  /** The database's clock when it was read. */
  readonly now: number;
}

function scheduleOf(row: JobScheduleTable & { now: number }): Schedule {
  return {
    name: row.NAME,
    revision: row.REVISION,
    submitter: row.SUBMITTER,
    request: JSON.parse(row.JOBREQUEST.toString()),
    timing: JSON.parse(row.TIMING.toString()),
    isPaused: row.PAUSED === 1,
    nextDue: row.NEXTDUE,
    last: row.LASTDUE === null ? null : { due: row.LASTDUE, instanceId: row.LASTINSTANCEID, error: row.LASTERROR },
    now: row.now,
  };
}

const columnsOf = ({ submitter, request, timing, isPaused, nextDue }: ScheduleSettings) => ({
  REVISION: randomUUID(),
  SUBMITTER: submitter,
  JOBREQUEST: jsonBytes(request),
  TIMING: jsonBytes(timing),
  PAUSED: isPaused ? 1 : 0,
  NEXTDUE: nextDue,
  CLAIMEDUNTIL: 0,
});

const schedules = (tables: Tables) => tables.selectFrom('JOBSCHEDULE').selectAll('JOBSCHEDULE').select(NOW.as('now'));

const unchanged = (tables: Tables, { name, revision }: Schedule) =>
  tables.updateTable('JOBSCHEDULE').where((row) => row.and({ NAME: name, REVISION: revision }));

export async function markScheduled(tx: Tables, instanceId: number, name: string): Promise<void> {
  await tx.updateTable('JOBINSTANCE').set({ SCHEDULENAME: name }).where('JOBINSTANCEID', '=', instanceId).execute();
}

export async function databaseTime(tables: Tables): Promise<number> {
  return (await tables.selectFrom('SCHEMAVERSION').select(NOW.as('now')).executeTakeFirstOrThrow()).now;
}

export async function findSchedule(tables: Tables, name: string): Promise<Schedule | undefined> {
  const row = await schedules(tables).where('NAME', '=', name).executeTakeFirst();
  return row && scheduleOf(row);
}

export const allSchedules = async (tables: Tables): Promise<Schedule[]> =>
  (await schedules(tables).orderBy('NAME').execute()).map(scheduleOf);

/** Those that no server is at, the longest overdue first. */
export async function dueSchedules(tables: Tables): Promise<Schedule[]> {
  const due = schedules(tables).where('NEXTDUE', '<=', NOW).where('CLAIMEDUNTIL', '<=', NOW);
  return (await due.orderBy('NEXTDUE').orderBy('NAME').execute()).map(scheduleOf);
}

/** Those whose last due time gave no job, or whose next has gone unserved for `patienceMs`. */
export async function failingSchedules(tables: Tables, patienceMs: number): Promise<Schedule[]> {
  const failing = schedules(tables).where((row) =>
    row('LASTERROR', 'is not', null).or('NEXTDUE', '<', fromNow(-patienceMs)),
  );
  return (await failing.execute()).map(scheduleOf);
}

/** False if the name is taken. */
export async function insertSchedule(tables: Tables, name: string, settings: ScheduleSettings): Promise<boolean> {
  const insert = tables.insertInto('JOBSCHEDULE').values({ NAME: name, ...columnsOf(settings) });
  return (
    (await insert.onConflict((conflict) => conflict.doNothing()).executeTakeFirst()).numInsertedOrUpdatedRows === 1n
  );
}

/** False if it has changed since it was read. */
export async function updateSchedule(tables: Tables, read: Schedule, settings: ScheduleSettings): Promise<boolean> {
  return (await unchanged(tables, read).set(columnsOf(settings)).executeTakeFirst()).numUpdatedRows === 1n;
}

export async function deleteSchedule(tables: Tables, name: string): Promise<void> {
  await tables.deleteFrom('JOBSCHEDULE').where('NAME', '=', name).execute();
}

/** Only spares the other servers the work. It is `advanceSchedule` that lets a due time be served once. */
export async function claimSchedule(tables: Tables, read: Schedule, forMs: number): Promise<boolean> {
  const claim = unchanged(tables, read)
    .set({ CLAIMEDUNTIL: fromNow(forMs) })
    .where('CLAIMEDUNTIL', '<=', NOW);
  return (await claim.executeTakeFirst()).numUpdatedRows === 1n;
}

/** In the transaction that creates the job. False if the schedule has changed or advanced since it was read. */
export async function advanceSchedule(tables: Tables, read: Schedule, served: Served, nextDue: number | null) {
  const last = { LASTDUE: served.due, LASTINSTANCEID: served.instanceId, LASTERROR: served.error };
  const advance = unchanged(tables, read).set({ REVISION: randomUUID(), NEXTDUE: nextDue, CLAIMEDUNTIL: 0, ...last });
  return (await advance.executeTakeFirst()).numUpdatedRows === 1n;
}
