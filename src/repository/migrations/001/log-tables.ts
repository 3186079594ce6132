import {
  bigint,
  blob,
  clipped,
  identity,
  index,
  optional,
  ownedBy,
  type TableDeclaration,
  timestamp,
  varchar,
} from '../declarations.js';

export const logTables: readonly TableDeclaration[] = [
  {
    name: 'JOBLOGBLOCK',
    columns: {
      BLOCKID: identity,
      FK_JOBEXECID: ownedBy('JOBEXECUTION'),
      PARTPATH: varchar(1024),
      CONTENT: blob,
    },
    indexes: [index('JLB_FKJOBEXECID_IX', 'FK_JOBEXECID', 'BLOCKID')],
  },
  {
    name: 'AUDITENTRY',
    columns: {
      ENTRYID: identity,
      CREATETIME: timestamp,
      USERNAME: clipped(256),
      ADDRESS: optional(clipped(64)),
      OPERATION: varchar(32),
      JOBINSTANCEID: optional(bigint),
      SUBJECT: clipped(2048),
      REFUSAL: optional(clipped(2048)),
    },
  },
];
