import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { resolveDatabase } from '../../src/database/resolve-database.js';
import { tempFolder } from './folders.js';

export const newSqliteUrl = () => `sqlite:${join(tempFolder(), 'test.db')}`;

/** A connection that is closed when the test ends. */
export function connectTo(database, options?) {
  const connection = (typeof database === 'string' ? resolveDatabase(database, '/') : database).connect(options);
  onTestFinished(() => connection.close());
  return connection;
}
