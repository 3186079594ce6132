import { bigint, char, type TableDeclaration, varchar } from '../declarations.js';

export const consoleTables: readonly TableDeclaration[] = [
  {
    name: 'CONSOLESESSION',
    columns: { SESSIONKEY: char(64), USERNAME: varchar(256), SEAL: char(64), EXPIRES: bigint },
    primaryKey: ['SESSIONKEY'],
  },
];
