import { RUNNING_CODES } from './columns.js';
import type { Tables } from './schema.js';

/** How far a suspension has taken hold of an execution. */
export interface Hold {
  /** Some step or partition waits at a checkpoint. */
  readonly isBegun: boolean;
  /** None is still at work, which is also so between steps. */
  readonly isWhole: boolean;
}

export async function holdOf(tables: Tables, executionId: number): Promise<Hold> {
  const running = await tables
    .selectFrom('STEPTHREADEXECUTION')
    .select(['STEPEXECID', 'FK_TOPLVL_STEPEXECID', 'SUSPENDED'])
    .where('FK_JOBEXECID', '=', executionId)
    .where('BATCHSTATUS', 'in', RUNNING_CODES)
    .execute();
  const waitingForPartitions = new Set(running.map((thread) => thread.FK_TOPLVL_STEPEXECID));
  return {
    isBegun: running.some(({ SUSPENDED }) => SUSPENDED === 1),
    isWhole: running.every(({ STEPEXECID, SUSPENDED }) => SUSPENDED === 1 || waitingForPartitions.has(STEPEXECID)),
  };
}
