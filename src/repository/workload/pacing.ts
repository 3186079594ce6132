import { jsonBytes, RUNNING_CODES } from '../columns.js';
import { transact } from '../dialect/transact.js';
import type { Tables } from '../schema.js';

export interface Timetable {
  /** The first that covers the moment applies. */
  readonly rules: readonly string[];
  readonly timeZone: string;
}

export async function allPacing(tables: Tables): Promise<Map<string, Timetable>> {
  const rows = await tables.selectFrom('PACING').selectAll().orderBy('SERVICECLASS').execute();
  return new Map(rows.map((row) => [row.SERVICECLASS, JSON.parse(row.TIMETABLE.toString())]));
}

export function setPacing(tables: Tables, SERVICECLASS: string, timetable: Timetable): Promise<void> {
  const TIMETABLE = jsonBytes(timetable);
  const write = async (tx: Tables) => {
    const insert = tx.insertInto('PACING').values({ SERVICECLASS, TIMETABLE });
    await insert.onConflict((conflict) => conflict.doNothing()).execute();
    await tx.updateTable('PACING').set({ TIMETABLE }).where('SERVICECLASS', '=', SERVICECLASS).execute();
  };
  return transact(tables, write, { isIdempotent: true });
}

export async function deletePacing(tables: Tables, serviceClass: string): Promise<boolean> {
  const removal = tables.deleteFrom('PACING').where('SERVICECLASS', '=', serviceClass);
  return (await removal.executeTakeFirst()).numDeletedRows === 1n;
}

export interface ClassLoad {
  readonly jobs: number;
  /** The steps and partitions that are committing chunks. */
  readonly threads: number;
}

/** Of each service class that has running jobs, on all servers together. */
export async function loadOfClasses(tables: Tables): Promise<Map<string, ClassLoad>> {
  const leased = tables.selectFrom('EXECUTIONLEASE').select('FK_JOBEXECID');
  const jobs = await tables.selectFrom('JOBWORKLOAD').selectAll().where('FK_JOBEXECID', 'in', leased).execute();
  const threads = await tables
    .selectFrom('STEPTHREADEXECUTION')
    .select('FK_JOBEXECID')
    .where('FK_JOBEXECID', 'in', leased)
    .where('BATCHSTATUS', 'in', RUNNING_CODES)
    .where('M_COMMIT', '>', 0)
    .where((thread) => thread.and({ SUSPENDED: 0, ISPARTITIONEDSTEP: 0 }))
    .execute();
  const loads = new Map<string, ClassLoad>();
  for (const { SERVICECLASS, FK_JOBEXECID } of jobs) {
    const load = loads.get(SERVICECLASS) ?? { jobs: 0, threads: 0 };
    const own = threads.filter((thread) => thread.FK_JOBEXECID === FK_JOBEXECID).length;
    loads.set(SERVICECLASS, { jobs: load.jobs + 1, threads: load.threads + own });
  }
  return loads;
}
