// The tables as the latest migration leaves them. Liberty's names are kept, so that a site's queries carry over.

import type { Generated, Kysely } from 'kysely';
import type { ConsoleSchema } from './console/schema.js';
import type { DispatchSchema } from './dispatch/schema.js';
import type { MessageSchema } from './message-schema.js';
import type { SchedulerSchema } from './scheduler/schema.js';
import type { WorkloadSchema } from './workload/schema.js';
import type { WsgridSchema } from './wsgrid/schema.js';

/** UTC, as `2024-01-31 23:59:59.123`. */
export type Timestamp = string;

export interface JobInstanceTable {
  JOBINSTANCEID: Generated<number>;
  AMCNAME: string;
  BATCHSTATUS: number;
  CREATETIME: Timestamp;
  EXITSTATUS: string | null;
  INSTANCESTATE: number;
  JOBNAME: string;
  JOBXMLNAME: string | null;
  JOBXML: Buffer | null;
  NUMEXECS: number;
  RESTARTON: string | null;
  SUBMITTER: string;
  UPDATETIME: Timestamp;
  /** Names the instance in data sources, which several repositories may share. */
  INSTANCEUUID: string;
  RESTARTABLE: number;
  /** How often it may restart by itself after losing its executor, and how often it has. */
  AUTORESTARTLIMIT: number;
  AUTORESTARTS: number;
  MODULENAME: string | null;
  APPPATH: string;
  JOBPATH: string | null;
  WORKDIR: string;
  DEPLOYED: number;
  /** A hash of the names of a deployed or saved job, which together are too long for an index on Db2. */
  DEFINITIONKEY: string | null;
  /** A hash of the submitter and the key that came with the submission. */
  IDEMPOTENCYKEY: string | null;
  REQUESTHASH: string | null;
  /** The schedule that submitted it. */
  SCHEDULENAME: string | null;
  /** 1 if an administrator let it do work that another instance has. */
  MAYREPEAT: number | null;
  /** Set for a sub-job, with its place in the parallel job as JSON. */
  TOPINSTANCEID: number | null;
  SUBJOBLINK: Buffer | null;
  /** Set for a top job, once it has a sub-job. */
  NUMSUBJOBS: number | null;
  /** JSON. Null for none. */
  SUBMITTERGROUPS: Buffer | null;
  STARTAT: Timestamp | null;
}

export interface JobExecutionTable {
  JOBEXECID: Generated<number>;
  BATCHSTATUS: number;
  CREATETIME: Timestamp;
  ENDTIME: Timestamp | null;
  EXECNUM: number;
  EXITSTATUS: string | null;
  /** A JSON object, with secrets masked. */
  JOBPARAMETERS: Buffer;
  /** A JSON object. Only a launch or a restart reads it. */
  SECRETPARAMETERS: Buffer | null;
  UPDATETIME: Timestamp;
  LOGPATH: string | null;
  RESTURL: string | null;
  SERVERID: string | null;
  STARTTIME: Timestamp | null;
  FK_JOBINSTANCEID: number;
  /** The queue that it was sent to, if any. */
  THROUGHQUEUE: string | null;
  /** The operator's latest request, which the owner polls. */
  CONTROLREQUEST: string | null;
  /** How long the latest suspension is to last. Null is until a resume. */
  SUSPENDSECONDS: number | null;
  /** The stop or cancel that was under way when it ended. */
  ENDEDBY: string | null;
  FAILURE: string | null;
  /** Null for an execution that has no events. */
  TOPICROOT: string | null;
  /** The last of Compute Grid's states that an event has told of, and how many there have been. */
  TOLDSTATE: number | null;
  TOLDCOUNT: number | null;
  /** JSON: what an administrator ordered with the restart. */
  RESTARTOVERRIDE: Buffer | null;
  /** Of what it ran. Null until it starts. */
  DEFINITIONHASH: string | null;
  CODEHASH: string | null;
}

export interface StepThreadExecutionTable {
  STEPEXECID: Generated<number>;
  THREADTYPE: 'T' | 'P';
  BATCHSTATUS: number;
  STARTTIME: Timestamp;
  ENDTIME: Timestamp | null;
  EXITSTATUS: string | null;
  INTERNALSTATUS: number;
  PARTNUM: number;
  STEPNAME: string;
  USERDATA: Buffer | null;
  M_READ: number;
  M_WRITE: number;
  M_COMMIT: number;
  M_ROLLBACK: number;
  M_READSKIP: number;
  M_PROCESSSKIP: number;
  M_WRITESKIP: number;
  M_FILTER: number;
  FK_JOBEXECID: number;
  FK_TOPLVL_STEPEXECID: number | null;
  ISPARTITIONEDSTEP: number;
  GENERATION: number;
  /** 1 while it waits at a checkpoint for a resume. */
  SUSPENDED: number;
  M_WRITESKIPITEMS: number;
  PROGRESS: number | null;
  FAILURE: string | null;
}

export interface StepThreadInstanceTable {
  PARTNUM: number;
  STEPNAME: string;
  FK_JOBINSTANCEID: number;
  THREADTYPE: 'T' | 'P';
  CHECKPOINTDATA: Buffer | null;
  FK_LATEST_STEPEXECID: number;
  PARTITIONED: number;
  PARTITIONPLANSIZE: number;
  STARTCOUNT: number;
  GENERATION: number;
  DATASOURCE: string | null;
  PARTITIONPLAN: Buffer | null;
  /** The generation of the step's partitions. */
  PLANGENERATION: number;
}

export interface ProcessColumns {
  HOST: string;
  PID: number;
  STARTTOKEN: string;
}

export interface RejectColumns {
  FK_STEPEXECID: number;
  RECORDNUM: number;
  PHASE: string;
  INPUTPOSITION: string | null;
  RAWTYPE: 'text' | 'bytes' | null;
  RAWDATA: Buffer | null;
  CAUSE: string;
  /** JSON: the masked record and the envelope, where there are any. */
  DETAILS: Buffer | null;
}

export interface AuditEntryTable {
  ENTRYID: Generated<number>;
  CREATETIME: Timestamp;
  USERNAME: string;
  ADDRESS: string | null;
  OPERATION: string;
  JOBINSTANCEID: number | null;
  SUBJECT: string;
  REFUSAL: string | null;
}

export interface Schema
  extends MessageSchema,
    ConsoleSchema,
    DispatchSchema,
    SchedulerSchema,
    WorkloadSchema,
    WsgridSchema {
  AUDITENTRY: AuditEntryTable;
  GROUPASSOCIATION: { FK_JOBINSTANCEID: number; GROUPNAMES: string };
  INSTANCEVALUE: { FK_JOBINSTANCEID: number; KEYHASH: string; HELDVALUE: string };
  SCHEMAVERSION: { VERSION: number; CREATETIME: Timestamp };
  JOBINSTANCE: JobInstanceTable;
  JOBEXECUTION: JobExecutionTable;
  STEPTHREADEXECUTION: StepThreadExecutionTable;
  STEPTHREADINSTANCE: StepThreadInstanceTable;
  JOBPARAMETER: { NAME: string; VALUE: string; FK_JOBEXECID: number };
  EXECUTIONLEASE: ProcessColumns & { FK_JOBEXECID: number; EXPIRES: number; DURATION: number };
  SERVANTPROCESS: ProcessColumns & { FK_JOBEXECID: number };
  REJECTEDRECORD: RejectColumns;
  COLLECTEDITEM: { FK_JOBINSTANCEID: number; ITEMNUM: number; CONTENT: Buffer };
  JOBLOGBLOCK: { BLOCKID: Generated<number>; FK_JOBEXECID: number; PARTPATH: string; CONTENT: Buffer };
}

/** The repository, or a transaction on it. */
export type Tables = Kysely<Schema>;
