import type { Connection } from '../../database/connection.js';
import type { Dialect } from '../../job/data-source.js';
import type { Naming } from '../repository-url.js';
import { VERSION_TABLE } from './migrations.js';

/** Other products keep a table of versions too, but not beside this one. */
const OWN_TABLE = 'EXECUTIONLEASE';

/** Db2's catalogue can be huge, and closed to the user. */
const LIST_TABLES: Readonly<Record<Dialect, string | null>> = {
  sqlite: `SELECT '' AS "schema", name AS "name" FROM sqlite_master WHERE type = 'table' ORDER BY 2`,
  postgres: 'SELECT schemaname AS "schema", tablename AS "name" FROM pg_tables ORDER BY 1, 2',
  db2: null,
};

/** The schema and prefix of each repository that the database is seen to hold. */
export async function findRepositories(connection: Connection): Promise<Naming[]> {
  const query = LIST_TABLES[connection.dialect];
  const tables = query === null ? [] : await connection.query<{ schema: string; name: string }>(query);
  const namingsOf = (ending: string) =>
    tables
      .filter(({ name }) => name.toUpperCase().endsWith(ending))
      .map(({ schema, name }) => ({ schema, tablePrefix: name.slice(0, -ending.length).toUpperCase() }));
  const versioned = namingsOf(VERSION_TABLE.name);
  return namingsOf(OWN_TABLE).filter((own) =>
    versioned.some(({ schema, tablePrefix }) => schema === own.schema && tablePrefix === own.tablePrefix),
  );
}
