import type { InsertTarget, SqlRow, SqlValue } from '../../job/data-source.js';
import { databaseMessages } from '../../messages/catalogue/database.js';
import { SqlError } from '../../messages/errors.js';
import { hidePasswords } from '../../messages/hide-passwords.js';
import { BoundedCache } from '../bounded-cache.js';
import { causeOf, type Rows, type Session } from '../session.js';
import { excerpt, isCode } from '../sql-tokens.js';
import { parseStatement, type Statement } from '../statement.js';
import { columnsQuery, Table, type TableColumn } from '../table-columns.js';
import { planInsert } from './db2-insert.js';
import type { Db2Target } from './db2-url.js';
import { fromColumn, hasLostDigits, toParameter, withDecimalsAsText } from './db2-values.js';
import {
  call,
  type DriverColumn,
  type DriverConnection,
  type DriverError,
  type DriverResult,
  type DriverStatement,
  fetchAll,
  loadIbmDb,
  type Parameter,
} from './ibm-db.js';

const CONTROL: Readonly<Record<string, string>> = {
  'SAVEPOINT zbatch': 'SAVEPOINT zbatch ON ROLLBACK RETAIN CURSORS',
  'RELEASE zbatch': 'RELEASE SAVEPOINT zbatch',
  'ROLLBACK TO zbatch': 'ROLLBACK TO SAVEPOINT zbatch',
};

/** With 00000 the driver has lost the cause, so the session cannot be trusted. */
const SESSION_ENDED = /^(00000|08|40003|55032|57015|5800[459]|S1000)/;
/** After -911 Db2 has rolled back, and after -913 it waits for us to. */
const DEADLOCK_OR_TIMEOUT = /^(40|57033)/;
/** After any other failure, a commit may or may not have happened. */
const REFUSED_COMMIT = /^(23|4000[12])/;
const BAD_SIGN_IN = -30082;

export async function openDb2Session({ identity, connectionString }: Db2Target): Promise<Session> {
  const driver = await loadIbmDb();
  try {
    return new Db2Session(await call((done) => driver.open(connectionString, done)), identity);
  } catch (error) {
    const sqlState = (error as DriverError).sqlcode === BAD_SIGN_IN ? '28000' : '08001';
    throw new SqlError(databaseMessages.cannotConnect(identity, hidePasswords(causeOf(error))), sqlState);
  }
}

/** A plain SELECT changes nothing, and can stand inside another. */
function canRunAgain({ tokens }: Statement): boolean {
  const words = tokens.filter(isCode).map(({ kind, text }) => (kind === 'word' ? text.toUpperCase() : '-'));
  return words[0] === 'SELECT' && !/\b(FINAL|NEW|OLD) TABLE\b/.test(words.join(' '));
}

class Db2Session implements Session {
  lost = false;
  readonly #connection: DriverConnection;
  readonly #identity: string;
  #begun = false;
  readonly #prepared = new BoundedCache<DriverStatement>(100, (statement) => statement.closeSync());
  readonly #inserts = new BoundedCache<ReturnType<typeof planInsert>>(50);

  constructor(connection: DriverConnection, identity: string) {
    this.#connection = connection;
    this.#identity = identity;
  }

  get inTransaction(): boolean {
    return this.#begun && !this.lost;
  }

  async query(statement: Statement, values: readonly SqlValue[]): Promise<SqlRow[]> {
    const { columns, rows } = await this.#fetch(statement.sql, values);
    const rounded = columns.find((column, index) => rows.some((row) => hasLostDigits(column, row[index])));
    const exact = rounded ? await this.#fetchExactly(statement, values, columns, rounded) : rows;
    if (statement.changesSchema) this.#forgetSchema();
    return exact.map((row) =>
      Object.fromEntries(columns.map((column, index) => [column.SQL_DESC_NAME, fromColumn(column, row[index])])),
    );
  }

  execute(statement: Statement, values: readonly SqlValue[]): Promise<number> {
    return this.executeMany(statement, [values]);
  }

  async executeMany(statement: Statement, rows: Rows): Promise<number> {
    let changed = 0;
    for (const values of rows) changed += await this.#change(statement.sql, values);
    if (statement.changesSchema) this.#forgetSchema();
    return changed;
  }

  async insert(target: InsertTarget, rows: Rows): Promise<void> {
    const key = JSON.stringify(target);
    const write = this.#inserts.get(key) ?? this.#inserts.add(key, await this.#planInsert(target));
    for (const row of rows) await write(row);
  }

  /** The driver turns autocommit back on at the end of each transaction, and this turns it off. */
  async begin(): Promise<void> {
    await this.#orLose(() => this.#connection.beginTransactionSync());
    this.#begun = true;
  }

  async commit(): Promise<boolean> {
    this.#begun = false;
    try {
      this.#connection.commitTransactionSync();
      return true;
    } catch (cause) {
      throw REFUSED_COMMIT.test((cause as DriverError).sqlstate ?? '')
        ? this.#refusal(cause, 'COMMIT')
        : this.#lose(cause);
    }
  }

  async control(...statements: string[]): Promise<void> {
    for (const sql of statements) await (sql === 'ROLLBACK' ? this.#rollBack() : this.#change(CONTROL[sql] ?? sql, []));
  }

  /** Only an administrator can end another's thread on Db2. The fence still keeps an earlier owner from committing. */
  takeOver(): void {}

  async close(): Promise<void> {
    this.lost = true;
    this.#forgetSchema();
    await new Promise((resolve) => this.#connection.close(resolve));
  }

  #rollBack(): Promise<void> {
    this.#begun = false;
    return this.#orLose(() => call((done) => this.#connection.rollbackTransaction(done)));
  }

  /** After a failure here, nothing is known of the session or its transaction. */
  async #orLose(control: () => unknown): Promise<void> {
    try {
      await control();
    } catch (error) {
      throw this.#lose(error);
    }
  }

  #lose(cause: unknown): SqlError {
    this.lost = true;
    const reason = causeOf(cause) || 'the driver gave no cause';
    return new SqlError(databaseMessages.connectionLost(this.#identity, reason), '08006', { cause });
  }

  #forgetSchema(): void {
    this.#prepared.clear();
    this.#inserts.clear();
  }

  async #planInsert(target: InsertTarget): Promise<ReturnType<typeof planInsert>> {
    const [sql, values] = columnsQuery(target.table, 'db2');
    const columns: unknown = await this.query(parseStatement(sql, 'db2'), values);
    const table = new Table(target.table, 'db2', columns as TableColumn[]);
    return planInsert(table, target, (change, row) => this.#change(change, row));
  }

  async #change(sql: string, values: readonly SqlValue[]): Promise<number> {
    const changed = await this.#run(sql, values, (statement, parameters) =>
      call<number>((done) => statement.executeNonQuery(parameters, done)),
    );
    return Math.max(changed, 0);
  }

  #fetch(sql: string, values: readonly SqlValue[]): Promise<{ columns: DriverColumn[]; rows: unknown[][] }> {
    return this.#run(sql, values, async (statement, parameters) => {
      const result = await call<DriverResult>((done) => statement.execute(parameters, done));
      try {
        const columns = result.getColumnMetadataSync();
        return { columns, rows: await fetchAll(result) };
      } finally {
        result.closeSync();
      }
    });
  }

  async #fetchExactly(
    statement: Statement,
    values: readonly SqlValue[],
    columns: DriverColumn[],
    rounded: DriverColumn,
  ) {
    const message = databaseMessages.db2WouldRound(rounded.SQL_DESC_NAME, excerpt(statement.sql));
    if (!canRunAgain(statement)) throw new SqlError(message, '0A000');
    try {
      return (await this.#fetch(withDecimalsAsText(statement.sql, columns), values)).rows;
    } catch (cause) {
      throw cause instanceof SqlError && cause.sqlState.startsWith('42')
        ? new SqlError(message, '0A000', { cause })
        : cause;
    }
  }

  async #run<Result>(
    sql: string,
    values: readonly SqlValue[],
    use: (statement: DriverStatement, parameters: Parameter[]) => Promise<Result>,
  ): Promise<Result> {
    const parameters = Array.from(values, toParameter);
    try {
      const known = this.#prepared.get(sql);
      return await use(
        known ?? this.#prepared.add(sql, await call((done) => this.#connection.prepare(sql, done))),
        parameters,
      );
    } catch (cause) {
      this.#prepared.drop(sql);
      const { sqlstate = '' } = cause as DriverError;
      if (SESSION_ENDED.test(sqlstate)) throw this.#lose(cause);
      if (this.#begun && DEADLOCK_OR_TIMEOUT.test(sqlstate)) await this.#rollBack();
      throw this.#refusal(cause, sql);
    }
  }

  #refusal(cause: unknown, sql: string): SqlError {
    const { sqlstate = 'HY000', sqlcode = 0 } = cause as DriverError;
    const reason = `${causeOf(cause)}${sqlcode < 0 && !/SQLCODE/.test(causeOf(cause)) ? `, SQLCODE ${sqlcode}` : ''}`;
    throw new SqlError(databaseMessages.refused(this.#identity, reason, sqlstate, excerpt(sql)), sqlstate, { cause });
  }
}
