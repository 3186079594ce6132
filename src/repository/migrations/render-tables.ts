import type { Connection } from '../../database/connection.js';
import { SqlError } from '../../messages/errors.js';
import { type Naming, qualified } from '../repository-url.js';
import { DDL_TRAITS, type DdlDialect } from './ddl-dialects.js';
import type { Column, Index, TableDeclaration } from './declarations.js';

type TypeNames = Partial<Record<Column['type'], string>>;

// Without ORDER, each member of a data sharing group counts from a range of its own, and fences would not rise.
const DB2_TYPES: TypeNames = {
  identity: 'BIGINT NOT NULL GENERATED ALWAYS AS IDENTITY (ORDER) PRIMARY KEY',
  clob: 'CLOB(64M)',
  blob: 'BLOB(64M)',
};

const TYPES: Record<DdlDialect, TypeNames> = {
  'db2-zos': DB2_TYPES,
  'db2-luw': DB2_TYPES,
  postgres: { identity: 'BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY', clob: 'TEXT', blob: 'BYTEA' },
  sqlite: { identity: 'INTEGER PRIMARY KEY AUTOINCREMENT' },
};

function columnType({ type, width, isOptional }: Column, dialect: DdlDialect): string {
  const name = TYPES[dialect][type] ?? (type === 'double' ? 'DOUBLE PRECISION' : type.toUpperCase());
  return `${name}${width ? `(${width})` : ''}${isOptional || type === 'identity' ? '' : ' NOT NULL'}`;
}

function createIndex(table: TableDeclaration, index: Index, dialect: DdlDialect, naming: Naming): string {
  const { distinctNulls, qualifiesIndexes } = DDL_TRAITS[dialect];
  const allowsNulls = index.isUnique && index.columns.some((name) => table.columns[name]?.isOptional);
  const { before = '', after = '' } = allowsNulls ? distinctNulls : {};
  const kind = `${index.isUnique ? 'UNIQUE ' : ''}${before}`;
  const name = qualified(index.name, qualifiesIndexes ? naming : { tablePrefix: naming.tablePrefix });
  return `CREATE ${kind}INDEX ${name} ON ${qualified(table.name, naming)} (${index.columns.join(', ')})${after}`;
}

/** The statements that create a table and its indexes. */
export function renderTable(table: TableDeclaration, dialect: DdlDialect, naming: Naming = {}): string[] {
  const columns = Object.entries(table.columns);
  const lines = [
    ...columns.map(([name, column]) => `${name} ${columnType(column, dialect)}`),
    ...(table.primaryKey ? [`PRIMARY KEY (${table.primaryKey.join(', ')})`] : []),
    ...columns.flatMap(([name, { owner }]) =>
      owner ? `FOREIGN KEY (${name}) REFERENCES ${qualified(owner, naming)} ON DELETE CASCADE` : [],
    ),
  ];
  return [
    `CREATE TABLE ${qualified(table.name, naming)} (\n  ${lines.join(',\n  ')}\n)${DDL_TRAITS[dialect].tableOptions}`,
    ...(table.indexes ?? []).map((index) => createIndex(table, index, dialect, naming)),
  ];
}

/** The codes of PostgreSQL and of Db2 for a table or a column that is not there. */
const UNDEFINED = /^(42P01|3F000|42703|42704|42S02|42S22)$/;

/** Call it outside a transaction. */
export async function exists(connection: Connection, table: string, columns = '1'): Promise<boolean> {
  try {
    await connection.query(`SELECT ${columns} FROM ${table} WHERE 0 = 1`);
    return true;
  } catch (error) {
    if (error instanceof SqlError && UNDEFINED.test(error.sqlState)) return false;
    throw error;
  }
}

export async function ddlDialectOf(connection: Connection): Promise<DdlDialect> {
  if (connection.dialect !== 'db2') return connection.dialect;
  // Only Db2 for z/OS has this table.
  return (await exists(connection, 'SYSIBM.SYSDUMMYU')) ? 'db2-zos' : 'db2-luw';
}

/** Asks first, so that a user who may not create tables can use a DBA's. Of several that race, one does the work. */
export async function ensureTable(connection: Connection, table: TableDeclaration, naming: Naming = {}): Promise<void> {
  const name = qualified(table.name, naming);
  if (await exists(connection, name)) return;
  try {
    for (const sql of renderTable(table, await ddlDialectOf(connection), naming)) await connection.execute(sql);
  } catch (error) {
    if (!(await exists(connection, name))) throw error;
  }
}
