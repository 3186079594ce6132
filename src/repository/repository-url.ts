import { repositoryMessages } from '../messages/catalogue/repository.js';
import { InvalidInputError } from '../messages/errors.js';

/** Liberty's: a table is `schema.tablePrefixNAME`, unquoted, so that plain SQL finds it. */
export interface Naming {
  readonly schema?: string | undefined;
  readonly tablePrefix?: string | undefined;
}

export interface RepositoryOptions extends Naming {
  /** If false, the tables are a DBA's, and are only checked. */
  readonly createTables?: boolean | undefined;
}

/** That of a `databaseStore` which names none. A URL has no default. */
export const LIBERTY_TABLE_PREFIX = 'WLP';

const OPTION = /^(schema|tablePrefix|createTables)=(.*)$/i;
/** With the longest of our names, it stays within PostgreSQL's 63 bytes. */
const PLAIN_NAME = /^[A-Za-z][A-Za-z0-9_$#@]{0,29}$/;

export const qualified = (name: string, { schema, tablePrefix = '' }: Naming): string =>
  `${schema ? `${schema}.` : ''}${tablePrefix}${name}`;

/** SQLite has no schemas, and ignores one. */
export function checkedNaming({ schema, tablePrefix }: Naming, isSqlite: boolean): Naming {
  for (const [option, name] of Object.entries({ schema, tablePrefix })) {
    if (name && !PLAIN_NAME.test(name)) throw new InvalidInputError(repositoryMessages.badNaming(option, name));
  }
  return { schema: isSqlite ? undefined : schema, tablePrefix };
}

/** One text says all about a repository, since that is all that a servant is given. */
export function repositoryUrl(databaseUrl: string, { schema, tablePrefix, createTables }: RepositoryOptions): string {
  const pairs = Object.entries({ schema, tablePrefix, createTables: createTables === false && 'false' });
  const query = pairs.flatMap(([name, value]) => (value ? `${name}=${encodeURIComponent(value)}` : [])).join('&');
  return query === '' ? databaseUrl : `${databaseUrl}${databaseUrl.includes('?') ? '&' : '?'}${query}`;
}

export function parseRepositoryUrl(url: string): { readonly databaseUrl: string; readonly options: RepositoryOptions } {
  const [, place = url, query] = /^([^?]*)\?(.*)$/s.exec(url) ?? [];
  const parts = query?.split(/[&?]/) ?? [];
  const ours = new URLSearchParams(parts.filter((part) => OPTION.test(part)).join('&'));
  if (ours.size === 0) return { databaseUrl: url, options: {} };
  const given = new Map(Array.from(ours, ([name, value]) => [name.toLowerCase(), value]));
  const createTables = given.get('createtables')?.toLowerCase() ?? 'true';
  if (createTables !== 'true' && createTables !== 'false') {
    throw new InvalidInputError(repositoryMessages.badCreateTables(createTables));
  }
  const naming = { schema: given.get('schema'), tablePrefix: given.get('tableprefix') };
  const rest = parts.filter((part) => !OPTION.test(part)).join('&');
  return {
    databaseUrl: rest === '' ? place : `${place}?${rest}`,
    options: { ...checkedNaming(naming, /^sqlite:/i.test(url)), createTables: createTables === 'true' },
  };
}
