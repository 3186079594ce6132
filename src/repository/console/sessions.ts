import { fromNow, NOW } from '../dialect/clock.js';
import type { Tables } from '../schema.js';

export interface StoredSession {
  readonly user: string;
  readonly seal: string;
  /** In milliseconds, on the database's clock. */
  readonly expires: number;
}

/** Also clears away those that have ended. */
export async function insertSession(
  tables: Tables,
  key: string,
  { user, seal }: Omit<StoredSession, 'expires'>,
  lifeMs: number,
): Promise<void> {
  await tables.deleteFrom('CONSOLESESSION').where('EXPIRES', '<=', NOW).execute();
  const row = { SESSIONKEY: key, USERNAME: user, SEAL: seal, EXPIRES: fromNow(lifeMs) };
  await tables.insertInto('CONSOLESESSION').values(row).execute();
}

/** Undefined once it has ended. */
export function findSession(tables: Tables, key: string): Promise<StoredSession | undefined> {
  return tables
    .selectFrom('CONSOLESESSION')
    .select(['USERNAME as user', 'SEAL as seal', 'EXPIRES as expires'])
    .where('SESSIONKEY', '=', key)
    .where('EXPIRES', '>', NOW)
    .executeTakeFirst();
}

export async function deleteSession(tables: Tables, key: string): Promise<void> {
  await tables.deleteFrom('CONSOLESESSION').where('SESSIONKEY', '=', key).execute();
}
