import { bigint, blob, optional, ownedBy, smallint, type TableDeclaration, varchar } from '../declarations.js';
import { alertTables } from './alert-tables.js';

const ofExecution = (name: string, columns: TableDeclaration['columns']): TableDeclaration => ({
  name,
  columns: { FK_JOBEXECID: ownedBy('JOBEXECUTION'), ...columns },
  primaryKey: ['FK_JOBEXECID'],
});

export const workloadTables: readonly TableDeclaration[] = [
  ofExecution('JOBWORKLOAD', { TRANCLASS: varchar(8), SERVICECLASS: varchar(8), REPORTCLASS: varchar(8) }),
  ofExecution('JOBDEADLINE', { DEADLINE: bigint, PROJECTEDEND: optional(bigint), ALARM: smallint }),
  ofExecution('SMFDUE', { CLAIMEDUNTIL: bigint }),
  { name: 'PACING', columns: { SERVICECLASS: varchar(8), TIMETABLE: blob }, primaryKey: ['SERVICECLASS'] },
  ...alertTables,
];
