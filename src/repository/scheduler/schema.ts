import type { Generated } from 'kysely';
import type { Timestamp } from '../schema.js';

export interface SavedJobTable {
  NAME: string;
  AMCNAME: string | null;
  /** Set instead of the text, for a job of the application. */
  JOBXMLNAME: string | null;
  JOBXML: Buffer | null;
  SAVEDBY: string;
  UPDATETIME: Timestamp;
}

/** Its times are milliseconds on the database's clock. */
export interface JobScheduleTable {
  NAME: string;
  /** New with each change and each due time served, so that whoever acts on an older reading fails. */
  REVISION: string;
  SUBMITTER: string;
  /** JSON, with the secret parameters. */
  JOBREQUEST: Buffer;
  TIMING: Buffer;
  PAUSED: number;
  /** Null when it is paused, or has no time left. */
  NEXTDUE: number | null;
  /** Until then, other servers leave the due time to the one that is at it. */
  CLAIMEDUNTIL: number;
  LASTDUE: number | null;
  LASTINSTANCEID: number | null;
  LASTERROR: string | null;
}

export interface JobClassTable {
  NAME: string;
  MAXCONCURRENTJOB: number | null;
  MAXEXECUTIONTIME: number | null;
  MAXCLASSSPACE: number | null;
  MAXFILEAGE: number | null;
  MAXJOB: number | null;
  MAXJOBAGE: number | null;
}

/** One servant's work on a job, a flow or a partition. */
export interface JobUsageTable {
  USAGEID: Generated<number>;
  JOBINSTANCEID: number;
  JOBEXECID: number;
  JOBNAME: string;
  SUBMITTER: string;
  ACCNTING: string;
  CLASSNAME: string;
  TRANCLASS: string;
  SERVICECLASS: string;
  REPORTCLASS: string;
  SERVERID: string;
  WORKKIND: string;
  STARTTIME: Timestamp;
  LASTUPDATE: Timestamp;
  CPUMICROS: number;
  ELAPSEDMS: number;
}

export interface SchedulerSchema {
  SAVEDJOB: SavedJobTable;
  JOBSCHEDULE: JobScheduleTable;
  JOBCLASS: JobClassTable;
  JOBTERMS: { FK_JOBEXECID: number; CLASSNAME: string; TERMS: Buffer; ADMITTED: number };
  /** Like JOBUSAGE, it outlives a purge. */
  WORKIDENTITY: { WORKHASH: string; JOBINSTANCEID: number; CREATETIME: Timestamp };
  SCHEDULERLOCK: { LOCKID: number };
  JOBUSAGE: JobUsageTable;
}
