import type { Connection } from '../../database/connection.js';
import { repositoryMessages } from '../../messages/catalogue/repository.js';
import { BatchError } from '../../messages/errors.js';
import { timestamp } from '../columns.js';
import { initial } from './001-initial.js';

/** Migration n is at index n - 1. One that has been released never changes. */
const MIGRATIONS: readonly (readonly string[])[] = [initial];

async function versionOf(connection: Connection): Promise<number> {
  const [row] = await connection.query<{ VERSION: number | null }>('SELECT MAX(VERSION) AS VERSION FROM SCHEMAVERSION');
  return row?.VERSION ?? 0;
}

/** Brings the schema up to date in one transaction. Of several processes that race, one does the work. */
export async function migrate(connection: Connection, name: string, migrations = MIGRATIONS): Promise<void> {
  await connection.execute(
    'CREATE TABLE IF NOT EXISTS SCHEMAVERSION (VERSION INTEGER NOT NULL PRIMARY KEY, CREATETIME TIMESTAMP NOT NULL)',
  );
  if ((await versionOf(connection)) === migrations.length) return;

  await connection.begin();
  try {
    const current = await versionOf(connection);
    if (current > migrations.length)
      throw new BatchError(repositoryMessages.newerSchema(name, current, migrations.length));
    for (const [index, statements] of migrations.entries()) {
      if (index < current) continue;
      await connection.execute('INSERT INTO SCHEMAVERSION VALUES (?, ?)', [index + 1, timestamp()]);
      for (const statement of statements) await connection.execute(statement);
    }
    await connection.commit();
  } catch (error) {
    await connection.rollback();
    throw error;
  }
}
