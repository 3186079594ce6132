import { databaseMessages } from '../../messages/catalogue/database.js';
import { BatchError, SqlError } from '../../messages/errors.js';
import { causeOf } from '../session.js';
import { excerpt } from '../sql-tokens.js';

/** PostgreSQL's SQLSTATE for the same fault. The first match against the result code and text wins. */
const SQL_STATES: readonly (readonly [RegExp, string])[] = [
  [/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY|ROWID)/, '23505'],
  [/^SQLITE_CONSTRAINT_NOTNULL/, '23502'],
  [/^SQLITE_CONSTRAINT_\w+ FOREIGN KEY/, '23503'],
  [/^SQLITE_CONSTRAINT_CHECK/, '23514'],
  [/^SQLITE_CONSTRAINT_TRIGGER/, 'P0001'],
  [/^SQLITE_(CONSTRAINT_DATATYPE|MISMATCH)/, '22P02'],
  [/^SQLITE_CONSTRAINT/, '23000'],
  [/^SQLITE_TOOBIG/, '22001'],
  [/^SQLITE_ERROR integer overflow/, '22003'],
  [/^SQLITE_ERROR malformed JSON/, '22P02'],
  [/^SQLITE_ERROR no such table/, '42P01'],
  [/^SQLITE_ERROR (no such column|table .* has no column)/, '42703'],
  [/^SQLITE_ERROR no such function/, '42883'],
  [/^SQLITE_ERROR .* already exists$/, '42P07'],
  [/^SQLITE_ERROR .*(syntax error|incomplete input|unrecognized token)/, '42601'],
  [/^SQLITE_ERROR/, '42000'],
  [/^SQLITE_(BUSY|LOCKED)/, '55P03'],
  [/^SQLITE_FULL/, '53100'],
  [/^SQLITE_NOMEM/, '53200'],
  [/^SQLITE_READONLY/, '25006'],
  [/^SQLITE_(PERM|AUTH)/, '42501'],
  [/^SQLITE_(IOERR|CANTOPEN)/, '58030'],
  [/^SQLITE_(CORRUPT|NOTADB)/, 'XX001'],
  [/^ .*parameter/, '07001'],
];

export function resultCode(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

export function translate(error: unknown, identity: string, sql: string): SqlError {
  if (error instanceof SqlError) return error;
  const code = resultCode(error);
  const described = `${code} ${causeOf(error)}`;
  // A decimal function has refused its argument.
  const fallback = error instanceof BatchError && error.blamesRecord ? '22P02' : 'HY000';
  const sqlState = SQL_STATES.find(([pattern]) => pattern.test(described))?.[1] ?? fallback;
  const advice = code.startsWith('SQLITE_IOERR') ? `; the disk may be full, or the file at its size limit` : '';
  const message = databaseMessages.refused(identity, causeOf(error) + advice, sqlState, excerpt(sql));
  return new SqlError(message, sqlState, { cause: error });
}
