import {
  bigint,
  blob,
  char,
  identity,
  integer,
  ownedBy,
  smallint,
  type TableDeclaration,
  varchar,
} from '../declarations.js';

export const eventTables: readonly TableDeclaration[] = [
  {
    name: 'EVENTOUTBOX',
    columns: { EVENTID: identity, CONTENT: blob },
  },
  {
    name: 'EVENTTURN',
    columns: { TASK: varchar(64), HOLDER: char(36), EXPIRES: bigint },
    primaryKey: ['TASK'],
  },
  {
    name: 'DURABLESUBSCRIPTION',
    columns: {
      TASK: varchar(64),
      SUBSCRIPTIONNAME: varchar(512),
      BROKER: varchar(512),
      TOPIC: varchar(1024),
      REMOVAL: smallint,
    },
    primaryKey: ['TASK'],
  },
  {
    name: 'OPENLOGPART',
    columns: {
      FK_JOBEXECID: ownedBy('JOBEXECUTION'),
      FOLDER: varchar(512),
      PARTNUM: integer,
      FIRSTBLOCKID: bigint,
      THREAD: blob,
    },
    primaryKey: ['FK_JOBEXECID', 'FOLDER'],
  },
];
