import { resolveDatabase } from '../database/resolve-database.js';
import type { SqlRow, SqlValue } from '../job/data-source.js';

/** Runs one statement on a connection of its own, to prepare a test's database or to see what a job left in it. */
export async function runSql<Row = SqlRow>(url: string, sql: string, values: readonly SqlValue[] = []): Promise<Row[]> {
  const connection = resolveDatabase(url, process.cwd()).connect();
  try {
    return await connection.query<Row>(sql, values);
  } finally {
    await connection.close();
  }
}
