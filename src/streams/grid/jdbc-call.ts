import type { Dialect } from '../../job/data-source.js';

/**
 * JDBC's `{call name(…)}` as the database's own SQL. Any other text stays as it is.
 * On PostgreSQL only a function can give rows, and only a procedure can be called.
 */
export function nativeCall(sql: string, dialect: Dialect, wanted: 'rows' | 'effect'): string {
  const call = /^\{\s*call\s(.*)\}$/is.exec(sql.trim())?.[1]?.trim();
  if (call === undefined) return sql;
  const withArguments = call.endsWith(')') ? call : `${call}()`;
  return `${wanted === 'rows' && dialect !== 'db2' ? 'SELECT * FROM' : 'CALL'} ${withArguments}`;
}
