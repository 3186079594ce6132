import { createHash } from 'node:crypto';
import type { Selectable } from 'kysely';
import type { SubJobLink } from '../job/grid/model.js';
import type { BatchStatus } from '../job/status.js';
import {
  type InstanceState,
  jsonBytes,
  optionalTimeOf,
  parseJson,
  RUNNING_CODES,
  stateCode,
  stateOf,
  statusCode,
  statusOf,
  timeOf,
  timestamp,
} from './columns.js';
import type { JobInstanceTable, Tables } from './schema.js';

/** Where a job's definition and code come from, so that a restart finds them again. */
export interface JobSource {
  readonly appName: string;
  /** What a client of Liberty's API called the module. It is only shown. */
  readonly moduleName?: string;
  readonly appFolder: string;
  /** What the job was started by. */
  readonly jobXmlName: string | null;
  /** The XML file or the module, unless the job was given as text or in the application's `jobs`. */
  readonly jobFile: string | null;
  readonly jobXml: string | null;
  /** Relative paths start here, wherever a restart is asked for. */
  readonly workFolder: string;
  /** False for job text that came with a request, which is not trusted. */
  readonly deployed: boolean;
  /** Set for a sub-job, which reads the text in a way of its own. */
  readonly subJob?: SubJobLink;
}

export const defaultModule = (appName: string): string => `${appName}.war`;

export const isJobModule = (file: string): boolean => /\.m?[jt]s$/.test(file);

/** What an instance keeps of its job's definition. Until an executor has taken a queued job, its name is empty. */
export interface JobDefinitionRecord {
  readonly jobName: string;
  readonly restartable: boolean;
  /** How often it may restart by itself after losing its executor. */
  readonly autoRestartLimit: number;
  readonly source: JobSource;
}

export interface NewInstance extends JobDefinitionRecord {
  readonly submitter: string;
  readonly idempotency?: { readonly key: string; readonly fingerprint: string };
  /** It may do work that another instance has. */
  readonly mayRepeat?: boolean;
  /** As they were at the submission. */
  readonly submitterGroups?: readonly string[];
  /** For a delayed job. */
  readonly startAt?: Date;
}

export interface InstanceRecord extends NewInstance {
  readonly instanceId: number;
  readonly uuid: string;
  readonly batchStatus: BatchStatus;
  readonly instanceState: InstanceState;
  readonly exitStatus: string | null;
  readonly createTime: Date;
  readonly lastUpdatedTime: Date;
  readonly executionCount: number;
  readonly restartAt: string | null;
  readonly subJobCount: number;
}

export function instanceOf(row: Selectable<JobInstanceTable>): InstanceRecord {
  return {
    instanceId: row.JOBINSTANCEID,
    uuid: row.INSTANCEUUID,
    jobName: row.JOBNAME,
    submitter: row.SUBMITTER,
    submitterGroups: parseJson<string[]>(row.SUBMITTERGROUPS) ?? [],
    startAt: optionalTimeOf(row.STARTAT) ?? undefined,
    restartable: row.RESTARTABLE === 1,
    autoRestartLimit: row.AUTORESTARTLIMIT,
    batchStatus: statusOf(row.BATCHSTATUS),
    instanceState: stateOf(row.INSTANCESTATE),
    exitStatus: row.EXITSTATUS,
    createTime: timeOf(row.CREATETIME),
    lastUpdatedTime: timeOf(row.UPDATETIME),
    executionCount: row.NUMEXECS,
    restartAt: row.RESTARTON,
    subJobCount: row.NUMSUBJOBS ?? 0,
    source: {
      appName: row.AMCNAME,
      moduleName: row.MODULENAME ?? undefined,
      appFolder: row.APPPATH,
      jobXmlName: row.JOBXMLNAME,
      jobFile: row.JOBPATH,
      jobXml: row.JOBXML?.toString() ?? null,
      workFolder: row.WORKDIR,
      deployed: row.DEPLOYED === 1,
      subJob: parseJson<SubJobLink>(row.SUBJOBLINK) ?? undefined,
    },
  };
}

export const definitionColumns = ({ jobName, restartable, autoRestartLimit, source }: JobDefinitionRecord) => ({
  JOBNAME: jobName,
  RESTARTABLE: restartable ? 1 : 0,
  AUTORESTARTLIMIT: autoRestartLimit,
  JOBXML: source.jobXml === null ? null : Buffer.from(source.jobXml),
  APPPATH: source.appFolder,
  JOBPATH: source.jobFile,
  WORKDIR: source.workFolder,
});

/** The same for all instances of one deployed or saved job. Null for job text and sub-jobs. */
export function definitionKey({ appName, jobXmlName, deployed, subJob }: JobSource): string | null {
  if (!deployed || jobXmlName === null || subJob) return null;
  return createHash('sha256')
    .update(JSON.stringify([appName, jobXmlName]))
    .digest('hex');
}

/** Its first execution must follow in the same transaction. */
export async function insertInstance(tables: Tables, instance: NewInstance, uuid: string): Promise<number> {
  const { source } = instance;
  const now = timestamp();
  const row = await tables
    .insertInto('JOBINSTANCE')
    .values({
      AMCNAME: source.appName,
      MODULENAME: source.moduleName,
      BATCHSTATUS: statusCode('STARTING'),
      CREATETIME: now,
      INSTANCESTATE: stateCode('SUBMITTED'),
      JOBXMLNAME: source.jobXmlName,
      ...definitionColumns(instance),
      NUMEXECS: 1,
      SUBMITTER: instance.submitter,
      SUBMITTERGROUPS: instance.submitterGroups?.length ? jsonBytes(instance.submitterGroups) : null,
      STARTAT: instance.startAt && timestamp(instance.startAt),
      UPDATETIME: now,
      INSTANCEUUID: uuid,
      AUTORESTARTS: 0,
      DEPLOYED: source.deployed ? 1 : 0,
      DEFINITIONKEY: definitionKey(source),
      IDEMPOTENCYKEY: instance.idempotency?.key,
      REQUESTHASH: instance.idempotency?.fingerprint,
      MAYREPEAT: instance.mayRepeat ? 1 : 0,
      TOPINSTANCEID: source.subJob?.topInstanceId,
      SUBJOBLINK: source.subJob && jsonBytes(source.subJob),
    })
    .returning('JOBINSTANCEID')
    .executeTakeFirstOrThrow();
  return row.JOBINSTANCEID;
}

export async function findInstance(tables: Tables, instanceId: number): Promise<InstanceRecord | undefined> {
  const row = await tables
    .selectFrom('JOBINSTANCE')
    .selectAll()
    .where('JOBINSTANCEID', '=', instanceId)
    .executeTakeFirst();
  return row && instanceOf(row);
}

/** For a queued job that has been read, and yet stays queued. */
export async function nameInstance(tables: Tables, instanceId: number, jobName: string): Promise<void> {
  await tables.updateTable('JOBINSTANCE').set({ JOBNAME: jobName }).where('JOBINSTANCEID', '=', instanceId).execute();
}

/** The first execution of the instance that was submitted with this key. */
export function findSubmission(tables: Tables, key: string) {
  return tables
    .selectFrom('JOBINSTANCE')
    .innerJoin('JOBEXECUTION', 'FK_JOBINSTANCEID', 'JOBINSTANCEID')
    .select(['JOBINSTANCEID as instanceId', 'JOBEXECID as executionId', 'REQUESTHASH as fingerprint'])
    .where((row) => row.and({ IDEMPOTENCYKEY: key, EXECNUM: 0 }))
    .executeTakeFirst();
}

/** With all its executions, steps, rejects and logs. False if it is running. */
export async function deleteInstance(tables: Tables, instanceId: number): Promise<boolean> {
  const { numDeletedRows } = await tables
    .deleteFrom('JOBINSTANCE')
    .where('JOBINSTANCEID', '=', instanceId)
    .where('BATCHSTATUS', 'not in', RUNNING_CODES)
    .executeTakeFirst();
  return numDeletedRows === 1n;
}
