import {
  bigint,
  blob,
  identity,
  index,
  integer,
  optional,
  ownedBy,
  smallint,
  type TableDeclaration,
  uniqueIndex,
  varchar,
} from '../declarations.js';

export const messageTables: readonly TableDeclaration[] = [
  {
    name: 'MESSAGEQUEUE',
    columns: {
      QUEUEID: identity,
      QUEUENAME: varchar(512),
      TOPIC: optional(varchar(1024)),
      SELECTOR: optional(blob),
      EXPIRES: optional(bigint),
    },
    indexes: [uniqueIndex('MQ_QUEUENAME_IX', 'QUEUENAME')],
  },
  {
    name: 'QUEUEDMESSAGE',
    columns: {
      MESSAGEID: identity,
      FK_QUEUEID: ownedBy('MESSAGEQUEUE'),
      PRECEDENCE: smallint,
      TOPIC: optional(varchar(1024)),
      HEADERS: blob,
      CONTENT: blob,
      EXPIRES: optional(bigint),
      DELIVERIES: integer,
      HELDUNTIL: bigint,
    },
    indexes: [
      index('QM_ARRIVAL_IX', 'FK_QUEUEID', 'MESSAGEID'),
      index('QM_PRECEDENCE_IX', 'FK_QUEUEID', 'PRECEDENCE', 'MESSAGEID'),
    ],
  },
];
