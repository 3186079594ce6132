// The words in which tables are declared, once for every database.

export interface Column {
  readonly type:
    | 'identity'
    | 'smallint'
    | 'integer'
    | 'bigint'
    | 'double'
    | 'timestamp'
    | 'char'
    | 'varchar'
    | 'clob'
    | 'blob';
  /** In bytes of UTF-8, as Db2 counts. SQLite has no limit. */
  readonly width?: number;
  /** A longer value is cut to fit, where otherwise it is refused. */
  readonly isClipped?: boolean;
  readonly isOptional?: boolean;
  /** The table whose row owns this one, and takes it along when it is deleted. */
  readonly owner?: string;
}

export interface Index {
  readonly name: string;
  readonly columns: readonly string[];
  /** Any number of rows may hold NULL. */
  readonly isUnique?: boolean;
}

/** The repository's names are in upper case, and none is a reserved word. */
export interface TableDeclaration {
  readonly name: string;
  readonly columns: Readonly<Record<string, Column>>;
  /** Left out where a column is the `identity`. */
  readonly primaryKey?: readonly string[];
  readonly indexes?: readonly Index[];
}

/** The tables that one version adds. An owner comes before the tables that it owns. */
export type Migration = readonly TableDeclaration[];

/** A primary key that only rises, and is never used again, even after a purge. */
export const identity: Column = { type: 'identity' };
export const smallint: Column = { type: 'smallint' };
export const integer: Column = { type: 'integer' };
export const bigint: Column = { type: 'bigint' };
export const double: Column = { type: 'double' };
export const timestamp: Column = { type: 'timestamp' };
/** Db2 cannot compare, sort or index a `clob` or a `blob`. */
export const clob: Column = { type: 'clob' };
export const blob: Column = { type: 'blob' };

export const char = (width: number): Column => ({ type: 'char', width });
export const varchar = (width: number): Column => ({ type: 'varchar', width });
/** Text that only people read. */
export const clipped = (width: number): Column => ({ type: 'varchar', width, isClipped: true });
export const ownedBy = (owner: string): Column => ({ type: 'bigint', owner });
export const optional = (column: Column): Column => ({ ...column, isOptional: true });

export const index = (name: string, ...columns: string[]): Index => ({ name, columns });
export const uniqueIndex = (name: string, ...columns: string[]): Index => ({ name, columns, isUnique: true });
