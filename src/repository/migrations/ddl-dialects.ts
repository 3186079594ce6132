export const DDL_DIALECTS = ['db2-zos', 'db2-luw', 'postgres', 'sqlite'] as const;

export type DdlDialect = (typeof DDL_DIALECTS)[number];

/** How a database's DDL differs, apart from its types. */
interface DdlTraits {
  /** It has schemas, and users to grant rights to. */
  readonly isServer: boolean;
  /** A schema does not come into being with its first table. */
  readonly needsCreateSchema: boolean;
  /** An index is named with a schema. If not, it is in its table's. */
  readonly qualifiesIndexes: boolean;
  /** The words before INDEX and after the columns that keep two NULLs from counting as duplicates. */
  readonly distinctNulls: { readonly before?: string; readonly after?: string };
  /** What follows a table's columns. */
  readonly tableOptions: string;
}

export const DDL_TRAITS: Readonly<Record<DdlDialect, DdlTraits>> = {
  'db2-zos': {
    isServer: true,
    needsCreateSchema: false,
    qualifiesIndexes: true,
    distinctNulls: { before: 'WHERE NOT NULL ' },
    tableOptions: ' CCSID UNICODE',
  },
  'db2-luw': {
    isServer: true,
    needsCreateSchema: false,
    qualifiesIndexes: true,
    distinctNulls: { after: ' EXCLUDE NULL KEYS' },
    tableOptions: '',
  },
  postgres: { isServer: true, needsCreateSchema: true, qualifiesIndexes: false, distinctNulls: {}, tableOptions: '' },
  sqlite: { isServer: false, needsCreateSchema: false, qualifiesIndexes: true, distinctNulls: {}, tableOptions: '' },
};
