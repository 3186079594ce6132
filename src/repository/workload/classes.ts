import { defer } from '../dialect/defer.js';
import type { Tables } from '../schema.js';

export interface WorkloadClasses {
  readonly transactionClass: string;
  readonly serviceClass: string;
  /** Empty for none. */
  readonly reportClass: string;
}

export const DEFAULT_TRANSACTION_CLASS = 'BATCH';

/** With no policy, a service class is called what its transaction class is. */
export const classesNamed = (name: string): WorkloadClasses => ({
  transactionClass: name,
  serviceClass: name,
  reportClass: '',
});

/** In upper case, as WLM has it. Undefined if it cannot name a class. */
export const asClassName = (text: string): string | undefined =>
  /^[\w@#$]{1,8}$/.test(text) ? text.toUpperCase() : undefined;

export async function insertClasses(tables: Tables, executionId: number, classes: WorkloadClasses): Promise<void> {
  const row = { FK_JOBEXECID: executionId, ...classColumns(classes) };
  await defer(tables, tables.insertInto('JOBWORKLOAD').values(row));
}

export const classColumns = ({ transactionClass, serviceClass, reportClass }: WorkloadClasses) => ({
  TRANCLASS: transactionClass,
  SERVICECLASS: serviceClass,
  REPORTCLASS: reportClass,
});

/** Undefined until the execution starts. */
export async function findClasses(tables: Tables, executionId: number): Promise<WorkloadClasses | undefined> {
  const rows = tables.selectFrom('JOBWORKLOAD').selectAll().where('FK_JOBEXECID', '=', executionId);
  const row = await rows.executeTakeFirst();
  return row && { transactionClass: row.TRANCLASS, serviceClass: row.SERVICECLASS, reportClass: row.REPORTCLASS };
}
