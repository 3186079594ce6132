// What a job class's retention limits are measured against.
import { sql } from 'kysely';
import { RUNNING_CODES, timestamp } from '../columns.js';
import { isFinishedWork } from '../expired-instances.js';
import type { Tables } from '../schema.js';
import { DEFAULT_CLASS, type JobClasses } from './job-classes.js';

/** An instance is in the class of its newest execution. */
function instancesOf(tables: Tables, classes: JobClasses, name: string) {
  const others = classes.defined.flatMap((other) => (other.name === name ? [] : other.name));
  return tables
    .selectFrom('JOBINSTANCE')
    .innerJoin('JOBEXECUTION as NEWEST', 'NEWEST.FK_JOBINSTANCEID', 'JOBINSTANCEID')
    .leftJoin('JOBTERMS as T', 'T.FK_JOBEXECID', 'NEWEST.JOBEXECID')
    .where((row) => row('NEWEST.EXECNUM', '=', row('NUMEXECS', '-', 1)))
    .where((row) =>
      name === DEFAULT_CLASS
        ? row.or([row('T.CLASSNAME', 'is', null), row('T.CLASSNAME', 'not in', others)])
        : row('T.CLASSNAME', '=', name),
    );
}

export interface ClassExpiry {
  readonly keep: number | null;
  readonly before: Date | null;
}

/** Oldest first. Sub-jobs, and jobs that run or could be restarted, are neither counted nor given. */
export async function expiredOfClass(tables: Tables, classes: JobClasses, name: string, { keep, before }: ClassExpiry) {
  const rows = await tables
    .selectFrom('JOBINSTANCE')
    .select(['JOBINSTANCEID', 'UPDATETIME'])
    .where('JOBINSTANCEID', 'in', instancesOf(tables, classes, name).select('JOBINSTANCEID'))
    .where('BATCHSTATUS', 'not in', RUNNING_CODES)
    .where('TOPINSTANCEID', 'is', null)
    .where(isFinishedWork)
    .orderBy('UPDATETIME', 'desc')
    .orderBy('JOBINSTANCEID', 'desc')
    .execute();
  const oldest = before ? timestamp(before) : '';
  return rows
    .filter((row, index) => index >= (keep ?? Infinity) || row.UPDATETIME < oldest)
    .map((row) => row.JOBINSTANCEID)
    .reverse();
}

/** Oldest first. `keep` is in bytes. The logs of running jobs take up room, but are never given. */
export async function expiredLogsOfClass(
  tables: Tables,
  classes: JobClasses,
  name: string,
  { keep, before }: ClassExpiry,
): Promise<number[]> {
  const rows = await tables
    .selectFrom('JOBINSTANCE as I')
    .innerJoin('JOBEXECUTION', 'FK_JOBINSTANCEID', 'I.JOBINSTANCEID')
    .innerJoin('JOBLOGBLOCK', 'FK_JOBEXECID', 'JOBEXECID')
    .select(['I.JOBINSTANCEID', 'I.BATCHSTATUS', 'I.UPDATETIME'])
    .select(sql<number>`CAST(SUM(CAST(LENGTH(CONTENT) AS BIGINT)) AS BIGINT)`.as('bytes'))
    .where('I.JOBINSTANCEID', 'in', instancesOf(tables, classes, name).select('JOBINSTANCEID'))
    .groupBy(['I.JOBINSTANCEID', 'I.BATCHSTATUS', 'I.UPDATETIME'])
    .orderBy('I.UPDATETIME')
    .orderBy('I.JOBINSTANCEID')
    .execute();
  const oldest = before ? timestamp(before) : '';
  let total = rows.reduce((sum, { bytes }) => sum + bytes, 0);
  const expired: number[] = [];
  for (const row of rows.filter(({ BATCHSTATUS }) => !RUNNING_CODES.includes(BATCHSTATUS))) {
    if (total <= (keep ?? Infinity) && row.UPDATETIME >= oldest) break;
    total -= row.bytes;
    expired.push(row.JOBINSTANCEID);
  }
  return expired;
}
