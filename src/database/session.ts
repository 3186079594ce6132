import type { Awaitable } from '../job/artifacts.js';
import type { InsertTarget, SqlRow, SqlValue } from '../job/data-source.js';
import { databaseMessages } from '../messages/catalogue/database.js';
import { SqlError } from '../messages/errors.js';
import type { Statement } from './statement.js';

export type Rows = readonly (readonly SqlValue[])[];

/** See `Connection.takeOver`. */
export interface Owner {
  readonly key: string;
  readonly fence: number;
  /** The same for each session of one connection. */
  readonly connectionId: string;
}

/** What a dialect supplies. `OrderedConnection` calls one method at a time, and only with checked statements. */
export interface Session {
  readonly inTransaction: boolean;
  readonly lost: boolean;
  query(statement: Statement, values: readonly SqlValue[]): Awaitable<SqlRow[]>;
  execute(statement: Statement, values: readonly SqlValue[]): Awaitable<number>;
  /** Only called in a transaction, as is `insert`. With `countLater` it may be deferred. */
  executeMany(statement: Statement, rows: Rows, countLater?: (changed: number) => void): Awaitable<number>;
  /** With `mayDefer`, as `defer`. */
  insert(target: InsertTarget, rows: Rows, mayDefer: boolean): Awaitable<void>;
  begin(): Awaitable<void>;
  /** Gives false if the database rolled back instead. */
  commit(): Awaitable<boolean>;
  /** See `Connection`. Only called in a transaction. Without it, the statement runs at once. */
  defer?(statement: Statement, values: readonly SqlValue[], unlessOneChanged?: () => Error): void;
  /** Runs the transaction control that is the same on every database. */
  control(...statements: string[]): Awaitable<void>;
  /** Called while a statement runs, to cancel it. Never throws. */
  cancel?(): Promise<void>;
  takeOver(owner: Owner): Awaitable<void>;
  close(): Awaitable<void>;
}

/** An error's text on one line. A failed connection to several addresses has none of its own. */
export function causeOf(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(causeOf).join('; ');
  return (error instanceof Error ? error.message : String(error)).split('\n')[0]?.replace(/[.:]\s*$/, '') ?? '';
}

export async function loadDriver<Driver>(name: string, load: () => Promise<Driver>): Promise<Driver> {
  try {
    return await load();
  } catch (cause) {
    // That error goes on to list a dozen paths, none of which is the user's concern.
    if (causeOf(cause).startsWith('Could not locate the bindings file'))
      throw new SqlError(databaseMessages.driverNotBuilt(name), 'IM003');
    throw new SqlError(databaseMessages.missingDriver(name, causeOf(cause)), 'IM003', { cause });
  }
}
