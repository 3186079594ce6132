import { bigint, blob, char, clipped, type TableDeclaration, varchar } from '../declarations.js';

export const consoleTables: readonly TableDeclaration[] = [
  {
    name: 'CONSOLESESSION',
    columns: { SESSIONKEY: char(64), USERNAME: varchar(256), SEAL: char(64), EXPIRES: bigint },
    primaryKey: ['SESSIONKEY'],
  },
  {
    name: 'OFFEREDAPPLICATION',
    columns: { SERVERID: clipped(256), AMCNAME: varchar(512), JOBNAMES: blob, DEFINITIONS: blob },
    primaryKey: ['AMCNAME', 'SERVERID'],
  },
];
