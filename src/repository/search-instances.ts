import type { BatchStatus } from '../job/status.js';
import { statusCode } from './columns.js';
import { type InstanceRecord, instanceOf } from './instances.js';
import type { Tables } from './schema.js';

/** Every part that is given must hold. */
export interface InstanceFilter {
  /** Those of this submitter, together with those of these groups. */
  readonly reach?: { readonly submitter: string | undefined; readonly groups: readonly string[] };
  readonly instanceIds?: readonly number[];
  readonly jobName?: string;
  readonly batchStatuses?: readonly BatchStatus[];
}

export interface Page {
  readonly offset: number;
  readonly limit: number;
}

function matching(tables: Tables, { reach, instanceIds, jobName, batchStatuses }: InstanceFilter) {
  let query = tables.selectFrom('JOBINSTANCE');
  if (reach) {
    const ofGroups = tables
      .selectFrom('GROUPASSOCIATION')
      .select('FK_JOBINSTANCEID')
      .where('GROUPNAMES', 'in', reach.groups);
    query = query.where((row) =>
      row.or([
        ...(reach.submitter === undefined ? [] : [row('SUBMITTER', '=', reach.submitter)]),
        ...(reach.groups.length === 0 ? [] : [row('JOBINSTANCEID', 'in', ofGroups)]),
      ]),
    );
  }
  if (instanceIds) query = query.where('JOBINSTANCEID', 'in', instanceIds);
  if (jobName !== undefined) query = query.where('JOBNAME', '=', jobName);
  if (batchStatuses) query = query.where('BATCHSTATUS', 'in', batchStatuses.map(statusCode));
  return query;
}

/** Newest first. */
export async function searchInstances(tables: Tables, filter: InstanceFilter, page: Page): Promise<InstanceRecord[]> {
  const query = matching(tables, filter).selectAll().orderBy('JOBINSTANCEID', 'desc');
  return (await query.limit(page.limit).offset(page.offset).execute()).map(instanceOf);
}

export async function countInstances(tables: Tables, filter: InstanceFilter): Promise<number> {
  const query = matching(tables, filter).select((row) => row.fn.countAll<number>().as('count'));
  return (await query.executeTakeFirstOrThrow()).count;
}

export async function jobNames(tables: Tables, filter: InstanceFilter): Promise<string[]> {
  const rows = await matching(tables, filter).select('JOBNAME').distinct().orderBy('JOBNAME').execute();
  return rows.map((row) => row.JOBNAME);
}
