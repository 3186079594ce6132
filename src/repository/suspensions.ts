import { RUNNING_CODES } from './columns.js';
import type { Tables } from './schema.js';

/** How far a suspension has taken hold of an execution. */
export interface Hold {
  /** Some step or partition waits at a checkpoint. */
  readonly isBegun: boolean;
  /** None is still at work, which is also so between steps. */
  readonly isWhole: boolean;
}

export async function runningThreads(tables: Tables, executionId: number) {
  const running = await tables
    .selectFrom('STEPTHREADEXECUTION')
    .select(['STEPEXECID', 'FK_TOPLVL_STEPEXECID', 'SUSPENDED', 'STEPNAME', 'PARTNUM', 'M_COMMIT'])
    .where('FK_JOBEXECID', '=', executionId)
    .where('BATCHSTATUS', 'in', RUNNING_CODES)
    .execute();
  const parents = new Set(running.map((thread) => thread.FK_TOPLVL_STEPEXECID));
  return running.map((thread) => ({
    threadId: thread.STEPEXECID,
    stepName: thread.STEPNAME,
    partition: thread.PARTNUM,
    commits: thread.M_COMMIT,
    isSuspended: thread.SUSPENDED === 1,
    waitsForPartitions: parents.has(thread.STEPEXECID),
  }));
}

export async function holdOf(tables: Tables, executionId: number): Promise<Hold> {
  const running = await runningThreads(tables, executionId);
  return {
    isBegun: running.some(({ isSuspended }) => isSuspended),
    isWhole: running.every(({ isSuspended, waitsForPartitions }) => isSuspended || waitsForPartitions),
  };
}
