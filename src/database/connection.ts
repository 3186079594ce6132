import type { DataSource, SqlValue } from '../job/data-source.js';

/**
 * One session with a database. Outside `begin` … `commit` each call is a transaction of its own.
 * It connects on first use, and again after a lost session; if that had a transaction open, only once `rollback` has
 * been called. Calls run in the order they were made. Every failure is a `SqlError`.
 */
export interface Connection extends DataSource {
  /** False again if the database has ended the transaction by itself. */
  readonly inTransaction: boolean;
  /** On SQLite this takes the write lock, and waits for it without blocking the event loop. */
  begin(): Promise<void>;
  /** Durable when it returns. It throws if the database rolled back instead. */
  commit(): Promise<void>;
  /**
   * Saves a round trip: in a transaction the statement may travel with the next call, or the commit, which then throws
   * its error. `unlessOneChanged` makes the error for an UPDATE that does not change exactly one row. After any error
   * the transaction must be rolled back.
   */
  defer(sql: string, values: readonly SqlValue[], unlessOneChanged?: () => Error): Promise<void>;
  /** While it is set, `insert` and `executeMany` may be deferred too. */
  defersWrites?: boolean;
  /** Never throws: a session that cannot roll back is dropped. */
  rollback(): Promise<void>;
  /** Marks the point that `rollbackToSavepoint` returns to, in place of any earlier mark. */
  savepoint(): Promise<void>;
  rollbackToSavepoint(): Promise<void>;
  /**
   * Labels this session with `key` and `fence`, and ends each session that has the same key and a lower fence.
   * If one cannot be ended, the error names it. SQLite has no sessions to end.
   */
  takeOver(key: string, fence: number): Promise<void>;
  close(): Promise<void>;
}

export interface ConnectionOptions {
  /** Called about once a second while SQLite waits for another writer. Throwing ends the wait. */
  readonly whileWaiting?: (waitedMs: number) => void;
  /** Called with the payload of each notification that a PostgreSQL session gets after a LISTEN. */
  readonly onNotification?: (payload: string) => void;
  /** Set on each session of a PostgreSQL database. */
  readonly postgresSettings?: Readonly<Record<string, string>>;
}

export interface Database {
  /** The same for every spelling of one database's URL, and free of passwords. */
  readonly identity: string;
  /** The file of a SQLite database. */
  readonly file?: string;
  connect(options?: ConnectionOptions): Connection;
}
