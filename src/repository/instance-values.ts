// What a job instance has settled for good, such as the generation that (+1) stands for.
import { createHash } from 'node:crypto';
import type { Tables } from './schema.js';

const hashOf = (key: string) => createHash('sha256').update(key).digest('hex');

export async function findInstanceValue(tables: Tables, instanceId: number, key: string): Promise<string | undefined> {
  const row = await tables
    .selectFrom('INSTANCEVALUE')
    .select('HELDVALUE')
    .where('FK_JOBINSTANCEID', '=', instanceId)
    .where('KEYHASH', '=', hashOf(key))
    .executeTakeFirst();
  return row?.HELDVALUE;
}

/** Gives the value that stands. The caller holds the execution's lock, so no other thread can come between. */
export async function settleInstanceValue(tx: Tables, instanceId: number, key: string, value: string): Promise<string> {
  const earlier = await findInstanceValue(tx, instanceId, key);
  if (earlier !== undefined) return earlier;
  const row = { FK_JOBINSTANCEID: instanceId, KEYHASH: hashOf(key), HELDVALUE: value };
  await tx.insertInto('INSTANCEVALUE').values(row).execute();
  return value;
}
