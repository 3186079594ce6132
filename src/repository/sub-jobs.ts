import type { ControlRequest } from '../engine/execution-control.js';
import type { Collected } from '../engine/grid/parallel/sub-jobs.js';
import type { SubJobLink } from '../job/grid/model.js';
import type { BatchStatus } from '../job/status.js';
import { jsonBytes, statusOf } from './columns.js';
import { transact } from './dialect/transact.js';
import type { ExecutionIds } from './executions.js';
import type { Tables } from './schema.js';
import { countInstances } from './search-instances.js';

const ITEMS_PER_PAGE = 100;

/** As of its newest execution. */
export interface SubJobRecord extends ExecutionIds {
  readonly jobName: string;
  readonly link: SubJobLink;
  readonly batchStatus: BatchStatus;
  readonly request: ControlRequest | null;
  /** The number of its last collected item, or 0. */
  readonly collected: number;
}

/** Oldest first. A top job polls this, so it reads no job text. */
export async function subJobsOf(tables: Tables, topInstanceId: number): Promise<SubJobRecord[]> {
  const rows = await tables
    .selectFrom('JOBINSTANCE as I')
    .innerJoin('JOBEXECUTION as E', 'E.FK_JOBINSTANCEID', 'I.JOBINSTANCEID')
    .select(['I.JOBINSTANCEID', 'I.JOBNAME', 'I.SUBJOBLINK', 'E.JOBEXECID', 'E.BATCHSTATUS', 'E.CONTROLREQUEST'])
    .select((row) =>
      row
        .selectFrom('COLLECTEDITEM as C')
        .select(({ fn }) => fn.max('C.ITEMNUM').as('LASTITEM'))
        .whereRef('C.FK_JOBINSTANCEID', '=', 'I.JOBINSTANCEID')
        .as('LASTITEM'),
    )
    .where('I.TOPINSTANCEID', '=', topInstanceId)
    .where((row) => row('E.EXECNUM', '=', row('I.NUMEXECS', '-', 1)))
    .orderBy('I.JOBINSTANCEID')
    .execute();
  return rows.map((row) => ({
    instanceId: row.JOBINSTANCEID,
    executionId: row.JOBEXECID,
    jobName: row.JOBNAME,
    link: JSON.parse(String(row.SUBJOBLINK)),
    batchStatus: statusOf(row.BATCHSTATUS),
    request: row.CONTROLREQUEST as ControlRequest | null,
    collected: row.LASTITEM ?? 0,
  }));
}

/** Only what a checkpoint has committed comes here, so it needs no fence. */
export async function saveCollected(tables: Tables, instanceId: number, { number, data }: Collected): Promise<void> {
  const row = { FK_JOBINSTANCEID: instanceId, ITEMNUM: number, CONTENT: jsonBytes(data) };
  const insert = (tx: Tables) =>
    tx
      .insertInto('COLLECTEDITEM')
      .values(row)
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  await transact(tables, insert, { isIdempotent: true });
}

export async function collectedAfter(tables: Tables, instanceId: number, after: number): Promise<Collected[]> {
  const rows = await tables
    .selectFrom('COLLECTEDITEM')
    .select(['ITEMNUM', 'CONTENT'])
    .where('FK_JOBINSTANCEID', '=', instanceId)
    .where('ITEMNUM', '>', after)
    .orderBy('ITEMNUM')
    .limit(ITEMS_PER_PAGE)
    .execute();
  return rows.map((row) => ({ number: row.ITEMNUM, data: JSON.parse(row.CONTENT.toString()) }));
}

/** In the transaction that gives a sub-job an execution. Whoever reaches its top job through a group reaches it too. */
export async function adoptSubJob(tx: Tables, topInstanceId: number, instanceId: number): Promise<void> {
  const NUMSUBJOBS = await countInstances(tx, { topInstanceId });
  await tx.updateTable('JOBINSTANCE').set({ NUMSUBJOBS }).where('JOBINSTANCEID', '=', topInstanceId).execute();
  const groups = tx.selectFrom('GROUPASSOCIATION').select('GROUPNAMES').where('FK_JOBINSTANCEID', '=', topInstanceId);
  for (const { GROUPNAMES } of await groups.execute()) {
    const association = tx.insertInto('GROUPASSOCIATION').values({ FK_JOBINSTANCEID: instanceId, GROUPNAMES });
    await association.onConflict((conflict) => conflict.doNothing()).execute();
  }
}
