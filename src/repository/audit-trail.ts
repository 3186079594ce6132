import { timeOf, timestamp } from './columns.js';
import type { Tables } from './schema.js';
import type { Page } from './search-instances.js';

export interface AuditEntry {
  readonly user: string;
  readonly address: string | null;
  readonly action: string;
  readonly instanceId: number | null;
  /** What was acted on, in words. */
  readonly subject: string;
  /** Null if it was done, or else why not. */
  readonly refusal: string | null;
}

export interface AuditRecord extends AuditEntry {
  readonly time: Date;
}

/** Entries outlive the jobs that they name. */
export async function insertAuditEntry(tables: Tables, entry: AuditEntry): Promise<void> {
  await tables
    .insertInto('AUDITENTRY')
    .values({
      CREATETIME: timestamp(),
      USERNAME: entry.user,
      ADDRESS: entry.address,
      OPERATION: entry.action,
      JOBINSTANCEID: entry.instanceId,
      SUBJECT: entry.subject,
      REFUSAL: entry.refusal,
    })
    .execute();
}

/** Newest first. */
export async function auditEntries(tables: Tables, { offset, limit }: Page): Promise<AuditRecord[]> {
  const rows = await tables
    .selectFrom('AUDITENTRY')
    .selectAll()
    .orderBy('ENTRYID', 'desc')
    .limit(limit)
    .offset(offset)
    .execute();
  return rows.map((row) => ({
    time: timeOf(row.CREATETIME),
    user: row.USERNAME,
    address: row.ADDRESS,
    action: row.OPERATION,
    instanceId: row.JOBINSTANCEID,
    subject: row.SUBJECT,
    refusal: row.REFUSAL,
  }));
}
