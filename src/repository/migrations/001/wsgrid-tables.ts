import { bigint, char, clob, integer, optional, ownedBy, type TableDeclaration, timestamp } from '../declarations.js';

export const wsgridTables: readonly TableDeclaration[] = [
  {
    name: 'GRIDREQUEST',
    columns: {
      REQUESTKEY: char(64),
      REQUESTHASH: optional(char(64)),
      JOBINSTANCEID: optional(bigint),
      JOBEXECID: optional(bigint),
      REFUSAL: optional(clob),
      CREATETIME: timestamp,
    },
    primaryKey: ['REQUESTKEY'],
  },
  {
    name: 'GRIDWATCH',
    columns: { FK_JOBEXECID: ownedBy('JOBEXECUTION'), SILENCESECONDS: integer, EXPIRES: bigint },
    primaryKey: ['FK_JOBEXECID'],
  },
];
