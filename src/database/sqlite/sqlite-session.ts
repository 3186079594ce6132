import type { Database, Statement as DriverStatement } from 'better-sqlite3';
import type { Awaitable } from '../../job/artifacts.js';
import type { InsertTarget, SqlRow, SqlValue } from '../../job/data-source.js';
import { BoundedCache } from '../bounded-cache.js';
import type { ConnectionOptions } from '../connection.js';
import type { Rows, Session } from '../session.js';
import type { Statement } from '../statement.js';
import { columnsQuery, Table, type TableColumn } from '../table-columns.js';
import { isBusy, waitForLock } from './lock-wait.js';
import { translate } from './sqlite-errors.js';
import { openHandle, type SqliteStore } from './sqlite-handle.js';
import { SqliteInsert } from './sqlite-insert.js';
import { affinityOf, type ColumnReader, isWideNumber, readerFor, toBound, toStored } from './sqlite-values.js';
import { storedPlaceholders } from './stored-placeholders.js';

interface Prepared {
  readonly driver: DriverStatement<unknown[]>;
  /** Left out if the statement gives no rows. */
  readonly columns?: readonly { readonly name: string; readonly read: ColumnReader }[];
  /** By placeholder index, the column that it is stored in. Looked up when a value first needs it. */
  targets?: readonly (TableColumn | undefined)[];
}

export async function openSqliteSession(store: SqliteStore, options: ConnectionOptions): Promise<Session> {
  return new SqliteSession(await openHandle(store, options), store, options);
}

/** The session whose transaction is open on a handle. Only a database in memory has several sessions on one. */
const holders = new WeakMap<Database, SqliteSession>();

class SqliteSession implements Session {
  readonly lost = false;
  readonly #handle: Database;
  readonly #store: SqliteStore;
  readonly #options: ConnectionOptions;
  readonly #prepared = new BoundedCache<Prepared>(200);
  readonly #inserts = new BoundedCache<SqliteInsert>(20);
  #schemaVersion: unknown;
  /** Within a transaction no one else can change the schema, so one check is enough. */
  #schemaChecked = false;

  constructor(handle: Database, store: SqliteStore, options: ConnectionOptions) {
    this.#handle = handle;
    this.#store = store;
    this.#options = options;
  }

  get inTransaction(): boolean {
    return this.#handle.inTransaction && holders.get(this.#handle) === this;
  }

  query(statement: Statement, values: readonly SqlValue[]): Awaitable<SqlRow[]> {
    return this.#attempt(statement.sql, () => {
      const prepared = this.#prepareChecked(statement);
      const { driver, columns } = prepared;
      const bound = this.#bind(statement, prepared, values);
      if (!columns) {
        driver.run(...bound);
        return [];
      }
      return (driver.all(...bound) as unknown[][]).map((stored) => {
        const row: SqlRow = {};
        let index = 0;
        for (const { name, read } of columns) row[name] = read(stored[index++]);
        return row;
      });
    });
  }

  execute(statement: Statement, values: readonly SqlValue[]): Awaitable<number> {
    return this.executeMany(statement, [values]);
  }

  executeMany(statement: Statement, rows: Rows): Awaitable<number> {
    return this.#attempt(statement.sql, () => {
      const prepared = this.#prepareChecked(statement);
      let changed = 0;
      for (const values of rows) {
        const bound = this.#bind(statement, prepared, values);
        // The driver's `run` stops at the first row, and would miss an error in a later one.
        if (!prepared.columns) changed += prepared.driver.run(...bound).changes;
        else changed += prepared.driver.all(...bound).length * (prepared.driver.readonly ? 0 : 1);
      }
      return changed;
    });
  }

  insert(target: InsertTarget, rows: Rows): Awaitable<void> {
    return this.#attempt(`INSERT INTO ${target.table}`, () => {
      this.#checkSchema();
      const key = JSON.stringify(target);
      const known = this.#inserts.get(key);
      (known ?? this.#inserts.add(key, new SqliteInsert(this.#handle, this.#table(target.table), target))).run(rows);
    });
  }

  begin(): Awaitable<void> {
    return this.#attempt('BEGIN', () => {
      this.#requireTurn();
      this.#prepare('BEGIN IMMEDIATE').driver.run();
      holders.set(this.#handle, this);
      this.#schemaChecked = false;
    });
  }

  async commit(): Promise<boolean> {
    await this.control('COMMIT');
    return true;
  }

  control(...statements: string[]): Awaitable<void> {
    return this.#attempt(statements.join('; '), () => {
      for (const sql of statements) {
        if (sql !== 'SAVEPOINT zbatch' && sql !== 'RELEASE zbatch') this.#schemaChecked = false;
        this.#prepare(sql).driver.run();
      }
    });
  }

  takeOver(): void {}

  close(): void {
    if (this.#store.file !== undefined) this.#handle.close();
  }

  #attempt<Result>(sql: string, work: () => Result): Awaitable<Result> {
    try {
      return work();
    } catch (error) {
      this.#rethrowUnlessWaitable(error, sql);
    }
    return waitForLock(() => {
      try {
        return work();
      } catch (error) {
        this.#rethrowUnlessWaitable(error, sql);
        throw error;
      }
    }, this.#options);
  }

  /** Work that failed within a transaction may be half done, so it is not repeated. */
  #rethrowUnlessWaitable(error: unknown, sql: string): void {
    if (isBusy(error) && (sql === 'COMMIT' || !this.inTransaction)) return;
    this.#schemaChecked = false;
    throw translate(error, this.#store.identity, sql);
  }

  /** Sessions that share a handle take turns as if it were a locked file. */
  #requireTurn(): void {
    if (this.#handle.inTransaction && !this.inTransaction) {
      throw Object.assign(new Error('database is locked'), { code: 'SQLITE_BUSY' });
    }
  }

  #prepareChecked(statement: Statement): Prepared {
    this.#checkSchema();
    const prepared = this.#prepare(statement.sql);
    if (this.#store.file === undefined && !prepared.driver.readonly) this.#requireTurn();
    if (statement.changesSchema) this.#forgetSchema();
    return prepared;
  }

  #prepare(sql: string): Prepared {
    const known = this.#prepared.get(sql);
    if (known) return known;
    const driver = this.#handle.prepare(sql);
    if (!driver.reader) return this.#prepared.add(sql, { driver });
    const columns = driver.columns().map(({ name, type }) => ({ name, read: readerFor(type) }));
    return this.#prepared.add(sql, { driver: driver.raw().safeIntegers(), columns });
  }

  /** SQLite prepares a statement anew when a table changes, but what we know of its columns would be stale. */
  #checkSchema(): void {
    if (this.#schemaChecked) return;
    const [version] = this.#prepare('PRAGMA schema_version').driver.get() as unknown[];
    if (version !== this.#schemaVersion) {
      this.#forgetSchema();
      // The pragma does not make SQLite read the new schema, but a query does.
      this.#handle.exec('SELECT 1 FROM sqlite_schema LIMIT 0');
    }
    this.#schemaVersion = version;
    this.#schemaChecked = this.inTransaction;
  }

  #forgetSchema(): void {
    this.#prepared.clear();
    this.#inserts.clear();
    this.#schemaChecked = false;
  }

  #table(name: string): Table {
    const [sql, values] = columnsQuery(name, 'sqlite');
    return new Table(name, 'sqlite', this.#handle.prepare<unknown[], TableColumn>(sql).all(...values));
  }

  #bind(statement: Statement, prepared: Prepared, values: readonly SqlValue[]): unknown[] {
    const bound: unknown[] = [];
    for (let index = 0; index < values.length; index++) {
      const value = toBound(values[index], index);
      const column = isWideNumber(value) && this.#targets(statement, prepared)[index];
      bound.push(column ? toStored(values[index], column, affinityOf(column.type)) : value);
    }
    return bound;
  }

  #targets({ tokens, placeholders }: Statement, prepared: Prepared): readonly (TableColumn | undefined)[] {
    if (prepared.targets) return prepared.targets;
    const stored = storedPlaceholders(tokens);
    const table = stored && this.#table(stored.table);
    const unnamed = table?.columns.filter(({ generated }) => !generated) ?? [];
    prepared.targets = Array.from({ length: placeholders }, (_, index) => {
      const column = stored?.columns.get(index) ?? -1;
      return typeof column === 'number' ? unnamed[column] : table?.find(column);
    });
    return prepared.targets;
  }
}
