import { sql } from 'kysely';
import type { Work } from '../../engine/runtime.js';
import { timestamp } from '../columns.js';
import type { ExecutionIds } from '../executions.js';
import type { Tables } from '../schema.js';
import { classColumns, type WorkloadClasses } from '../workload/classes.js';

export interface UsageOwner extends ExecutionIds, WorkloadClasses {
  readonly jobName: string;
  readonly submitter: string;
  readonly accounting: string;
  readonly jobClass: string;
  readonly serverId: string;
}

export interface Measured {
  readonly kind: Work['kind'];
  readonly startTime: Date;
  readonly cpuMicros: number;
  readonly elapsedMs: number;
}

/** Gives the row's id, with which later figures replace these. */
export async function saveUsage(tables: Tables, owner: UsageOwner, used: Measured, usageId?: number): Promise<number> {
  const figures = { LASTUPDATE: timestamp(), CPUMICROS: used.cpuMicros, ELAPSEDMS: used.elapsedMs };
  if (usageId !== undefined) {
    await tables.updateTable('JOBUSAGE').set(figures).where('USAGEID', '=', usageId).execute();
    return usageId;
  }
  const insert = tables.insertInto('JOBUSAGE').values({
    JOBINSTANCEID: owner.instanceId,
    JOBEXECID: owner.executionId,
    JOBNAME: owner.jobName,
    SUBMITTER: owner.submitter,
    ACCNTING: owner.accounting,
    CLASSNAME: owner.jobClass,
    ...classColumns(owner),
    SERVERID: owner.serverId,
    WORKKIND: used.kind,
    STARTTIME: timestamp(used.startTime),
    ...figures,
  });
  return (await insert.returning('USAGEID').executeTakeFirstOrThrow()).USAGEID;
}

const COLUMNS = {
  submitter: 'SUBMITTER',
  accounting: 'ACCNTING',
  jobClass: 'CLASSNAME',
  transactionClass: 'TRANCLASS',
  serviceClass: 'SERVICECLASS',
  reportClass: 'REPORTCLASS',
  jobName: 'JOBNAME',
  serverId: 'SERVERID',
  instanceId: 'JOBINSTANCEID',
} as const;

export type UsageKey = keyof typeof COLUMNS;

export const USAGE_KEYS = Object.keys(COLUMNS) as UsageKey[];

export interface UsageQuery {
  readonly by: readonly UsageKey[];
  readonly submitter?: string;
  readonly accounting?: string;
  readonly instanceId?: number;
  /** A servant's work counts at the time when it began. */
  readonly from?: Date;
  readonly before?: Date;
}

/** It has the keys that it was grouped by. */
export interface UsageTotal extends Partial<Pick<UsageOwner, UsageKey>> {
  readonly jobs: number;
  readonly servants: number;
  readonly cpuMs: number;
  /** Of the jobs, from start to end. */
  readonly elapsedMs: number;
  /** Of all servants, added up. */
  readonly servantMs: number;
}

const total = (term: string) => sql<number>`CAST(SUM(${sql.raw(term)}) AS BIGINT)`;

export async function usageTotals(tables: Tables, query: UsageQuery): Promise<UsageTotal[]> {
  const keys = [...new Set(query.by)];
  let rows = tables
    .selectFrom('JOBUSAGE')
    .select(keys.map((key) => COLUMNS[key]))
    .select(({ fn }) => [
      fn.count<number>('JOBINSTANCEID').distinct().as('jobs'),
      fn.countAll<number>().as('servants'),
      total('CPUMICROS').as('cpuMicros'),
      total("CASE WHEN WORKKIND = 'job' THEN ELAPSEDMS ELSE 0 END").as('elapsedMs'),
      total('ELAPSEDMS').as('servantMs'),
    ]);
  for (const key of keys) rows = rows.groupBy(COLUMNS[key]).orderBy(COLUMNS[key]);
  for (const key of ['submitter', 'accounting', 'instanceId'] as const) {
    const wanted = query[key];
    if (wanted !== undefined) rows = rows.where(COLUMNS[key], '=', wanted);
  }
  if (query.from) rows = rows.where('STARTTIME', '>=', timestamp(query.from));
  if (query.before) rows = rows.where('STARTTIME', '<', timestamp(query.before));
  return (await rows.execute()).map((row) => ({
    ...Object.fromEntries(keys.map((key) => [key, row[COLUMNS[key]]])),
    jobs: row.jobs,
    servants: row.servants,
    cpuMs: Math.round(row.cpuMicros / 1000),
    elapsedMs: row.elapsedMs,
    servantMs: row.servantMs,
  }));
}
