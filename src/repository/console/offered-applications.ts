// A dispatcher has no applications, so executors tell it of theirs.
import { jsonBytes, parseJson } from '../columns.js';
import { transact } from '../dialect/transact.js';
import type { Tables } from '../schema.js';

/** Of one application, by the name that each job is submitted by. */
export type OfferedJobs = readonly (readonly [job: string, definition: unknown])[];

/** In place of all that this server has offered before. */
export async function offerApplications(
  tables: Tables,
  SERVERID: string,
  applications: ReadonlyMap<string, OfferedJobs>,
): Promise<void> {
  const replace = async (tx: Tables) => {
    await tx.deleteFrom('OFFEREDAPPLICATION').where('SERVERID', '=', SERVERID).execute();
    for (const [AMCNAME, jobs] of applications) {
      const row = { SERVERID, AMCNAME, JOBNAMES: jsonBytes(jobs.map(([job]) => job)), DEFINITIONS: jsonBytes(jobs) };
      await tx.insertInto('OFFEREDAPPLICATION').values(row).execute();
    }
  };
  await transact(tables, replace, { isIdempotent: true });
}

/** Those of the executors that are listed. One that several have comes several times. */
export async function offeredApplications(tables: Tables): Promise<{ name: string; jobs: string[] }[]> {
  const rows = await tables
    .selectFrom('OFFEREDAPPLICATION')
    .select(['AMCNAME', 'JOBNAMES'])
    .where('SERVERID', 'in', tables.selectFrom('EXECUTOR').select('SERVERID'))
    .execute();
  return rows.map((row) => ({ name: row.AMCNAME, jobs: parseJson<string[]>(row.JOBNAMES) ?? [] }));
}

/** An executor that is gone may have had an older version, so it is asked last. */
export async function offeredDefinition(tables: Tables, application: string, job: string): Promise<unknown> {
  const listed = tables.selectFrom('EXECUTOR').select('SERVERID');
  const offers = tables.selectFrom('OFFEREDAPPLICATION').select('DEFINITIONS').where('AMCNAME', '=', application);
  for (const among of ['in', 'not in'] as const) {
    for (const row of await offers.where('SERVERID', among, listed).orderBy('SERVERID').execute()) {
      const found = new Map(parseJson<OfferedJobs>(row.DEFINITIONS)).get(job);
      if (found) return found;
    }
  }
  return undefined;
}
