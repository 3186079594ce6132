// What runs, waits and has lately ended. None of these statements reads older history.
import type { BatchStatus } from '../../job/status.js';
import { optionalTimeOf, statusCode, statusOf, timeOf, timestamp } from '../columns.js';
import type { ExecutionIds } from '../executions.js';
import type { Tables } from '../schema.js';
import { type InstanceFilter, matching } from '../search-instances.js';

type Reach = Pick<InstanceFilter, 'reach'>;

function executionsWithin(tables: Tables, { reach }: Reach) {
  const all = tables.selectFrom('JOBEXECUTION').innerJoin('JOBINSTANCE', 'JOBINSTANCEID', 'FK_JOBINSTANCEID');
  return reach ? all.where('FK_JOBINSTANCEID', 'in', matching(tables, { reach }).select('JOBINSTANCEID')) : all;
}

function unfinished(tables: Tables, reach: Reach) {
  const leased = tables.selectFrom('EXECUTIONLEASE').select('FK_JOBEXECID');
  const queued = tables.selectFrom('DISPATCHREQUEST').select('FK_JOBEXECUTIONID as FK_JOBEXECID');
  return executionsWithin(tables, reach).where('JOBEXECID', 'in', leased.union(queued));
}

export interface UnfinishedWork extends ExecutionIds {
  readonly hasStarted: boolean;
  readonly isSubJob: boolean;
  readonly isLate: boolean;
}

/** Oldest first. */
export async function unfinishedWork(tables: Tables, reach: Reach, now: Date): Promise<UnfinishedWork[]> {
  const rows = await unfinished(tables, reach)
    .leftJoin('JOBDEADLINE', 'JOBDEADLINE.FK_JOBEXECID', 'JOBEXECID')
    .select(['JOBINSTANCEID', 'JOBEXECID', 'STARTTIME', 'TOPINSTANCEID', 'DEADLINE', 'ALARM'])
    .orderBy('JOBEXECID')
    .execute();
  return rows.map((row) => ({
    instanceId: row.JOBINSTANCEID,
    executionId: row.JOBEXECID,
    hasStarted: row.STARTTIME !== null,
    isSubJob: row.TOPINSTANCEID !== null,
    isLate: row.DEADLINE !== null && (row.ALARM !== 0 || row.DEADLINE < now.getTime()),
  }));
}

export interface RunOnServer extends ExecutionIds {
  readonly jobName: string;
  readonly serverId: string;
  readonly batchStatus: BatchStatus;
  readonly startTime: Date;
  readonly endTime: Date | null;
}

/** Those that run, or have ended since `from`. Past `limit`, the oldest that completed are the first to be left out. */
export async function runsSince(tables: Tables, reach: Reach, from: Date, limit: number) {
  const placed = (executions: ReturnType<typeof executionsWithin>) =>
    executions.where('STARTTIME', 'is not', null).where('SERVERID', 'is not', null);
  const ended = placed(executionsWithin(tables, reach)).where('ENDTIME', '>=', timestamp(from));
  const byInterest = [
    placed(unfinished(tables, reach)),
    ended.where('JOBEXECUTION.BATCHSTATUS', '<>', statusCode('COMPLETED')),
    ended.where('JOBEXECUTION.BATCHSTATUS', '=', statusCode('COMPLETED')),
  ];
  // By id, since one can end between two of these statements.
  const runs = new Map<number, RunOnServer>();
  let omitted = 0;
  for (const kind of byInterest) {
    const room = limit - runs.size;
    const newest = kind
      .select(['JOBINSTANCEID', 'JOBEXECID', 'JOBNAME', 'SERVERID', 'JOBEXECUTION.BATCHSTATUS', 'STARTTIME', 'ENDTIME'])
      .orderBy('ENDTIME', 'desc');
    const rows = room === 0 ? [] : await newest.limit(room).execute();
    for (const row of rows) {
      runs.set(row.JOBEXECID, {
        instanceId: row.JOBINSTANCEID,
        executionId: row.JOBEXECID,
        jobName: row.JOBNAME,
        serverId: row.SERVERID ?? '',
        batchStatus: statusOf(row.BATCHSTATUS),
        startTime: timeOf(row.STARTTIME ?? ''),
        endTime: optionalTimeOf(row.ENDTIME),
      });
    }
    if (rows.length < room) continue;
    const { count } = await kind.select(({ fn }) => fn.countAll<number>().as('count')).executeTakeFirstOrThrow();
    omitted += Math.max(count - room, 0);
  }
  return { runs: [...runs.values()], omitted };
}
