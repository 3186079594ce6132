import type { Generated } from 'kysely';
import type { ProcessColumns, Timestamp } from '../schema.js';

export interface PartitionColumns {
  FK_JOBEXECUTIONID: number;
  /** Empty in the request for a job. */
  STEPNAME: string;
  PARTNUM: number;
}

export interface DispatchRequestTable extends PartitionColumns {
  REQUESTID: Generated<number>;
  QUEUENAME: string;
  /** The message to send, as JSON. */
  PROMPT: Buffer;
  PARTITIONWORK: Buffer | null;
  /** It is not sent, or not sent again, before this. */
  SENDAT: number;
  SENDCOUNT: number;
}

export interface DispatchSchema {
  /** Work that waits for an executor. Whoever deletes the row has taken it. */
  DISPATCHREQUEST: DispatchRequestTable;
  REMOTABLEPARTITION: PartitionColumns & {
    INTERNALSTATE: number;
    SERVERID: string | null;
    RESTURL: string | null;
    LASTUPDATED: Timestamp;
    EXECUTORID: string | null;
    OUTCOME: Buffer | null;
  };
  /** Collector data on its way to the analyzer. */
  PARTITIONREPLY: PartitionColumns & { REPLYNUM: number; CONTENT: Buffer };
  EXECUTOR: ProcessColumns & {
    EXECUTORID: string;
    SERVERID: string;
    EXPIRES: number;
    DURATION: number;
    QUEUENAME: string;
    SELECTOR: Buffer;
    CAPABILITIES: Buffer;
    SLOTS: number;
    JOBCOUNT: number;
    PARTITIONCOUNT: number;
    DRAINING: number;
  };
  /** What each application's jobs name in `zbatch.secretParameters`, as JSON. */
  SECRETNAMES: { AMCNAME: string; PATTERNS: Buffer };
  /** Executions whose executor was lost, and that are to restart by themselves. */
  RESTARTDUE: { FK_JOBEXECUTIONID: number };
}
