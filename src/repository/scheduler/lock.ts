import type { Tables } from '../schema.js';

/** In a transaction. Whoever admits a job or claims work takes this first, so that servers decide one at a time. */
export async function lockScheduler(tx: Tables): Promise<void> {
  const lock = tx.selectFrom('SCHEDULERLOCK').select('LOCKID').where('LOCKID', '=', 1).forUpdate();
  if (await lock.executeTakeFirst()) return;
  const insert = tx.insertInto('SCHEDULERLOCK').values({ LOCKID: 1 });
  await insert.onConflict((conflict) => conflict.doNothing()).execute();
  await lock.execute();
}
