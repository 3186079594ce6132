// What an execution's definition asks of the scheduler, once its parameters are filled in.
import type { DueTerm } from '../../job/due-time.js';
import { jsonBytes } from '../columns.js';
import { defer } from '../dialect/defer.js';
import { definitionKey, type JobSource } from '../instances.js';
import type { Tables } from '../schema.js';

export interface WorkIdentity {
  /** As the job lists them: `businessDate`, `hash(input)`. */
  readonly names: readonly string[];
  readonly jobName: string;
  /** Of the application, the job's name and the values that are not files. */
  readonly digest: string;
  /** Those whose content counts. */
  readonly files: readonly string[];
  /** Each value is the parameter of that name, so a dispatcher can tell the identity without the definition. */
  readonly isOfParameters: boolean;
  /** The files' sizes and times when they were hashed. */
  readonly stamp?: string;
}

export const DUE_TERMS = ['startBy', 'deadline'] as const;

export type DueTerms = { readonly [Name in (typeof DUE_TERMS)[number]]?: DueTerm };

/** When a job is late or hung. */
export interface AlertTerms extends DueTerms {
  readonly noCheckpoint?: { readonly afterMs: number; readonly span: string; readonly except: readonly string[] };
  /** Those in which no parameter has a part, so that the job's next instance has the same. */
  readonly fixed?: readonly (keyof DueTerms)[];
}

export interface JobTerms extends AlertTerms {
  readonly jobClass: string;
  readonly accounting: string;
  /** A selector over a server's capabilities. */
  readonly requires?: string;
  /** Those that it needs for itself alone. */
  readonly resources: readonly string[];
  readonly identity?: WorkIdentity;
}

/** An execution that runs or waits. */
export interface Contender {
  readonly executionId: number;
  readonly instanceId: number;
  readonly jobName: string;
  readonly terms: JobTerms;
  /** It has its resources, and its place in its class. */
  readonly isAdmitted: boolean;
  /** Set for a sub-job. */
  readonly topInstanceId: number | null;
  /** A sub-job that was suspended before it began. */
  readonly isHeld: boolean;
}

const termsIn = (row: { TERMS: Buffer }): JobTerms => JSON.parse(row.TERMS.toString());

const termColumns = (terms: JobTerms) => ({ CLASSNAME: terms.jobClass, TERMS: jsonBytes(terms) });

export async function insertTerms(tables: Tables, executionId: number, terms: JobTerms): Promise<void> {
  const row = { FK_JOBEXECID: executionId, ...termColumns(terms), ADMITTED: 0 };
  await defer(tables, tables.insertInto('JOBTERMS').values(row));
}

/** Each executor reads the definition afresh. A place that was won under other terms is given up. */
export async function replaceTerms(tx: Tables, executionId: number, terms: JobTerms): Promise<void> {
  const earlier = await findTerms(tx, executionId);
  if (JSON.stringify(earlier) === JSON.stringify(terms)) return;
  await tx.deleteFrom('JOBTERMS').where('FK_JOBEXECID', '=', executionId).execute();
  await insertTerms(tx, executionId, terms);
}

export async function findTerms(tables: Tables, executionId: number): Promise<JobTerms | undefined> {
  const terms = tables.selectFrom('JOBTERMS').select('TERMS').where('FK_JOBEXECID', '=', executionId);
  const row = await terms.executeTakeFirst();
  return row && termsIn(row);
}

const withInstances = (tables: Tables) =>
  tables
    .selectFrom('JOBTERMS')
    .innerJoin('JOBEXECUTION', 'JOBEXECID', 'FK_JOBEXECID')
    .innerJoin('JOBINSTANCE', 'JOBINSTANCEID', 'FK_JOBINSTANCEID');

/** Those of the newest instance of a deployed or saved job. */
export async function latestTerms(tables: Tables, source: JobSource): Promise<JobTerms | undefined> {
  const key = definitionKey(source);
  if (key === null) return undefined;
  const row = await withInstances(tables)
    .select('TERMS')
    .where('DEFINITIONKEY', '=', key)
    .orderBy('JOBINSTANCEID', 'desc')
    .orderBy('EXECNUM', 'desc')
    .limit(1)
    .executeTakeFirst();
  return row && termsIn(row);
}

const isHeld = (row: { TOPINSTANCEID: number | null; CONTROLREQUEST: string | null; STARTTIME: string | null }) =>
  row.TOPINSTANCEID !== null && row.CONTROLREQUEST === 'suspend' && row.STARTTIME === null;

export async function findContender(tables: Tables, executionId: number) {
  const row = await withInstances(tables)
    .select(['TERMS', 'STARTTIME', 'TOPINSTANCEID', 'CONTROLREQUEST'])
    .where('FK_JOBEXECID', '=', executionId)
    .executeTakeFirst();
  return row && { terms: termsIn(row), isHeld: isHeld(row) };
}

/** Oldest first. An execution that ends, however it does, is no longer leased or queued, and so holds nothing. */
export async function contenders(tables: Tables): Promise<Contender[]> {
  const leased = tables.selectFrom('EXECUTIONLEASE').select('FK_JOBEXECID');
  const queued = tables.selectFrom('DISPATCHREQUEST').select('FK_JOBEXECUTIONID as FK_JOBEXECID');
  const rows = await withInstances(tables)
    .select([
      'JOBEXECID',
      'JOBINSTANCEID',
      'JOBNAME',
      'TERMS',
      'ADMITTED',
      'STARTTIME',
      'TOPINSTANCEID',
      'CONTROLREQUEST',
    ])
    .where('JOBEXECID', 'in', leased.union(queued))
    .orderBy('JOBEXECID')
    .execute();
  return rows.map((row) => ({
    executionId: row.JOBEXECID,
    instanceId: row.JOBINSTANCEID,
    jobName: row.JOBNAME,
    terms: termsIn(row),
    isAdmitted: row.ADMITTED === 1 || row.STARTTIME !== null,
    topInstanceId: row.TOPINSTANCEID,
    isHeld: isHeld(row),
  }));
}

/** By the instance's newest execution to have begun. */
export async function resourcesWon(tables: Tables, instanceId: number) {
  const row = await withInstances(tables)
    .select(['JOBNAME', 'TERMS'])
    .where('JOBINSTANCEID', '=', instanceId)
    .where('STARTTIME', 'is not', null)
    .orderBy('EXECNUM', 'desc')
    .limit(1)
    .executeTakeFirst();
  return { jobName: row?.JOBNAME ?? '', resources: row ? termsIn(row).resources : [] };
}

export async function setAdmitted(tx: Tables, executionId: number, isAdmitted: boolean): Promise<void> {
  await tx
    .updateTable('JOBTERMS')
    .set({ ADMITTED: Number(isAdmitted) })
    .where('FK_JOBEXECID', '=', executionId)
    .execute();
}
