// Times are milliseconds since 1970 on the database's clock, so hosts need not agree on the time.
import { expressionBuilder, sql } from 'kysely';
import type { Dialect } from '../../job/data-source.js';

const DB2_UTC = 'CURRENT TIMESTAMP - CURRENT TIMEZONE';
const postgresMs = (time: string) => `CAST(EXTRACT(EPOCH FROM ${time}) * 1000 AS BIGINT)`;

/** The functions that the compiler writes out for each database. */
export const CLOCK_FUNCTIONS: Readonly<Record<string, Record<Dialect, string>>> = {
  now: {
    sqlite: `CAST(unixepoch('subsec') * 1000 AS INTEGER)`,
    postgres: postgresMs('statement_timestamp()'),
    db2: `(CAST(DAYS(${DB2_UTC}) - 719163 AS BIGINT) * 86400000 + MIDNIGHT_SECONDS(${DB2_UTC}) * 1000 + MICROSECOND(${DB2_UTC}) / 1000)`,
  },
  upSince: { sqlite: '0', postgres: postgresMs('pg_postmaster_start_time()'), db2: '0' },
};

export const NOW = expressionBuilder().fn<number>('now');

/** When the database server last started, or 0 if it cannot tell. */
export const UP_SINCE = expressionBuilder().fn<number>('upSince');

export const fromNow = (ms: number) => sql<number>`${NOW} + CAST(${Math.round(ms)} AS BIGINT)`;
