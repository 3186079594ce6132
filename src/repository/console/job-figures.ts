// Sums over the rows of many jobs, or of a job's many executions.
import { type Balance, balanceOf, sumCounts } from '../../engine/checkpoint.js';
import { TOP_LEVEL } from '../../engine/runtime.js';
import { countsOf, optionalTimeOf, statusCode } from '../columns.js';
import type { ExecutionIds } from '../executions.js';
import type { Tables } from '../schema.js';
import { type InstanceFilter, matching } from '../search-instances.js';

const threads = (tables: Tables) =>
  tables.selectFrom('STEPTHREADEXECUTION').innerJoin('JOBEXECUTION', 'JOBEXECID', 'FK_JOBEXECID');

export interface JobFigures {
  /** Of the executions that have started, oldest first. */
  readonly spans: readonly { readonly start: Date; readonly end: Date | null }[];
  readonly balance: Balance;
}

export async function figuresOf(tables: Tables, instanceIds: readonly number[]): Promise<Map<number, JobFigures>> {
  const executions = await tables
    .selectFrom('JOBEXECUTION')
    .select(['FK_JOBINSTANCEID', 'STARTTIME', 'ENDTIME'])
    .where('FK_JOBINSTANCEID', 'in', instanceIds)
    .orderBy('JOBEXECID')
    .execute();
  // A partitioned step's own row would count its partitions' records again.
  const counts = await threads(tables)
    .select(['FK_JOBINSTANCEID', 'M_READ', 'M_WRITE', 'M_COMMIT', 'M_ROLLBACK', 'M_FILTER'])
    .select(['M_READSKIP', 'M_PROCESSSKIP', 'M_WRITESKIP', 'M_WRITESKIPITEMS'])
    .where('FK_JOBINSTANCEID', 'in', instanceIds)
    .where((row) => row.or([row('ISPARTITIONEDSTEP', '=', 0), row('PARTNUM', '<>', TOP_LEVEL)]))
    .execute();
  return new Map(
    instanceIds.map((id) => {
      const isOwn = (row: { FK_JOBINSTANCEID: number }) => row.FK_JOBINSTANCEID === id;
      const spans = executions.filter(isOwn).flatMap((row) => {
        const start = optionalTimeOf(row.STARTTIME);
        return start ? { start, end: optionalTimeOf(row.ENDTIME) } : [];
      });
      return [id, { spans, balance: balanceOf(sumCounts(counts.filter(isOwn).map(countsOf))) }];
    }),
  );
}

export async function countRejects(tables: Tables, instanceId: number): Promise<number> {
  const counted = tables
    .selectFrom('REJECTEDRECORD')
    .select(({ fn }) => fn.countAll<number>().as('count'))
    .where('FK_STEPEXECID', 'in', threads(tables).select('STEPEXECID').where('FK_JOBINSTANCEID', '=', instanceId));
  return (await counted.executeTakeFirstOrThrow()).count;
}

/** The share of a step's input that was already committed when this execution took it up. */
export async function shareDoneBefore(tables: Tables, ids: ExecutionIds, stepName: string): Promise<number> {
  const earlier = await threads(tables)
    .select(['PARTNUM', 'PROGRESS', 'STEPTHREADEXECUTION.BATCHSTATUS'])
    .where((row) => row.and({ FK_JOBINSTANCEID: ids.instanceId, STEPNAME: stepName }))
    .where('JOBEXECID', '<', ids.executionId)
    .orderBy('JOBEXECID')
    .orderBy('PARTNUM', 'desc')
    .execute();
  const shares = new Map<number, number>();
  for (const { PARTNUM, PROGRESS, BATCHSTATUS } of earlier) {
    const share = BATCHSTATUS === statusCode('COMPLETED') ? 1 : PROGRESS;
    // A step that has completed starts again from nothing.
    if (PARTNUM === TOP_LEVEL && BATCHSTATUS === statusCode('COMPLETED')) shares.clear();
    else if (share !== null) shares.set(PARTNUM, share);
  }
  const plan = await tables
    .selectFrom('STEPTHREADINSTANCE')
    .select('PARTITIONPLANSIZE as size')
    .where((row) => row.and({ FK_JOBINSTANCEID: ids.instanceId, STEPNAME: stepName, PARTNUM: TOP_LEVEL }))
    .executeTakeFirst();
  return [...shares.values()].reduce((sum, share) => sum + share, 0) / Math.max(plan?.size ?? 1, 1);
}

/** Of the newest `limit` jobs. */
export function namesInUse(tables: Tables, filter: InstanceFilter, limit: number) {
  const newest = matching(tables, filter).select(['JOBNAME', 'AMCNAME', 'SUBMITTER']).orderBy('JOBINSTANCEID', 'desc');
  return tables
    .selectFrom(newest.limit(limit).as('NEWEST'))
    .select(['JOBNAME as jobName', 'AMCNAME as application', 'SUBMITTER as submitter'])
    .distinct()
    .execute();
}
