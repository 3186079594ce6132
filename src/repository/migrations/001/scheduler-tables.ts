import { blob, clipped, optional, type TableDeclaration, timestamp, varchar } from '../declarations.js';

export const schedulerTables: readonly TableDeclaration[] = [
  {
    name: 'SAVEDJOB',
    columns: {
      NAME: varchar(128),
      AMCNAME: optional(varchar(512)),
      JOBXMLNAME: optional(varchar(1024)),
      JOBXML: optional(blob),
      SAVEDBY: clipped(256),
      UPDATETIME: timestamp,
    },
    primaryKey: ['NAME'],
  },
];
