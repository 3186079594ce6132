import { consoleTables } from './001/console-tables.js';
import { dispatchTables } from './001/dispatch-tables.js';
import { eventTables } from './001/event-tables.js';
import { jobTables } from './001/job-tables.js';
import { leaseTables } from './001/lease-tables.js';
import { logTables } from './001/log-tables.js';
import { messageTables } from './001/message-tables.js';
import { parallelTables } from './001/parallel-tables.js';
import { schedulerTables } from './001/scheduler-tables.js';
import { stepTables } from './001/step-tables.js';
import { workloadTables } from './001/workload-tables.js';
import { wsgridTables } from './001/wsgrid-tables.js';
import { integer, type Migration, type TableDeclaration, timestamp } from './declarations.js';

/** Migration n is at index n - 1. One that has been released never changes. */
export const MIGRATIONS: readonly Migration[] = [
  [
    jobTables,
    // These belong to jobs.
    stepTables,
    leaseTables,
    logTables,
    eventTables,
    dispatchTables,
    schedulerTables,
    wsgridTables,
    parallelTables,
    workloadTables,
    // These do not.
    messageTables,
    consoleTables,
  ].flat(),
];

export const VERSION_TABLE: TableDeclaration = {
  name: 'SCHEMAVERSION',
  columns: { VERSION: integer, CREATETIME: timestamp },
  primaryKey: ['VERSION'],
};

export const TABLES = new Map([VERSION_TABLE, ...MIGRATIONS.flat()].map((table) => [table.name, table]));
