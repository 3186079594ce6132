import {
  bigint,
  blob,
  char,
  clipped,
  identity,
  index,
  integer,
  optional,
  ownedBy,
  smallint,
  type TableDeclaration,
  timestamp,
  uniqueIndex,
  varchar,
} from '../declarations.js';

const partitionKey = { FK_JOBEXECUTIONID: ownedBy('JOBEXECUTION'), STEPNAME: varchar(128), PARTNUM: integer };

export const dispatchTables: readonly TableDeclaration[] = [
  {
    name: 'DISPATCHREQUEST',
    columns: {
      REQUESTID: identity,
      ...partitionKey,
      QUEUENAME: varchar(256),
      PROMPT: blob,
      PARTITIONWORK: optional(blob),
      SENDAT: bigint,
      SENDCOUNT: integer,
    },
    indexes: [
      uniqueIndex('DR_FKJOBEXECID_IX', 'FK_JOBEXECUTIONID', 'STEPNAME', 'PARTNUM'),
      index('DR_SENDCOUNT_IX', 'QUEUENAME', 'SENDCOUNT', 'SENDAT'),
    ],
  },
  {
    name: 'REMOTABLEPARTITION',
    columns: {
      ...partitionKey,
      INTERNALSTATE: integer,
      SERVERID: optional(clipped(256)),
      RESTURL: optional(varchar(512)),
      LASTUPDATED: timestamp,
      EXECUTORID: optional(char(36)),
      OUTCOME: optional(blob),
    },
    primaryKey: ['FK_JOBEXECUTIONID', 'STEPNAME', 'PARTNUM'],
  },
  {
    name: 'PARTITIONREPLY',
    columns: { ...partitionKey, REPLYNUM: integer, CONTENT: blob },
    primaryKey: ['FK_JOBEXECUTIONID', 'STEPNAME', 'PARTNUM', 'REPLYNUM'],
  },
  {
    name: 'EXECUTOR',
    columns: {
      EXECUTORID: char(36),
      SERVERID: clipped(256),
      HOST: varchar(512),
      PID: integer,
      STARTTOKEN: varchar(64),
      EXPIRES: bigint,
      DURATION: bigint,
      QUEUENAME: varchar(256),
      SELECTOR: blob,
      CAPABILITIES: blob,
      SLOTS: integer,
      JOBCOUNT: integer,
      PARTITIONCOUNT: integer,
      DRAINING: smallint,
    },
    primaryKey: ['EXECUTORID'],
  },
  {
    name: 'SECRETNAMES',
    columns: { AMCNAME: varchar(512), PATTERNS: blob },
    primaryKey: ['AMCNAME'],
  },
  {
    name: 'RESTARTDUE',
    columns: { FK_JOBEXECUTIONID: ownedBy('JOBEXECUTION') },
    primaryKey: ['FK_JOBEXECUTIONID'],
  },
];
