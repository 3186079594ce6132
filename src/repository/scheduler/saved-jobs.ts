import { timeOf, timestamp } from '../columns.js';
import type { Tables } from '../schema.js';
import type { SavedJobTable } from './schema.js';

export interface SavedJob {
  readonly name: string;
  /** Null if whoever submits it chooses. */
  readonly application: string | null;
  /** A job of the application that the name stands for, or else the text. */
  readonly job: string | null;
  readonly jobXml: string | null;
  readonly savedBy: string;
  readonly savedTime: Date;
}

const summaryOf = (row: Omit<SavedJobTable, 'JOBXML'>): Omit<SavedJob, 'jobXml'> => ({
  name: row.NAME,
  application: row.AMCNAME,
  job: row.JOBXMLNAME,
  savedBy: row.SAVEDBY,
  savedTime: timeOf(row.UPDATETIME),
});

const columnsOf = ({ application, job, jobXml, savedBy, savedTime }: SavedJob) => ({
  AMCNAME: application,
  JOBXMLNAME: job,
  JOBXML: jobXml === null ? null : Buffer.from(jobXml),
  SAVEDBY: savedBy,
  UPDATETIME: timestamp(savedTime),
});

export async function findSavedJob(tables: Tables, name: string): Promise<SavedJob | undefined> {
  const row = await tables.selectFrom('SAVEDJOB').selectAll().where('NAME', '=', name).executeTakeFirst();
  return row && { ...summaryOf(row), jobXml: row.JOBXML?.toString() ?? null };
}

export async function allSavedJobs(tables: Tables): Promise<Omit<SavedJob, 'jobXml'>[]> {
  const saved = tables.selectFrom('SAVEDJOB').select(['NAME', 'AMCNAME', 'JOBXMLNAME', 'SAVEDBY', 'UPDATETIME']);
  return (await saved.orderBy('NAME').execute()).map(summaryOf);
}

/** False if the name is taken. */
export async function insertSavedJob(tables: Tables, saved: SavedJob): Promise<boolean> {
  const insert = tables.insertInto('SAVEDJOB').values({ NAME: saved.name, ...columnsOf(saved) });
  return (
    (await insert.onConflict((conflict) => conflict.doNothing()).executeTakeFirst()).numInsertedOrUpdatedRows === 1n
  );
}

/** False if there is none of that name. */
export async function updateSavedJob(tables: Tables, saved: SavedJob): Promise<boolean> {
  const update = tables.updateTable('SAVEDJOB').set(columnsOf(saved)).where('NAME', '=', saved.name);
  return (await update.executeTakeFirst()).numUpdatedRows === 1n;
}

export async function deleteSavedJob(tables: Tables, name: string): Promise<boolean> {
  return (await tables.deleteFrom('SAVEDJOB').where('NAME', '=', name).executeTakeFirst()).numDeletedRows === 1n;
}
