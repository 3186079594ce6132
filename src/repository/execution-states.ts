import type { BatchStatus } from '../job/status.js';
import { statusOf } from './columns.js';
import type { Tables } from './schema.js';

export interface ExecutionState {
  readonly executionId: number;
  readonly batchStatus: BatchStatus;
  readonly hasStarted: boolean;
}

export async function highestExecutionId(tables: Tables): Promise<number> {
  const highest = tables.selectFrom('JOBEXECUTION').select(({ fn }) => fn.max('JOBEXECID').as('id'));
  return (await highest.executeTakeFirst())?.id ?? 0;
}

/** Of the executions that are running, and of all after `afterId`. Oldest first. */
export async function executionStates(tables: Tables, afterId: number): Promise<ExecutionState[]> {
  const leased = tables.selectFrom('EXECUTIONLEASE').select('FK_JOBEXECID');
  const queued = tables.selectFrom('DISPATCHREQUEST').select('FK_JOBEXECUTIONID as FK_JOBEXECID');
  const recent = tables.selectFrom('JOBEXECUTION').select('JOBEXECID as FK_JOBEXECID').where('JOBEXECID', '>', afterId);
  const rows = await tables
    .selectFrom('JOBEXECUTION')
    .select(['JOBEXECID', 'BATCHSTATUS', 'STARTTIME'])
    .where('JOBEXECID', 'in', leased.union(queued).union(recent))
    .orderBy('JOBEXECID')
    .execute();
  return rows.map((row) => ({
    executionId: row.JOBEXECID,
    batchStatus: statusOf(row.BATCHSTATUS),
    hasStarted: row.STARTTIME !== null,
  }));
}
