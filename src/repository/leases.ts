// A running execution has a lease that its controller renews. Time is the database's, so hosts need not agree on it.
import { sql } from 'kysely';
import { fromNow, NOW, UP_SINCE } from './dialect/clock.js';
import { dialectOf } from './dialect/tables-on.js';
import { judgeTerms } from './outages.js';
import type { ProcessColumns, Tables } from './schema.js';

/** One process, never to be confused with a later one that has the same pid. */
export interface ProcessIdentity {
  /** Processes with the same `host` can see each other's pids. */
  readonly host: string;
  readonly pid: number;
  /** Empty where the system does not tell when a process started. */
  readonly startToken: string;
}

export interface LeaseTerms {
  readonly owner: ProcessIdentity;
  readonly durationMs: number;
}

export interface Lease {
  readonly executionId: number;
  readonly owner: ProcessIdentity;
  readonly expires: number;
  readonly hasExpired: boolean;
}

export const processColumns = ({ host, pid, startToken }: ProcessIdentity) => ({
  HOST: host,
  PID: pid,
  STARTTOKEN: startToken,
});
export const identityOf = (row: ProcessColumns) => ({ host: row.HOST, pid: row.PID, startToken: row.STARTTOKEN });

/** Gives the time at which it expires. */
export async function insertLease(tables: Tables, executionId: number, { owner, durationMs }: LeaseTerms) {
  const row = {
    FK_JOBEXECID: executionId,
    ...processColumns(owner),
    EXPIRES: fromNow(durationMs),
    DURATION: Math.round(durationMs),
  };
  return (await tables.insertInto('EXECUTIONLEASE').values(row).returning('EXPIRES').executeTakeFirstOrThrow()).EXPIRES;
}

/** Passes over a lease that is locked, as one is while it ends, so that it cannot hold up the others. */
export async function renewLeases(tables: Tables, executionIds: readonly number[], durationMs: number): Promise<void> {
  const renew = tables
    .updateTable('EXECUTIONLEASE')
    .set({ EXPIRES: fromNow(durationMs), DURATION: Math.round(durationMs) });
  const ours = tables.selectFrom('EXECUTIONLEASE').select('FK_JOBEXECID').where('FK_JOBEXECID', 'in', executionIds);
  await (dialectOf(tables) === 'db2'
    ? renew.where('FK_JOBEXECID', 'in', executionIds).modifyEnd(sql`skip locked data`)
    : renew.where('FK_JOBEXECID', 'in', ours.forUpdate().skipLocked())
  ).execute();
}

export async function allLeases(tables: Tables): Promise<Lease[]> {
  const leases = tables
    .selectFrom('EXECUTIONLEASE')
    .selectAll('EXECUTIONLEASE')
    .select([NOW.as('now'), UP_SINCE.as('upSince')]);
  const rows = await judgeTerms(tables, () => leases.execute());
  return rows.map((row) => ({
    executionId: row.FK_JOBEXECID,
    owner: identityOf(row),
    expires: row.EXPIRES,
    hasExpired: row.hasExpired,
  }));
}

/** In a transaction, until whose end the lease cannot be renewed. */
export async function leaseIsUnchanged(tables: Tables, executionId: number, expires: number): Promise<boolean> {
  const lease = tables.selectFrom('EXECUTIONLEASE').select('EXPIRES').where('FK_JOBEXECID', '=', executionId);
  return (await lease.forUpdate().executeTakeFirst())?.EXPIRES === expires;
}

/** A servant is on record from before it gets work until it has finished or is proven dead. */
export async function recordServant(tables: Tables, executionId: number, servant: ProcessIdentity): Promise<void> {
  await tables
    .insertInto('SERVANTPROCESS')
    .values({ FK_JOBEXECID: executionId, ...processColumns(servant) })
    .execute();
}

export async function forgetServant(tables: Tables, executionId: number, servant: ProcessIdentity): Promise<void> {
  await tables
    .deleteFrom('SERVANTPROCESS')
    .where((row) => row.and({ FK_JOBEXECID: executionId, ...processColumns(servant) }))
    .execute();
}

export async function recordedServants(tables: Tables, executionId: number): Promise<ProcessIdentity[]> {
  const rows = await tables.selectFrom('SERVANTPROCESS').selectAll().where('FK_JOBEXECID', '=', executionId).execute();
  return rows.map(identityOf);
}
