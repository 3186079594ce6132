// Events stay in order because one server at a time relays them, and one at a time serves a subscription.
import { fromNow, NOW } from '../dialect/clock.js';
import { transact } from '../dialect/transact.js';
import type { Tables } from '../schema.js';

/** Makes `holder` the one that does `task` for a term, unless another's term still runs. A term of 0 resigns. */
export async function holdTurn(tables: Tables, task: string, holder: string, termMs: number): Promise<boolean> {
  const term = { HOLDER: holder, EXPIRES: fromNow(termMs) };
  const hold = async (tx: Tables) => {
    const { numUpdatedRows } = await tx
      .updateTable('EVENTTURN')
      .set(term)
      .where('TASK', '=', task)
      .where((row) => row('HOLDER', '=', holder).or('EXPIRES', '<=', NOW))
      .executeTakeFirst();
    if (numUpdatedRows > 0n) return true;
    const first = tx.insertInto('EVENTTURN').values({ TASK: task, ...term });
    const { numInsertedOrUpdatedRows } = await first.onConflict((conflict) => conflict.doNothing()).executeTakeFirst();
    return numInsertedOrUpdatedRows === 1n;
  };
  return transact(tables, hold, { isIdempotent: true });
}
