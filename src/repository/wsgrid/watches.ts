// Executions that are to be cancelled if whoever follows them falls silent.
import { fromNow, NOW } from '../dialect/clock.js';
import type { Tables } from '../schema.js';

export interface Watch {
  readonly executionId: number;
  readonly silenceSeconds: number;
}

/** The silence is counted from `afterMs` from now. */
export async function renewWatch(tables: Tables, watch: Watch, afterMs: number): Promise<void> {
  const terms = { SILENCESECONDS: watch.silenceSeconds, EXPIRES: fromNow(afterMs + watch.silenceSeconds * 1000) };
  const update = tables.updateTable('GRIDWATCH').set(terms).where('FK_JOBEXECID', '=', watch.executionId);
  if ((await update.executeTakeFirst()).numUpdatedRows > 0n) return;
  const insert = tables.insertInto('GRIDWATCH').values({ FK_JOBEXECID: watch.executionId, ...terms });
  await insert.onConflict((conflict) => conflict.doNothing()).execute();
}

/** A job that restarts by itself has the same follower, or the same lack of one. */
export async function moveWatch(tx: Tables, from: number, to: number): Promise<void> {
  await tx.updateTable('GRIDWATCH').set({ FK_JOBEXECID: to }).where('FK_JOBEXECID', '=', from).execute();
}

export function lapsedWatches(tables: Tables): Promise<Watch[]> {
  return tables
    .selectFrom('GRIDWATCH')
    .select(['FK_JOBEXECID as executionId', 'SILENCESECONDS as silenceSeconds'])
    .where('EXPIRES', '<', NOW)
    .execute();
}

export async function deleteWatch(tables: Tables, executionId: number): Promise<void> {
  await tables.deleteFrom('GRIDWATCH').where('FK_JOBEXECID', '=', executionId).execute();
}
