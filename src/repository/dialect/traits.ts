import type { Dialect } from '../../job/data-source.js';

/** How a database differs, for the repository. A new dialect does not compile until it has answered each. */
export interface Traits {
  /** It is a file in this process, with one lock for all writers. */
  readonly isEmbedded: boolean;
  /** Connections for a repository's ordinary work. */
  readonly poolSize: number;
  /** Its text has no width, and can hold NUL. */
  readonly storesAnyText: boolean;
  /** It has OFFSET … ROWS and FETCH FIRST, and not only LIMIT. */
  readonly hasFetchFirst: boolean;
  /** Its LIKE ignores case, so patterns are matched with GLOB. */
  readonly needsGlob: boolean;
  /** It gives the unquoted names of a result's columns in lower case. */
  readonly lowersNames: boolean;
  /** It has ON CONFLICT and many rows in one INSERT. If not, each row is sent alone and a duplicate's error ignored. */
  readonly hasOnConflict: boolean;
  /** It has RETURNING. If not, the change is selected from FINAL TABLE or OLD TABLE. */
  readonly hasReturning: boolean;
  /** Its driver can bind NULL to a column of any type. */
  readonly bindsNull: boolean;
  /** Its words for Kysely's locking modifiers, where they are not PostgreSQL's. */
  readonly lockClauses: Readonly<Record<string, string>>;
}

export const TRAITS: Readonly<Record<Dialect, Traits>> = {
  sqlite: {
    isEmbedded: true,
    // It has one writer and a synchronous driver, so a second connection would gain nothing.
    poolSize: 1,
    storesAnyText: true,
    hasFetchFirst: false,
    needsGlob: true,
    lowersNames: false,
    hasOnConflict: true,
    hasReturning: true,
    bindsNull: true,
    lockClauses: {},
  },
  postgres: {
    isEmbedded: false,
    poolSize: 6,
    storesAnyText: false,
    hasFetchFirst: true,
    needsGlob: false,
    lowersNames: true,
    hasOnConflict: true,
    hasReturning: true,
    bindsNull: true,
    lockClauses: {},
  },
  db2: {
    isEmbedded: false,
    // Each call holds one of Node's four worker threads, and calls that wait for a lock must leave one for its holder
    // and one for the heartbeat.
    poolSize: 2,
    storesAnyText: false,
    hasFetchFirst: true,
    needsGlob: false,
    lowersNames: false,
    hasOnConflict: false,
    hasReturning: false,
    // The driver binds every NULL as text, which a BLOB may refuse.
    bindsNull: false,
    lockClauses: { ForUpdate: 'for read only with rs use and keep update locks', SkipLocked: 'skip locked data' },
  },
};
