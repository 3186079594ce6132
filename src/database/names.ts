import type { Dialect } from '../job/data-source.js';
import { databaseMessages } from '../messages/catalogue/database.js';
import { SqlError } from '../messages/errors.js';

const PART = String.raw`[\p{L}_][\p{L}\p{N}_$#@]*|(?:"[^"\0]*")+`;
const NAME = new RegExp(String.raw`^(?:(${PART})\.)?(${PART})$`, 'u');

/** What each database makes of a name without quotes. */
const FOLDS: Record<Dialect, (name: string) => string> = {
  sqlite: (name) => name,
  postgres: (name) => name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()),
  db2: (name) => name.toUpperCase(),
};

export interface QualifiedName {
  readonly schema: string | undefined;
  readonly name: string;
}

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** The name that the database takes a plain or quoted identifier for. */
export function unquoteName(text: string, dialect: Dialect): string {
  const quote = text[0] ?? '';
  if (quote === '[') return text.slice(1, -1);
  if (quote === '"' || quote === '`') return text.slice(1, -1).replaceAll(quote + quote, quote);
  return FOLDS[dialect](text);
}

/** Reads `name` or `schema.name`, each part plain or in double quotes, and refuses all else. */
export function parseName(text: string, dialect: Dialect): QualifiedName {
  const [, schema, name] = NAME.exec(text.trim()) ?? [];
  if (name === undefined) throw new SqlError(databaseMessages.badName(text), '42602');
  return { schema: schema && unquoteName(schema, dialect), name: unquoteName(name, dialect) };
}

export function formatName({ schema, name }: QualifiedName): string {
  return schema === undefined ? quoteName(name) : `${quoteName(schema)}.${quoteName(name)}`;
}
