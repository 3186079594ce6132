import type { Connection, Database } from '../database/connection.js';
import { resolveDatabase } from '../database/resolve-database.js';
import { repositoryMessages } from '../messages/catalogue/repository.js';
import { BatchError } from '../messages/errors.js';
import { tablesOn } from './dialect/tables-on.js';
import { TRAITS } from './dialect/traits.js';
import { describeHolder, lockHolder } from './lock-holders.js';
import { RepositorySchema } from './migrations/migrate.js';
import { parseRepositoryUrl, repositoryUrl } from './repository-url.js';
import type { Tables } from './schema.js';

/** The repository's transactions take milliseconds, so a lock this old belongs to a frozen or foreign process. */
const LOCK_PATIENCE_SECONDS = 30;

// A frozen process loses its session, and so its locks, well before it loses its lease.
const POSTGRES_SETTINGS = {
  default_transaction_isolation: 'read committed',
  idle_in_transaction_session_timeout: '5s',
  lock_timeout: `${LOCK_PATIENCE_SECONDS}s`,
};

export interface Repository {
  /** Opens the same repository from any folder. */
  readonly url: string;
  readonly database: Database;
  readonly tables: Tables;
  /** The same tables on a connection that is kept for heartbeats, which must never wait behind other work. */
  readonly reserved: Tables;
  close(): Promise<void>;
}

function connectTo(database: Database): Connection {
  return database.connect({
    postgresSettings: POSTGRES_SETTINGS,
    whileWaiting(waitedMs) {
      if (waitedMs < LOCK_PATIENCE_SECONDS * 1000) return;
      const holders = describeHolder(lockHolder(database.file));
      throw new BatchError(repositoryMessages.lockNotFreed(database.identity, LOCK_PATIENCE_SECONDS, holders));
    },
  });
}

/** The URL's query may hold `schema`, `tablePrefix` and `createTables`. */
export async function openRepository(url: string): Promise<Repository> {
  const { databaseUrl, options } = parseRepositoryUrl(url);
  const database = resolveDatabase(databaseUrl, process.cwd());
  const first = connectTo(database);
  try {
    const schema = new RepositorySchema(first, database.identity, options);
    await (options.createTables === false ? schema.check() : schema.migrate());
  } catch (error) {
    await first.close();
    throw error;
  }
  const { poolSize, isEmbedded } = TRAITS[first.dialect];
  const others = Array.from({ length: poolSize - 1 }, () => connectTo(database));
  const tables = tablesOn([first, ...others], options);
  const reserved = isEmbedded ? tables : tablesOn([connectTo(database)], options);
  return {
    url: database.file ? repositoryUrl(`sqlite:${database.file}`, options) : url,
    database,
    tables,
    reserved,
    async close() {
      for (const pool of new Set([reserved, tables])) await pool.destroy();
      await first.close();
    },
  };
}
