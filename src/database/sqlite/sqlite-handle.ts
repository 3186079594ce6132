import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Database } from 'better-sqlite3';
import { databaseMessages } from '../../messages/catalogue/database.js';
import { SqlError } from '../../messages/errors.js';
import type { ConnectionOptions } from '../connection.js';
import { causeOf, loadDriver } from '../session.js';
import { addDecimalFunctions } from './decimal-functions.js';
import { isBusy, waitForLock } from './lock-wait.js';
import { resultCode } from './sqlite-errors.js';

export interface SqliteStore {
  readonly identity: string;
  /** Left out for a database in memory. */
  readonly file?: string;
  /** A database in memory has one handle, which its connections share. */
  shared?: Promise<Database>;
}

export function openHandle(store: SqliteStore, options: ConnectionOptions): Promise<Database> {
  if (store.file !== undefined) return open(store, options);
  store.shared ??= open(store, options);
  return store.shared;
}

async function open({ identity, file }: SqliteStore, options: ConnectionOptions): Promise<Database> {
  const Sqlite = await loadDriver('better-sqlite3', async () => {
    const { default: driver } = await import('better-sqlite3');
    // The addon loads with the first database, and may be missing or built for another Node.
    new driver(':memory:').close();
    return driver;
  });
  const attempt = (): Database => {
    let handle: Database | undefined;
    try {
      if (file !== undefined) mkdirSync(dirname(file), { recursive: true });
      handle = new Sqlite(file ?? ':memory:', { timeout: 0 });
      configure(handle);
      return handle;
    } catch (cause) {
      handle?.close();
      if (isBusy(cause)) throw cause;
      throw new SqlError(databaseMessages.cannotConnect(identity, causeOf(cause)), '08001', { cause });
    }
  };
  try {
    return attempt();
  } catch (error) {
    if (!isBusy(error)) throw error;
    return waitForLock(attempt, options);
  }
}

function configure(handle: Database): void {
  try {
    handle.pragma('journal_mode = WAL');
  } catch (error) {
    // A file that we may only read is still a fine input.
    if (!resultCode(error).startsWith('SQLITE_READONLY')) throw error;
  }
  handle.exec('PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON');
  addDecimalFunctions(handle);
}
