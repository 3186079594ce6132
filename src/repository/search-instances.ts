import { type ExpressionBuilder, sql } from 'kysely';
import type { BatchStatus } from '../job/status.js';
import { type InstanceState, stateCode, statusCode, timestamp } from './columns.js';
import { matches } from './dialect/text-match.js';
import { defaultModule, type InstanceRecord, instanceOf } from './instances.js';
import type { Schema, Tables } from './schema.js';

export interface TimeRange {
  readonly from?: Date;
  readonly before?: Date;
}

/** Every part that is given must hold. In a pattern, `*` stands for any text, and all else for itself. */
export interface InstanceFilter {
  /** Those of this submitter, together with those of these groups. */
  readonly reach?: { readonly submitter: string | undefined; readonly groups: readonly string[] };
  readonly instanceIds?: readonly number[];
  /** Both ends are in it. */
  readonly idRange?: { readonly from?: number; readonly to?: number };
  readonly jobName?: string;
  readonly application?: string;
  /** Those that the schedule of this name submitted. */
  readonly schedule?: string;
  /** The sub-jobs of this job, or with null the jobs that are no sub-jobs. */
  readonly topInstanceId?: number | null;
  readonly batchStatuses?: readonly BatchStatus[];
  readonly instanceStates?: readonly InstanceState[];
  readonly created?: TimeRange;
  readonly updated?: TimeRange;
  /**
   * Each field must match one of its patterns. An application's may go on with `#` and a module. `name` is
   * `jobName`, or for a job that no executor has read, what it was submitted as.
   */
  readonly patterns?: Partial<Record<keyof typeof TEXT_COLUMNS | 'name', readonly string[]>>;
  /** Patterns that the parameters of one execution must all match. */
  readonly parameters?: readonly { readonly name: string; readonly value: string }[];
  /** Part of the name, the application or the submitter, in any letter case; or an instance's id. */
  readonly text?: string;
  /** For the patterns. */
  readonly ignoreCase?: boolean;
}

const TEXT_COLUMNS = {
  jobName: 'JOBNAME',
  application: 'AMCNAME',
  submitter: 'SUBMITTER',
  exitStatus: 'EXITSTATUS',
} as const;

const SORT_COLUMNS = {
  ...TEXT_COLUMNS,
  instanceId: 'JOBINSTANCEID',
  jobXmlName: 'JOBXMLNAME',
  batchStatus: 'BATCHSTATUS',
  createTime: 'CREATETIME',
  lastUpdatedTime: 'UPDATETIME',
} as const;

export type SortKey = keyof typeof SORT_COLUMNS;
export const SORT_KEYS = Object.keys(SORT_COLUMNS) as SortKey[];

/** `-` sorts downwards. */
export type SortOrder = SortKey | `-${SortKey}`;

export interface Page {
  readonly offset: number;
  readonly limit: number;
  /** Of instances. Those that it leaves equal come newest first. */
  readonly order?: readonly SortOrder[];
}

const WITH_MODULE = sql`AMCNAME || '#' || COALESCE(MODULENAME, AMCNAME || ${sql.lit(defaultModule(''))})`;

function withParameters(tables: Tables, { parameters = [], ignoreCase }: InstanceFilter) {
  const executionsWith = (name: string, value: string) =>
    tables
      .selectFrom('JOBPARAMETER')
      .select('FK_JOBEXECID')
      .where(matches(tables, sql.ref('NAME'), name, ignoreCase))
      .where(matches(tables, sql.ref('VALUE'), value, ignoreCase));
  return tables
    .selectFrom('JOBEXECUTION')
    .select('FK_JOBINSTANCEID')
    .where((row) => row.and(parameters.map(({ name, value }) => row('JOBEXECID', 'in', executionsWith(name, value)))));
}

function holding(tables: Tables, text: string) {
  // A queued job has no name but the one that it was submitted by.
  const name = sql`COALESCE(NULLIF(JOBNAME, ''), JOBXMLNAME)`;
  const named = [name, sql.ref('AMCNAME'), sql.ref('SUBMITTER')].map((field) =>
    matches(tables, field, `*${text}*`, true),
  );
  return (row: ExpressionBuilder<Schema, 'JOBINSTANCE'>) =>
    row.or(/^\d{1,15}$/.test(text) ? [row('JOBINSTANCEID', '=', Number(text)), ...named] : named);
}

function namedLike(tables: Tables, patterns: readonly string[], ignoreCase: boolean | undefined) {
  const inColumn = (column: string) => patterns.map((pattern) => matches(tables, sql.ref(column), pattern, ignoreCase));
  return (row: ExpressionBuilder<Schema, 'JOBINSTANCE'>) =>
    row.or([...inColumn('JOBNAME'), row.and([row('JOBNAME', '=', ''), row.or(inColumn('JOBXMLNAME'))])]);
}

export function matching(tables: Tables, filter: InstanceFilter) {
  const { reach, instanceIds, idRange, jobName, batchStatuses, instanceStates, created, updated } = filter;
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
  if (filter.application !== undefined) query = query.where('AMCNAME', '=', filter.application);
  if (filter.schedule !== undefined) query = query.where('SCHEDULENAME', '=', filter.schedule);
  if (filter.topInstanceId === null) query = query.where('TOPINSTANCEID', 'is', null);
  else if (filter.topInstanceId !== undefined) query = query.where('TOPINSTANCEID', '=', filter.topInstanceId);
  if (batchStatuses) query = query.where('BATCHSTATUS', 'in', batchStatuses.map(statusCode));
  if (instanceStates) query = query.where('INSTANCESTATE', 'in', instanceStates.map(stateCode));
  if (idRange?.from !== undefined) query = query.where('JOBINSTANCEID', '>=', idRange.from);
  if (idRange?.to !== undefined) query = query.where('JOBINSTANCEID', '<=', idRange.to);
  if (created?.from) query = query.where('CREATETIME', '>=', timestamp(created.from));
  if (created?.before) query = query.where('CREATETIME', '<', timestamp(created.before));
  if (updated?.from) query = query.where('UPDATETIME', '>=', timestamp(updated.from));
  if (updated?.before) query = query.where('UPDATETIME', '<', timestamp(updated.before));
  if (filter.parameters?.length) query = query.where('JOBINSTANCEID', 'in', withParameters(tables, filter));
  if (filter.text) query = query.where(holding(tables, filter.text));
  if (filter.patterns?.name) query = query.where(namedLike(tables, filter.patterns.name, filter.ignoreCase));

  for (const [field, column] of Object.entries(TEXT_COLUMNS)) {
    const alternatives = filter.patterns?.[field as keyof typeof TEXT_COLUMNS]?.map((pattern) => {
      const text = field === 'application' && pattern.includes('#') ? WITH_MODULE : sql.ref(column);
      return matches(tables, text, pattern, filter.ignoreCase);
    });
    if (alternatives) query = query.where((row) => row.or(alternatives));
  }
  return query;
}

export async function searchInstances(tables: Tables, filter: InstanceFilter, page: Page): Promise<InstanceRecord[]> {
  const sorted = (instances: ReturnType<typeof matching>) =>
    [...new Set([...(page.order ?? []), '-instanceId'])].reduce(
      (query, order) =>
        query.orderBy(SORT_COLUMNS[order.replace('-', '') as SortKey], order.startsWith('-') ? 'desc' : 'asc'),
      instances,
    );
  const wanted = sorted(matching(tables, filter)).limit(page.limit).offset(page.offset);
  // To sort whole rows, with their job XML, only to pass over most of them takes several times as long.
  const isDeep = page.order !== undefined && page.offset > 0;
  const byIds = () =>
    sorted(tables.selectFrom('JOBINSTANCE').where('JOBINSTANCEID', 'in', wanted.select('JOBINSTANCEID')));
  return (await (isDeep ? byIds() : wanted).selectAll().execute()).map(instanceOf);
}

export async function countInstances(tables: Tables, filter: InstanceFilter): Promise<number> {
  const query = matching(tables, filter).select((row) => row.fn.countAll<number>().as('count'));
  return (await query.executeTakeFirstOrThrow()).count;
}

export async function jobNames(tables: Tables, filter: InstanceFilter): Promise<string[]> {
  const rows = await matching(tables, filter).select('JOBNAME').distinct().orderBy('JOBNAME').execute();
  return rows.map((row) => row.JOBNAME);
}
