import { timeOf, timestamp } from '../columns.js';
import type { Tables } from '../schema.js';
import { lockScheduler } from './lock.js';

export interface EarlierWork {
  readonly instanceId: number;
  readonly time: Date;
}

/** Oldest first. There are several only where an administrator allowed it. */
export async function claimsOf(tables: Tables, hash: string): Promise<EarlierWork[]> {
  const claims = tables.selectFrom('WORKIDENTITY').selectAll().where('WORKHASH', '=', hash);
  const rows = await claims.orderBy('CREATETIME').orderBy('JOBINSTANCEID').execute();
  return rows.map((row) => ({ instanceId: row.JOBINSTANCEID, time: timeOf(row.CREATETIME) }));
}

/** In a transaction. Gives the instance that has the work already, if this one may not have it too. */
export async function claimWork(tx: Tables, instanceId: number, hash: string): Promise<EarlierWork | undefined> {
  await lockScheduler(tx);
  const claims = await claimsOf(tx, hash);
  if (claims.some((claim) => claim.instanceId === instanceId)) return undefined;
  if (claims.length > 0) {
    const instance = tx.selectFrom('JOBINSTANCE').select('MAYREPEAT').where('JOBINSTANCEID', '=', instanceId);
    if ((await instance.executeTakeFirst())?.MAYREPEAT !== 1) return claims[0];
  }
  await tx
    .insertInto('WORKIDENTITY')
    .values({ WORKHASH: hash, JOBINSTANCEID: instanceId, CREATETIME: timestamp() })
    .execute();
  return undefined;
}
