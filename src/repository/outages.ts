// Nobody can renew a lease while the database is away, so its return begins a new term for all. PostgreSQL tells when
// it started, but not of a failover, a long recovery or a broken network. Whoever judges leases has waited those out.
import { dialectOf } from './dialect/tables-on.js';
import { TRAITS } from './dialect/traits.js';
import type { Tables } from './schema.js';

const OUTAGE_MS = 3000;

interface Term {
  readonly EXPIRES: number;
  readonly DURATION: number;
  readonly upSince: number;
  readonly now: number;
}

/** On this process's clock. */
interface Contact {
  unansweredSince: number;
  backAt: number;
}

const contacts = new WeakMap<Tables, Contact>();

/** Reads rows that have a term, and says of each whether it has run out. */
export async function judgeTerms<Row extends Term>(tables: Tables, read: () => Promise<Row[]>) {
  const contact = contacts.get(tables) ?? { unansweredSince: Infinity, backAt: -Infinity };
  contacts.set(tables, contact);
  const askedAt = performance.now();
  contact.unansweredSince = Math.min(contact.unansweredSince, askedAt);
  const rows = await read();
  const answeredAt = performance.now();
  // SQLite is slow only while its lock is held, perhaps by the very process that is to be found frozen.
  if (answeredAt - Math.min(contact.unansweredSince, askedAt) > OUTAGE_MS && !TRAITS[dialectOf(tables)].isEmbedded)
    contact.backAt = answeredAt;
  contact.unansweredSince = Infinity;
  return rows.map((row) => ({
    ...row,
    hasExpired:
      Math.max(row.EXPIRES, row.upSince + row.DURATION) < row.now && answeredAt - contact.backAt > row.DURATION,
  }));
}
