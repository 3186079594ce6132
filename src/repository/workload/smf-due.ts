// A job's SMF records are owed from its start, so that another server writes them if its own dies.
import { sql } from 'kysely';
import { RUNNING_CODES } from '../columns.js';
import { fromNow, NOW } from '../dialect/clock.js';
import type { Tables } from '../schema.js';

export async function markSmfDue(tables: Tables, executionId: number): Promise<void> {
  await tables.insertInto('SMFDUE').values({ FK_JOBEXECID: executionId, CLAIMEDUNTIL: 0 }).execute();
}

/** Those that have ended, and that nobody is at. */
export async function owedToSmf(tables: Tables): Promise<number[]> {
  const rows = await tables
    .selectFrom('JOBEXECUTION')
    .select('JOBEXECID')
    .where('JOBEXECID', 'in', tables.selectFrom('SMFDUE').select('FK_JOBEXECID').where('CLAIMEDUNTIL', '<=', NOW))
    .where('BATCHSTATUS', 'not in', RUNNING_CODES)
    .execute();
  return rows.map((row) => row.JOBEXECID);
}

/** False if nothing is owed, or another server is at it. */
export async function claimSmfDue(tables: Tables, executionId: number, forMs: number): Promise<boolean> {
  const claim = tables.updateTable('SMFDUE').set({ CLAIMEDUNTIL: fromNow(forMs) });
  const free = claim.where('FK_JOBEXECID', '=', executionId).where('CLAIMEDUNTIL', '<=', NOW);
  return (await free.executeTakeFirst()).numUpdatedRows === 1n;
}

export async function settleSmfDue(tables: Tables, executionId: number): Promise<void> {
  await tables.deleteFrom('SMFDUE').where('FK_JOBEXECID', '=', executionId).execute();
}

/** Of all the execution's servants, on all servers. */
export async function cpuMicrosOfExecution(tables: Tables, ids: { instanceId: number; executionId: number }) {
  const row = await tables
    .selectFrom('JOBUSAGE')
    .select(sql<number | null>`CAST(SUM(CPUMICROS) AS BIGINT)`.as('cpuMicros'))
    .where((usage) => usage.and({ JOBINSTANCEID: ids.instanceId, JOBEXECID: ids.executionId }))
    .executeTakeFirst();
  return row?.cpuMicros ?? 0;
}
