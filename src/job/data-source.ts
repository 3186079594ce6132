export type Dialect = 'sqlite' | 'postgres' | 'db2';

/** A string, number, bigint, boolean, `Decimal`, `Date`, `Uint8Array` or null. Anything else is refused. */
export type SqlValue = unknown;

export type SqlRow = Record<string, unknown>;

/** A database as artifacts see it. Placeholders are `?` on every database, and there is no commit. */
export interface DataSource {
  readonly dialect: Dialect;
  query<Row = SqlRow>(sql: string, values?: readonly SqlValue[]): Promise<Row[]>;
  /** Returns the number of rows changed. On PostgreSQL `signal` cancels the statement, which spoils its transaction. */
  execute(sql: string, values?: readonly SqlValue[], signal?: AbortSignal): Promise<number>;
  /** Runs one statement for each list of values, and returns the number of rows changed. */
  executeMany(sql: string, rows: readonly (readonly SqlValue[])[]): Promise<number>;
  /** Inserts rows in the fastest way that the database has. Names are checked identifiers. */
  insert(target: InsertTarget, rows: readonly (readonly SqlValue[])[]): Promise<void>;
}

export interface InsertTarget {
  readonly table: string;
  readonly columns: readonly string[];
  /** The columns of a unique key. A row whose key exists is updated instead. */
  readonly upsertKey?: readonly string[];
}
