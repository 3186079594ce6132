import type { DataSource, SqlValue } from './data-source.js';

/**
 * The `writeItems` functions that need no answer to their statements, so that those can travel with the commit. The
 * mark is on the function, since a user's wrapper may count on seeing the error.
 */
export const DEFERRABLE_WRITES = new WeakSet<object>();

/** In place of the number of rows that a deferred statement has changed. */
export const DEFERRED = -1;

/** How our own code sees a data source. */
export interface DeferringSource extends DataSource {
  /** Only a call with `countLater` may be deferred. That then gets the count. */
  executeMany(
    sql: string,
    rows: readonly (readonly SqlValue[])[],
    countLater?: (changed: number) => void,
  ): Promise<number>;
}
