export const DDL_DIALECTS = ['db2-zos', 'db2-luw', 'postgres', 'sqlite'] as const;

export type DdlDialect = (typeof DDL_DIALECTS)[number];
