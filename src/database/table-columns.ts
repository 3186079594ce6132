import type { Dialect, SqlValue } from '../job/data-source.js';
import { databaseMessages } from '../messages/catalogue/database.js';
import { SqlError } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';
import { formatName, parseName, type QualifiedName, quoteName, unquoteName } from './names.js';

export interface TableColumn {
  readonly name: string;
  /** On PostgreSQL without its length, since a cast to a length cuts text in silence. */
  readonly type: string;
  /** 1 if the column is part of the primary key, else 0. */
  readonly inPrimaryKey: number;
  /** 1 if the database computes the column, else 0. */
  readonly generated: number;
}

const POSTGRES_COLUMNS = `
  SELECT attname AS name, format_type(atttypid, -1) AS type, (attgenerated <> '')::int AS generated,
    EXISTS (SELECT FROM pg_index WHERE indrelid = attrelid AND indisprimary AND attnum = ANY (indkey))::int
      AS "inPrimaryKey"
  FROM pg_attribute WHERE attrelid = to_regclass(?) AND attnum > 0 AND NOT attisdropped ORDER BY attnum`;

const SQLITE_COLUMNS = `
  SELECT name, type, hidden > 1 AS generated, pk > 0 AS inPrimaryKey FROM pragma_table_xinfo(?, ?) WHERE hidden <> 1`;

// These are the catalog's columns that Db2 for z/OS and Db2 LUW share. None of them tells a generated column.
const DB2_COLUMNS = `
  SELECT NAME AS "name", COLTYPE AS "type", 0 AS "generated", CASE WHEN KEYSEQ > 0 THEN 1 ELSE 0 END AS "inPrimaryKey"
  FROM SYSIBM.SYSCOLUMNS WHERE TBNAME = ? AND TBCREATOR = COALESCE(CAST(? AS VARCHAR(128)), CURRENT SCHEMA) ORDER BY COLNO`;

const COLUMN_QUERIES: Record<Dialect, (table: QualifiedName) => [sql: string, values: SqlValue[]]> = {
  sqlite: ({ name, schema }) => [SQLITE_COLUMNS, [name, schema ?? null]],
  postgres: (table) => [POSTGRES_COLUMNS, [formatName(table)]],
  db2: ({ name, schema }) => [DB2_COLUMNS, [name, schema ?? null]],
};

/** The query that gives a `TableColumn` for each column of a table or view, and no row if there is none. */
export function columnsQuery(table: string, dialect: Dialect): [sql: string, values: SqlValue[]] {
  return COLUMN_QUERIES[dialect](parseName(table, dialect));
}

/** A table's columns, found by name as the database would. */
export class Table {
  readonly columns: readonly TableColumn[];
  /** The table's name, ready for SQL. */
  readonly sql: string;
  readonly #dialect: Dialect;

  constructor(name: string, dialect: Dialect, columns: readonly TableColumn[]) {
    this.sql = formatName(parseName(name, dialect));
    this.columns = columns;
    this.#dialect = dialect;
    if (columns.length === 0) throw new SqlError(databaseMessages.noTable(this.sql), '42P01');
  }

  find(identifier: string): TableColumn | undefined {
    const name = unquoteName(identifier, this.#dialect);
    return (
      this.columns.find((column) => column.name === name) ??
      this.columns.find((column) => column.name.toLowerCase() === name.toLowerCase())
    );
  }

  column(identifier: string): TableColumn {
    const found = this.find(identifier);
    if (found) return found;
    const name = unquoteName(identifier, this.#dialect);
    const names = this.columns.map((column) => column.name);
    throw new SqlError(databaseMessages.noColumn(this.sql, name, didYouMean(name, names)), '42703');
  }

  /** The SQL that stands before and after an INSERT's rows. */
  insertClauses(columns: readonly TableColumn[], upsertKey: readonly string[] = []): [head: string, tail: string] {
    const quoted = columns.map(({ name }) => quoteName(name));
    const head = `INSERT INTO ${this.sql} (${quoted.join(', ')})`;
    if (upsertKey.length === 0) return [head, ''];
    const key = upsertKey.map((name) => quoteName(this.column(name).name));
    const updates = quoted.filter((name) => !key.includes(name)).map((name) => `${name} = excluded.${name}`);
    const action = updates.length > 0 ? `UPDATE SET ${updates.join(', ')}` : 'NOTHING';
    return [head, ` ON CONFLICT (${key.join(', ')}) DO ${action}`];
  }
}
