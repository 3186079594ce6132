// How far the servers have got with something that they all watch.
import { NOW } from '../dialect/clock.js';
import type { Tables } from '../schema.js';

/** The first call sets it to `initial`, or else to now. */
export async function markOf(tables: Tables, key: string, initial?: number): Promise<number> {
  const mark = tables.selectFrom('ALERTMARK').select('MARKEDAT').where('MARKKEY', '=', key);
  const found = await mark.executeTakeFirst();
  if (found) return found.MARKEDAT;
  const first = tables.insertInto('ALERTMARK').values({ MARKKEY: key, MARKEDAT: initial ?? NOW });
  await first.onConflict((conflict) => conflict.doNothing()).execute();
  return (await mark.executeTakeFirstOrThrow()).MARKEDAT;
}

/** True for the one server that moves it there. */
export async function advanceMark(tx: Tables, key: string, to: number): Promise<boolean> {
  const behind = tx.updateTable('ALERTMARK').where('MARKKEY', '=', key).where('MARKEDAT', '<', to);
  return (await behind.set({ MARKEDAT: to }).executeTakeFirst()).numUpdatedRows === 1n;
}
