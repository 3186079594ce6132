// The truth about queued work. A message on a queue only prompts an executor to look here.

import type { Selectable } from 'kysely';
import { type PartitionWork, type ThreadKey, TOP_LEVEL } from '../../engine/runtime.js';
import { jsonBytes, parseJson } from '../columns.js';
import { fromNow, NOW } from '../dialect/clock.js';
import { defer } from '../dialect/defer.js';
import type { Tables } from '../schema.js';
import type { DispatchRequestTable, PartitionColumns } from './schema.js';

/** A job's execution, or one partition of it. */
export interface WorkKey extends ThreadKey {
  readonly executionId: number;
}

export const jobKey = (executionId: number): WorkKey => ({ executionId, stepName: '', partition: TOP_LEVEL });

export const keyColumns = ({ executionId, stepName, partition }: WorkKey): PartitionColumns => ({
  FK_JOBEXECUTIONID: executionId,
  STEPNAME: stepName,
  PARTNUM: partition,
});

export const keyOf = (row: PartitionColumns): WorkKey => ({
  executionId: row.FK_JOBEXECUTIONID,
  stepName: row.STEPNAME,
  partition: row.PARTNUM,
});

export interface Prompt {
  /** What selectors see. */
  readonly properties: Readonly<Record<string, string | number>>;
  readonly priority?: number;
  /** The capabilities that it needs, once a server has read its definition. */
  readonly requires?: string;
}

/** Where delayed jobs wait that were not submitted to a dispatcher. No message is sent for them. */
export const NO_QUEUE = '';

export interface NewRequest {
  readonly queue: string;
  readonly prompt: Prompt;
  readonly delayMs?: number;
  /** Absent for a job. */
  readonly work?: PartitionWork;
}

export interface DispatchRequest extends Omit<NewRequest, 'delayMs'> {
  readonly key: WorkKey;
  readonly instanceId: number;
  readonly sendCount: number;
  /** Until it may be sent, or sent again. Not above zero once it may. */
  readonly dueInMs: number;
}

function requestOf(row: Selectable<DispatchRequestTable> & { FK_JOBINSTANCEID: number; now: number }): DispatchRequest {
  return {
    key: keyOf(row),
    instanceId: row.FK_JOBINSTANCEID,
    queue: row.QUEUENAME,
    prompt: parseJson<Prompt>(row.PROMPT) ?? { properties: {} },
    work: parseJson<PartitionWork>(row.PARTITIONWORK) ?? undefined,
    sendCount: row.SENDCOUNT,
    dueInMs: row.SENDAT - row.now,
  };
}

const requests = (tables: Tables) =>
  tables
    .selectFrom('DISPATCHREQUEST')
    .innerJoin('JOBEXECUTION', 'JOBEXECID', 'FK_JOBEXECUTIONID')
    .selectAll('DISPATCHREQUEST')
    .select(['FK_JOBINSTANCEID', NOW.as('now')])
    .orderBy('REQUESTID');

export async function insertRequest(tables: Tables, key: WorkKey, { queue, prompt, delayMs = 0, work }: NewRequest) {
  const columns = { QUEUENAME: queue, PROMPT: jsonBytes(prompt), PARTITIONWORK: work ? jsonBytes(work) : null };
  await tables
    .insertInto('DISPATCHREQUEST')
    .values({ ...keyColumns(key), ...columns, SENDAT: fromNow(delayMs), SENDCOUNT: 0 })
    .execute();
}

export async function findRequest(tables: Tables, key: WorkKey): Promise<DispatchRequest | undefined> {
  const row = await requests(tables)
    .where((request) => request.and(keyColumns(key)))
    .executeTakeFirst();
  return row && requestOf(row);
}

/** Oldest first. */
export async function requestsOfExecution(tables: Tables, executionId: number): Promise<DispatchRequest[]> {
  return (await requests(tables).where('FK_JOBEXECUTIONID', '=', executionId).execute()).map(requestOf);
}

/** Oldest first: those that were never sent, or those that were and have waited since. */
export async function dueRequests(tables: Tables, queue: string, which: 'unsent' | 'sent'): Promise<DispatchRequest[]> {
  const due = requests(tables).where('QUEUENAME', '=', queue).where('SENDAT', '<=', NOW);
  return (await due.where('SENDCOUNT', which === 'unsent' ? '=' : '>', 0).execute()).map(requestOf);
}

/** False if another server has changed the count first, or the work has been taken. */
export async function countSend(tables: Tables, key: WorkKey, from: number, to: number, nextInMs: number) {
  const { numUpdatedRows } = await tables
    .updateTable('DISPATCHREQUEST')
    .set({ SENDCOUNT: to, SENDAT: fromNow(nextInMs) })
    .where((request) => request.and({ ...keyColumns(key), SENDCOUNT: from }))
    .executeTakeFirst();
  return numUpdatedRows === 1n;
}

/** For work whose message is used up, but which could not start. It is sent again as soon as it can. */
export async function holdRequest(tables: Tables, { key, prompt }: DispatchRequest, requires: string | undefined) {
  await tables
    .updateTable('DISPATCHREQUEST')
    .set({ PROMPT: jsonBytes({ ...prompt, requires }), SENDAT: NOW })
    .where((request) => request.and(keyColumns(key)))
    .execute();
}

/** After the loss of a broker with all its messages. Delayed work keeps its time. */
export async function resendAll(tables: Tables): Promise<void> {
  await tables.updateTable('DISPATCHREQUEST').set({ SENDCOUNT: 0, SENDAT: NOW }).where('SENDCOUNT', '>', 0).execute();
}

/** Of all who try, one gets true. */
export async function takeRequest(tables: Tables, key: WorkKey): Promise<boolean> {
  const request = tables.deleteFrom('DISPATCHREQUEST').where((row) => row.and(keyColumns(key)));
  return (await request.executeTakeFirst()).numDeletedRows === 1n;
}

/** For an execution that has ended. */
export async function dropQueuedWork(tx: Tables, executionId: number): Promise<void> {
  for (const table of ['DISPATCHREQUEST', 'PARTITIONREPLY'] as const) {
    await defer(tx, tx.deleteFrom(table).where('FK_JOBEXECUTIONID', '=', executionId));
  }
}

/** The jobs that wait on any queue, or for their time. Partitions are left out. */
export function queuedJobs(tables: Tables): Promise<{ instanceId: number; executionId: number }[]> {
  return tables
    .selectFrom('DISPATCHREQUEST')
    .innerJoin('JOBEXECUTION', 'JOBEXECID', 'FK_JOBEXECUTIONID')
    .select(['JOBEXECUTION.FK_JOBINSTANCEID as instanceId', 'JOBEXECID as executionId'])
    .where('PARTNUM', '=', TOP_LEVEL)
    .execute();
}
