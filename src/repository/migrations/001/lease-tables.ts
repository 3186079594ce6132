import { bigint, index, integer, ownedBy, type TableDeclaration, varchar } from '../declarations.js';

export const leaseTables: readonly TableDeclaration[] = [
  {
    name: 'EXECUTIONLEASE',
    columns: {
      FK_JOBEXECID: ownedBy('JOBEXECUTION'),
      HOST: varchar(512),
      PID: integer,
      STARTTOKEN: varchar(64),
      EXPIRES: bigint,
      DURATION: bigint,
    },
    primaryKey: ['FK_JOBEXECID'],
  },
  {
    name: 'SERVANTPROCESS',
    columns: {
      FK_JOBEXECID: ownedBy('JOBEXECUTION'),
      HOST: varchar(512),
      PID: integer,
      STARTTOKEN: varchar(64),
    },
    indexes: [index('SP_FKJOBEXECID_IX', 'FK_JOBEXECID')],
  },
];
