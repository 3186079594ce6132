import { randomBytes } from 'node:crypto';
import type { Awaitable } from '../job/artifacts.js';
import type { Dialect, InsertTarget, SqlRow, SqlValue } from '../job/data-source.js';
import { databaseMessages } from '../messages/catalogue/database.js';
import { SqlError } from '../messages/errors.js';
import { BoundedCache } from './bounded-cache.js';
import { cancellable } from './cancellable.js';
import type { Connection } from './connection.js';
import type { Owner, Rows, Session } from './session.js';
import { excerpt } from './sql-tokens.js';
import { parseStatement, type Statement } from './statement.js';

const NO_VALUES: readonly SqlValue[] = [];

/** What every database shares: calls run in order, and no statement of a transaction runs outside it. */
export class OrderedConnection implements Connection {
  readonly dialect: Dialect;
  defersWrites = false;
  readonly #database: string;
  readonly #openSession: () => Promise<Session>;
  readonly #statements = new BoundedCache<Statement>(500);
  #session: Session | undefined;
  /** What the caller believes. The session may have lost the transaction since. */
  #begun = false;
  #hasSavepoint = false;
  #owner: Owner | undefined;
  #closed = false;
  /** Settles when the latest call has. Undefined while no call is under way. */
  #latest: Promise<void> | undefined;

  constructor(dialect: Dialect, database: string, openSession: () => Promise<Session>) {
    this.dialect = dialect;
    this.#database = database;
    this.#openSession = openSession;
  }

  get inTransaction(): boolean {
    return this.#begun && this.#session?.inTransaction === true;
  }

  query<Row = SqlRow>(sql: string, values = NO_VALUES): Promise<Row[]> {
    return this.#withSession((session) => session.query(this.#parse(sql, values), values)) as Promise<Row[]>;
  }

  execute(sql: string, values = NO_VALUES, signal?: AbortSignal): Promise<number> {
    const run = (session: Session) => session.execute(this.#parse(sql, values), values);
    return this.#withSession(signal ? (session) => cancellable(session, signal, () => run(session)) : run);
  }

  executeMany(sql: string, rows: Rows, countLater?: (changed: number) => void): Promise<number> {
    const ifDeferred = this.defersWrites ? countLater : undefined;
    return this.#withSession((session) => {
      if (!rows[0]) return 0;
      const statement = this.#parse(sql, rows[0]);
      for (const row of rows) checkCount(statement.placeholders, row, sql);
      return this.#atomically(session, () => session.executeMany(statement, rows, ifDeferred));
    });
  }

  insert(target: InsertTarget, rows: Rows): Promise<void> {
    const mayDefer = this.defersWrites;
    return this.#withSession((session) => {
      if (rows.length === 0) return;
      const what = `INSERT INTO ${target.table}`;
      for (const row of rows) checkCount(target.columns.length, row, what);
      return this.#atomically(session, () => session.insert(target, rows, mayDefer));
    });
  }

  begin(): Promise<void> {
    return this.#inOrder(async () => {
      if (this.#begun) throw new SqlError(databaseMessages.alreadyBegun(this.#database), '25001');
      try {
        const session = await this.#usableSession();
        await session.begin();
      } catch (error) {
        // Calls already in line were meant for this transaction, so they must fail too.
        void this.#inOrder(() => {
          this.#begun = this.inTransaction;
        });
        throw error;
      } finally {
        this.#begun = true;
        this.#hasSavepoint = false;
      }
    });
  }

  commit(): Promise<void> {
    return this.#inOrder(async () => {
      if (!this.#begun) return;
      try {
        await this.#commit(await this.#usableSession());
      } finally {
        await this.#rollback();
      }
    });
  }

  defer(sql: string, values: readonly SqlValue[], unlessOneChanged?: () => Error): Promise<void> {
    return this.#withSession((session) => {
      const statement = this.#parse(sql, values);
      if (this.#begun && session.defer) return session.defer(statement, values, unlessOneChanged);
      const check = (changed: number) => {
        if (unlessOneChanged && changed !== 1) throw unlessOneChanged();
      };
      const changed = session.execute(statement, values);
      return typeof changed === 'number' ? check(changed) : changed.then(check);
    });
  }

  rollback(): Promise<void> {
    return this.#inOrder(() => this.#rollback());
  }

  savepoint(): Promise<void> {
    return this.#withSession((session) => {
      const replaces = this.#hasSavepoint;
      if (!this.#begun) throw this.#transactionEnded();
      this.#hasSavepoint = true;
      return replaces ? session.control('RELEASE zbatch', 'SAVEPOINT zbatch') : session.control('SAVEPOINT zbatch');
    });
  }

  rollbackToSavepoint(): Promise<void> {
    return this.#withSession((session) => session.control('ROLLBACK TO zbatch'));
  }

  takeOver(key: string, fence: number): Promise<void> {
    return this.#withSession((session) => {
      this.#owner = { key, fence, connectionId: this.#owner?.connectionId ?? randomBytes(6).toString('hex') };
      return session.takeOver(this.#owner);
    });
  }

  close(): Promise<void> {
    return this.#inOrder(async () => {
      this.#closed = true;
      await this.#rollback();
      await this.#dropSession();
    });
  }

  /** With nothing under way and a synchronous driver, a call costs one resolved promise. */
  #inOrder<Result>(call: () => Awaitable<Result>): Promise<Result> {
    if (this.#latest) return this.#track(this.#latest.then(call));
    try {
      const result = call();
      return result instanceof Promise ? this.#track(result) : Promise.resolve(result);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  #track<Result>(result: Promise<Result>): Promise<Result> {
    const settle = () => {
      if (this.#latest === latest) this.#latest = undefined;
    };
    const latest = result.then(settle, settle);
    this.#latest = latest;
    return result;
  }

  #withSession<Result>(call: (session: Session) => Awaitable<Result>): Promise<Result> {
    return this.#inOrder(() => {
      const session = this.#usableSession();
      return session instanceof Promise ? session.then(call) : call(session);
    });
  }

  #usableSession(): Session | Promise<Session> {
    if (this.#closed) throw new SqlError(databaseMessages.closed(this.#database), '08003');
    if (this.#begun && !this.#session?.inTransaction) throw this.#transactionEnded();
    return this.#session && !this.#session.lost ? this.#session : this.#connect();
  }

  async #connect(): Promise<Session> {
    await this.#dropSession();
    this.#session = await this.#openSession();
    if (this.#owner) await this.#session.takeOver(this.#owner);
    return this.#session;
  }

  async #dropSession(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.close();
  }

  async #commit(session: Session): Promise<void> {
    if (!(await session.commit())) throw this.#transactionEnded();
  }

  async #rollback(): Promise<void> {
    this.#begun = false;
    try {
      if (this.#session?.inTransaction) await this.#session.control('ROLLBACK');
    } catch {
      await this.#dropSession();
    }
  }

  #atomically<Result>(session: Session, work: () => Awaitable<Result>): Awaitable<Result> {
    return this.#begun ? work() : this.#inOwnTransaction(session, work);
  }

  async #inOwnTransaction<Result>(session: Session, work: () => Awaitable<Result>): Promise<Result> {
    await session.begin();
    try {
      const result = await work();
      await this.#commit(session);
      return result;
    } finally {
      await this.#rollback();
    }
  }

  #parse(sql: string, values: readonly SqlValue[]): Statement {
    const statement = this.#statements.get(sql) ?? this.#statements.add(sql, parseStatement(sql, this.dialect));
    checkCount(statement.placeholders, values, sql);
    return statement;
  }

  #transactionEnded(): SqlError {
    return new SqlError(databaseMessages.transactionEnded(this.#database), this.#session?.lost ? '08006' : '40000');
  }
}

function checkCount(wanted: number, values: readonly SqlValue[], sql: string): void {
  if (!Array.isArray(values)) throw new SqlError(databaseMessages.valuesNotList(excerpt(sql)), '07001');
  if (values.length !== wanted) {
    throw new SqlError(databaseMessages.valueCount(wanted, values.length, excerpt(sql)), '07001');
  }
}
