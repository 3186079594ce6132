import { Kysely } from 'kysely';
import type { Database } from '../database/connection.js';
import { resolveDatabase } from '../database/resolve-database.js';
import { repositoryMessages } from '../messages/catalogue/repository.js';
import { BatchError, InvalidInputError } from '../messages/errors.js';
import { hidePasswords } from '../messages/hide-passwords.js';
import { dialectOn } from './kysely-dialect.js';
import { describeHolder, lockHolder } from './lock-holders.js';
import { migrate } from './migrations/migrate.js';
import type { Schema, Tables } from './schema.js';

/** The repository's transactions take milliseconds, so a lock this old belongs to a frozen or foreign process. */
const LOCK_PATIENCE_SECONDS = 30;

export interface Repository {
  /** Opens the same repository from any folder. */
  readonly url: string;
  readonly database: Database;
  readonly tables: Tables;
  close(): Promise<void>;
}

export async function openRepository(url: string): Promise<Repository> {
  if (!url.startsWith('sqlite:'))
    throw new InvalidInputError(repositoryMessages.unsupportedDatabase(hidePasswords(url)));
  const database = resolveDatabase(url, process.cwd());
  const connection = database.connect({
    whileWaiting(waitedMs) {
      if (waitedMs < LOCK_PATIENCE_SECONDS * 1000) return;
      const holders = describeHolder(lockHolder(database.file));
      throw new BatchError(repositoryMessages.lockNotFreed(database.identity, LOCK_PATIENCE_SECONDS, holders));
    },
  });
  try {
    await migrate(connection, database.identity);
  } catch (error) {
    await connection.close();
    throw error;
  }
  const tables = new Kysely<Schema>({ dialect: dialectOn(connection) });
  return {
    url: database.file ? `sqlite:${database.file}` : url,
    database,
    tables,
    close: () => tables.destroy().then(() => connection.close()),
  };
}
