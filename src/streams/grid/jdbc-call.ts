import type { Dialect } from '../../job/data-source.js';

/** On PostgreSQL only a function can give rows, and only a procedure can be called. */
const CALL_FOR_ROWS: Readonly<Record<Dialect, string>> = {
  sqlite: 'SELECT * FROM',
  postgres: 'SELECT * FROM',
  db2: 'CALL',
};

/** JDBC's `{call name(…)}` as the database's own SQL. Any other text stays as it is. */
export function nativeCall(sql: string, dialect: Dialect, wanted: 'rows' | 'effect'): string {
  const call = /^\{\s*call\s(.*)\}$/is.exec(sql.trim())?.[1]?.trim();
  if (call === undefined) return sql;
  const withArguments = call.endsWith(')') ? call : `${call}()`;
  return `${wanted === 'rows' ? CALL_FOR_ROWS[dialect] : 'CALL'} ${withArguments}`;
}
