import { randomUUID } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { databaseMessages } from '../messages/catalogue/database.js';
import { InvalidInputError } from '../messages/errors.js';
import { hidePasswords } from '../messages/hide-passwords.js';
import type { ConnectionOptions, Database } from './connection.js';
import { type Db2Target, db2Target } from './db2/db2-url.js';
import { OrderedConnection } from './ordered-connection.js';
import { postgresIdentity } from './postgres/postgres-identity.js';
import type { SqliteStore } from './sqlite/sqlite-handle.js';

const SQLITE = /^sqlite:(?:\/\/)?/i;
const POSTGRES = /^postgres(?:ql)?:\/\//i;
const DB2 = /^db2:\/\//i;

/** Tells a URL from the name of a configured data source. */
export function isDatabaseUrl(text: string): boolean {
  return SQLITE.test(text) || POSTGRES.test(text) || DB2.test(text);
}

/**
 * Opens nothing and loads no driver. A relative SQLite file starts at `baseFolder`.
 * Each call for `sqlite::memory:` gives a new database, which its connections share.
 */
export function resolveDatabase(url: string, baseFolder: string): Database {
  const path = SQLITE.test(url) ? url.replace(SQLITE, '') : '';
  if (path === ':memory:') return sqliteDatabase({ identity: `sqlite::memory:${randomUUID()}` });
  if (path !== '') {
    const file = realPath(resolve(baseFolder, path));
    return { ...sqliteDatabase({ identity: `sqlite:${file}`, file }), file };
  }
  const db2 = db2Target(url);
  if (db2) return db2Database(db2);
  const identity = POSTGRES.test(url) ? postgresIdentity(url) : undefined;
  if (identity === undefined) throw new InvalidInputError(databaseMessages.badUrl(hidePasswords(url)));
  const open = async (options: ConnectionOptions) =>
    (await import('./postgres/postgres-session.js')).openPostgresSession(url, identity, options);
  return { identity, connect: (options = {}) => new OrderedConnection('postgres', identity, () => open(options)) };
}

function db2Database(target: Db2Target): Database {
  const open = async () => (await import('./db2/db2-session.js')).openDb2Session(target);
  return { identity: target.identity, connect: () => new OrderedConnection('db2', target.identity, open) };
}

function sqliteDatabase(store: SqliteStore): Database {
  return {
    identity: store.identity,
    connect: (options = {}) =>
      new OrderedConnection('sqlite', store.identity, async () =>
        (await import('./sqlite/sqlite-session.js')).openSqliteSession(store, options),
      ),
  };
}

/** Follows links as far as the path exists. */
function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), basename(path));
}
