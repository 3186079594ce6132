// A receiver holds a message for a short term, which it renews. When it dies, the term runs out.
import { sql } from 'kysely';
import { fromNow, NOW, UP_SINCE } from '../../repository/dialect/clock.js';
import { transact } from '../../repository/dialect/transact.js';
import type { Tables } from '../../repository/schema.js';
import type { Selector } from '../selector/index.js';
import { isUnexpired } from './queues.js';
import { headersOf, type MessageRow, TOP_PRIORITY } from './stored-message.js';

const PAGE_SIZE = 100;

/** Takes the first message that is free, if there is one. */
export type Claim = () => Promise<MessageRow | undefined>;

/** Nobody could renew while the database was down, so its start begins a new term. */
const isFree = (holdMs: number) => sql<boolean>`(HELDUNTIL = 0
  or (HELDUNTIL < ${NOW} and ${UP_SINCE} < ${fromNow(-holdMs)}))`;

function firstFree(tables: Tables, queueId: number, holdMs: number, among?: readonly number[]) {
  const messages = tables.selectFrom('QUEUEDMESSAGE').select('MESSAGEID');
  return (among ? messages.where('MESSAGEID', 'in', among) : messages.where('FK_QUEUEID', '=', queueId))
    .where(isFree(holdMs))
    .where(isUnexpired)
    .orderBy('PRECEDENCE')
    .orderBy('MESSAGEID')
    .limit(1);
}

async function claim(tables: Tables, queueId: number, holdMs: number, among?: readonly number[]) {
  // Looking first keeps an idle receiver off SQLite's write lock.
  if (!(await firstFree(tables, queueId, holdMs, among).executeTakeFirst())) return undefined;
  return transact(tables, async (tx) => {
    const free = await firstFree(tx, queueId, holdMs, among).forUpdate().skipLocked().executeTakeFirst();
    if (!free) return undefined;
    await tx
      .updateTable('QUEUEDMESSAGE')
      .set((row) => ({ HELDUNTIL: fromNow(holdMs), DELIVERIES: row('DELIVERIES', '+', 1) }))
      .where('MESSAGEID', '=', free.MESSAGEID)
      .execute();
    return tx.selectFrom('QUEUEDMESSAGE').selectAll().where('MESSAGEID', '=', free.MESSAGEID).executeTakeFirst();
  });
}

export const claimAny =
  (tables: Tables, queueId: number, holdMs: number): Claim =>
  () =>
    claim(tables, queueId, holdMs);

/** Judges each message once and remembers the matches, so that the others cost nothing however long they stay. */
export function claimSelected(tables: Tables, queueId: number, holdMs: number, selects: Selector): Claim {
  const matchesByPrecedence = Array.from({ length: TOP_PRIORITY + 1 }, () => new Set<number>());
  const messages = tables.selectFrom('QUEUEDMESSAGE');
  let judgedThrough = 0;

  async function judgeArrivals(): Promise<void> {
    for (let isMore = true; isMore; ) {
      const page = await messages
        .select(['MESSAGEID', 'PRECEDENCE', 'HEADERS'])
        .where('FK_QUEUEID', '=', queueId)
        .where('MESSAGEID', '>', judgedThrough)
        .orderBy('MESSAGEID')
        .limit(PAGE_SIZE)
        .execute();
      for (const row of page) {
        if (selects(headersOf(row))) matchesByPrecedence[row.PRECEDENCE]?.add(row.MESSAGEID);
        judgedThrough = row.MESSAGEID;
      }
      isMore = page.length === PAGE_SIZE;
    }
  }

  return async () => {
    await judgeArrivals();
    for (const matches of matchesByPrecedence) {
      for (const page of pagesOf(matches)) {
        const rows = await messages.select('MESSAGEID').where('MESSAGEID', 'in', page).where(isUnexpired).execute();
        const remaining = rows.map((row) => row.MESSAGEID);
        for (const id of page) if (!remaining.includes(id)) matches.delete(id);
        const claimed = remaining.length > 0 && (await claim(tables, queueId, holdMs, remaining));
        if (claimed) return claimed;
      }
    }
    return undefined;
  };
}

function* pagesOf(ids: Iterable<number>): Generator<number[]> {
  const page: number[] = [];
  for (const id of ids) if (page.push(id) === PAGE_SIZE) yield page.splice(0);
  if (page.length > 0) yield page;
}
