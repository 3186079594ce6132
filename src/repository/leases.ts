// A running execution has a lease that its controller renews. Time is the database's, so hosts need not agree on it.
import { sql } from 'kysely';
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

const NOW = sql<number>`CAST(unixepoch('subsec') * 1000 AS INTEGER)`;
const fromNow = (ms: number) => sql<number>`${NOW} + ${ms}`;

const columnsOf = ({ host, pid, startToken }: ProcessIdentity) => ({ HOST: host, PID: pid, STARTTOKEN: startToken });
const identityOf = (row: ProcessColumns) => ({ host: row.HOST, pid: row.PID, startToken: row.STARTTOKEN });

export async function insertLease(tables: Tables, executionId: number, { owner, durationMs }: LeaseTerms) {
  const row = { FK_JOBEXECID: executionId, ...columnsOf(owner), EXPIRES: fromNow(durationMs) };
  await tables.insertInto('EXECUTIONLEASE').values(row).execute();
}

export async function renewLeases(tables: Tables, executionIds: readonly number[], durationMs: number): Promise<void> {
  await tables
    .updateTable('EXECUTIONLEASE')
    .set({ EXPIRES: fromNow(durationMs) })
    .where('FK_JOBEXECID', 'in', executionIds)
    .execute();
}

export async function allLeases(tables: Tables): Promise<Lease[]> {
  const rows = await tables.selectFrom('EXECUTIONLEASE').selectAll().select(NOW.as('NOW')).execute();
  return rows.map((row) => ({
    executionId: row.FK_JOBEXECID,
    owner: identityOf(row),
    expires: row.EXPIRES,
    hasExpired: row.EXPIRES < row.NOW,
  }));
}

export async function leaseIsUnchanged(tables: Tables, executionId: number, expires: number): Promise<boolean> {
  const lease = tables.selectFrom('EXECUTIONLEASE').select('EXPIRES').where('FK_JOBEXECID', '=', executionId);
  return (await lease.executeTakeFirst())?.EXPIRES === expires;
}

/** A servant is on record from before it gets work until it has finished or is proven dead. */
export async function recordServant(tables: Tables, executionId: number, servant: ProcessIdentity): Promise<void> {
  await tables
    .insertInto('SERVANTPROCESS')
    .values({ FK_JOBEXECID: executionId, ...columnsOf(servant) })
    .execute();
}

export async function forgetServant(tables: Tables, executionId: number, servant: ProcessIdentity): Promise<void> {
  await tables
    .deleteFrom('SERVANTPROCESS')
    .where((row) => row.and({ FK_JOBEXECID: executionId, ...columnsOf(servant) }))
    .execute();
}

export async function recordedServants(tables: Tables, executionId: number): Promise<ProcessIdentity[]> {
  const rows = await tables.selectFrom('SERVANTPROCESS').selectAll().where('FK_JOBEXECID', '=', executionId).execute();
  return rows.map(identityOf);
}
