import { blob, integer, ownedBy, type TableDeclaration } from '../declarations.js';

export const parallelTables: readonly TableDeclaration[] = [
  {
    name: 'COLLECTEDITEM',
    columns: { FK_JOBINSTANCEID: ownedBy('JOBINSTANCE'), ITEMNUM: integer, CONTENT: blob },
    primaryKey: ['FK_JOBINSTANCEID', 'ITEMNUM'],
  },
];
