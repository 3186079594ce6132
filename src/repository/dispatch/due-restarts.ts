import type { Tables } from '../schema.js';

export interface DueRestart {
  readonly executionId: number;
  readonly appName: string;
  /** The queue that the execution came through, if any. */
  readonly queue: string | null;
}

/** In the transaction that ends an execution whose executor was lost, if its instance has such a restart left. */
export async function markRestartDue(tx: Tables, executionId: number): Promise<void> {
  const instance = tx.selectFrom('JOBEXECUTION').select('FK_JOBINSTANCEID').where('JOBEXECID', '=', executionId);
  const { numUpdatedRows } = await tx
    .updateTable('JOBINSTANCE')
    .set((row) => ({ AUTORESTARTS: row('AUTORESTARTS', '+', 1) }))
    .where('JOBINSTANCEID', 'in', instance)
    .whereRef('AUTORESTARTS', '<', 'AUTORESTARTLIMIT')
    .executeTakeFirst();
  if (numUpdatedRows === 1n) await tx.insertInto('RESTARTDUE').values({ FK_JOBEXECUTIONID: executionId }).execute();
}

export async function dueRestarts(tables: Tables): Promise<DueRestart[]> {
  const rows = await tables
    .selectFrom('RESTARTDUE')
    .innerJoin('JOBEXECUTION', 'JOBEXECID', 'FK_JOBEXECUTIONID')
    .innerJoin('JOBINSTANCE', 'JOBINSTANCEID', 'FK_JOBINSTANCEID')
    .select(['JOBEXECID', 'AMCNAME', 'THROUGHQUEUE'])
    .orderBy('JOBEXECID')
    .execute();
  return rows.map((row) => ({ executionId: row.JOBEXECID, appName: row.AMCNAME, queue: row.THROUGHQUEUE }));
}

/** Says whether it was still due. */
export async function forgetDueRestart(tables: Tables, executionId: number): Promise<boolean> {
  const due = tables.deleteFrom('RESTARTDUE').where('FK_JOBEXECUTIONID', '=', executionId);
  return (await due.executeTakeFirst()).numDeletedRows > 0n;
}
