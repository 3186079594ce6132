import type { Selectable } from 'kysely';
import type { ControlRequest, EndRequest } from '../engine/execution-control.js';
import type { Failure } from '../engine/failure.js';
import type { Override } from '../engine/overrides.js';
import type { Properties } from '../job/context.js';
import type { BatchStatus } from '../job/status.js';
import { optionalTimeOf, parseJson, RUNNING_CODES, statusOf, timeOf, timestamp } from './columns.js';
import type { JobExecutionTable, Tables } from './schema.js';

export interface ExecutionIds {
  readonly instanceId: number;
  readonly executionId: number;
}

/** Hashes of a job's definition and of its application's code. Null where it is not known. */
export interface Fingerprint {
  readonly definition: string | null;
  readonly code: string | null;
}

export interface ExecutionRecord extends ExecutionIds {
  /** Within its instance, from 0. */
  readonly executionNumber: number;
  readonly jobName: string;
  readonly batchStatus: BatchStatus;
  readonly exitStatus: string | null;
  readonly createTime: Date;
  readonly startTime: Date | null;
  readonly endTime: Date | null;
  readonly lastUpdatedTime: Date;
  readonly jobParameters: Properties;
  readonly logPath: string | null;
  readonly serverId: string | null;
  readonly restUrl: string | null;
  /** The queue that it was sent to, if any. */
  readonly queue: string | null;
  readonly request: ControlRequest | null;
  readonly suspendSeconds: number | null;
  readonly endedBy: EndRequest | null;
  readonly failure: Failure | null;
  /** Null if it has no events. */
  readonly topicRoot: string | null;
  readonly override: Override | null;
  readonly fingerprint: Fingerprint;
}

function executionOf(row: Selectable<JobExecutionTable> & { JOBNAME: string }): ExecutionRecord {
  return {
    executionId: row.JOBEXECID,
    instanceId: row.FK_JOBINSTANCEID,
    executionNumber: row.EXECNUM,
    jobName: row.JOBNAME,
    batchStatus: statusOf(row.BATCHSTATUS),
    exitStatus: row.EXITSTATUS,
    createTime: timeOf(row.CREATETIME),
    startTime: optionalTimeOf(row.STARTTIME),
    endTime: optionalTimeOf(row.ENDTIME),
    lastUpdatedTime: timeOf(row.UPDATETIME),
    jobParameters: parseJson<Properties>(row.JOBPARAMETERS) ?? {},
    logPath: row.LOGPATH,
    serverId: row.SERVERID,
    restUrl: row.RESTURL,
    queue: row.THROUGHQUEUE,
    request: row.CONTROLREQUEST as ControlRequest | null,
    suspendSeconds: row.SUSPENDSECONDS,
    endedBy: row.ENDEDBY as EndRequest | null,
    failure: parseJson<Failure>(row.FAILURE),
    topicRoot: row.TOPICROOT,
    override: parseJson<Override>(row.RESTARTOVERRIDE),
    fingerprint: { definition: row.DEFINITIONHASH, code: row.CODEHASH },
  };
}

const executions = (tables: Tables) =>
  tables
    .selectFrom('JOBEXECUTION')
    .innerJoin('JOBINSTANCE', 'JOBINSTANCEID', 'FK_JOBINSTANCEID')
    .selectAll('JOBEXECUTION')
    .select('JOBNAME');

export async function findExecution(tables: Tables, executionId: number): Promise<ExecutionRecord | undefined> {
  const row = await executions(tables).where('JOBEXECID', '=', executionId).executeTakeFirst();
  return row && executionOf(row);
}

/** Newest first. */
export async function executionsOfInstance(tables: Tables, instanceId: number): Promise<ExecutionRecord[]> {
  const rows = await executions(tables).where('FK_JOBINSTANCEID', '=', instanceId).orderBy('EXECNUM', 'desc').execute();
  return rows.map(executionOf);
}

/** From its creation to its end, an execution is either queued or leased. */
export async function runningExecutions(tables: Tables): Promise<ExecutionRecord[]> {
  const leased = tables.selectFrom('EXECUTIONLEASE').select('FK_JOBEXECID');
  const queued = tables.selectFrom('DISPATCHREQUEST').select('FK_JOBEXECUTIONID as FK_JOBEXECID');
  return (await executions(tables).where('JOBEXECID', 'in', leased.union(queued)).orderBy('JOBEXECID').execute()).map(
    executionOf,
  );
}

/** Those of the executions that are still running, each with what the operator has asked of it. */
export async function controlRequests(
  tables: Tables,
  executionIds: readonly number[],
): Promise<Map<number, ControlRequest | null>> {
  const rows = await tables
    .selectFrom('JOBEXECUTION')
    .select(['JOBEXECID', 'CONTROLREQUEST'])
    .where('JOBEXECID', 'in', executionIds)
    .where('BATCHSTATUS', 'in', RUNNING_CODES)
    .execute();
  return new Map(rows.map((row) => [row.JOBEXECID, row.CONTROLREQUEST as ControlRequest | null]));
}

/** In a transaction. Whoever changes an execution, its steps or its log takes this lock first, and so takes turns. */
export function lockExecution(tx: Tables, executionId: number) {
  const execution = tx.selectFrom('JOBEXECUTION').select('TOPICROOT').where('JOBEXECID', '=', executionId);
  return execution.forUpdate().executeTakeFirst();
}

/** Changes one row, and takes the same lock, unless the execution has ended. */
export function touchIfRunning(tx: Tables, executionId: number, now = timestamp()) {
  const touch = tx.updateTable('JOBEXECUTION').set({ UPDATETIME: now });
  return touch.where('JOBEXECID', '=', executionId).where('BATCHSTATUS', 'in', RUNNING_CODES);
}

export async function findSecrets(tables: Tables, executionId: number): Promise<Properties> {
  const row = await tables
    .selectFrom('JOBEXECUTION')
    .select('SECRETPARAMETERS')
    .where('JOBEXECID', '=', executionId)
    .executeTakeFirst();
  return parseJson<Properties>(row?.SECRETPARAMETERS ?? null) ?? {};
}

export async function newestExecutions(tables: Tables, instanceIds: readonly number[]): Promise<ExecutionRecord[]> {
  if (instanceIds.length === 0) return [];
  const rows = await executions(tables)
    .where('FK_JOBINSTANCEID', 'in', instanceIds)
    .where((row) => row('EXECNUM', '=', row('NUMEXECS', '-', 1)))
    .execute();
  return rows.map(executionOf);
}
