import type { ExpressionBuilder } from 'kysely';
import { RUNNING_CODES, statusCode, timestamp } from './columns.js';
import type { Schema, Tables } from './schema.js';

export interface Expiry {
  /** Those that ended before this. */
  readonly before: Date | undefined;
  /** All but the newest so many of each application's job. */
  readonly keep: number | undefined;
  /** A stopped or failed instance is unfinished work: without its checkpoints the job could only begin again. */
  readonly includeRestartable: boolean;
}

/** Of an instance that has ended: it can never be restarted. */
export const isFinishedWork = (row: ExpressionBuilder<Schema, 'JOBINSTANCE'>) =>
  row.or([row('BATCHSTATUS', 'in', [statusCode('COMPLETED'), statusCode('ABANDONED')]), row('RESTARTABLE', '=', 0)]);

/** Oldest first, and never one that is running. Sub-jobs go with their top job. */
export async function expiredInstances(tables: Tables, expiry: Expiry, limit: number): Promise<number[]> {
  const { before, keep, includeRestartable } = expiry;
  const finished = tables
    .selectFrom('JOBINSTANCE')
    .where('BATCHSTATUS', 'not in', RUNNING_CODES)
    .where('TOPINSTANCEID', 'is', null)
    .$if(!includeRestartable, (query) => query.where(isFinishedWork))
    .select(['JOBINSTANCEID', 'UPDATETIME'])
    .select(({ fn }) =>
      fn
        .agg<number>('row_number')
        .over((window) => window.partitionBy(['AMCNAME', 'JOBNAME']).orderBy('JOBINSTANCEID', 'desc'))
        .as('RECENCY'),
    );
  const rows = await tables
    .selectFrom(finished.as('FINISHED'))
    .select('JOBINSTANCEID')
    .where((row) =>
      row.or([
        ...(before ? [row('UPDATETIME', '<', timestamp(before))] : []),
        ...(keep === undefined ? [] : [row('RECENCY', '>', keep)]),
      ]),
    )
    .orderBy('JOBINSTANCEID')
    .limit(limit)
    .execute();
  return rows.map((row) => row.JOBINSTANCEID);
}
