import {
  type CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely';
import type { Connection } from '../database/connection.js';

/** Kysely on one of our own connections, which it lends to one caller at a time. */
class ConnectionDriver implements Driver, DatabaseConnection {
  readonly #connection: Connection;
  readonly #waiting: (() => void)[] = [];
  #isLent = false;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<DatabaseConnection> {
    if (this.#isLent) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    this.#isLent = true;
    return this;
  }

  async releaseConnection(): Promise<void> {
    const next = this.#waiting.shift();
    if (next) next();
    else this.#isLent = false;
  }

  beginTransaction(): Promise<void> {
    return this.#connection.begin();
  }

  commitTransaction(): Promise<void> {
    return this.#connection.commit();
  }

  rollbackTransaction(): Promise<void> {
    return this.#connection.rollback();
  }

  async destroy(): Promise<void> {
    await this.acquireConnection();
    await this.#connection.close();
    await this.releaseConnection();
  }

  async executeQuery<Row>({ sql, parameters, query }: CompiledQuery): Promise<QueryResult<Row>> {
    const givesRows = query.kind === 'SelectQueryNode' || ('returning' in query && query.returning !== undefined);
    if (givesRows) return { rows: await this.#connection.query<Row>(sql, parameters) };
    return { rows: [], numAffectedRows: BigInt(await this.#connection.execute(sql, parameters)) };
  }

  async *streamQuery<Row>(query: CompiledQuery): AsyncIterableIterator<QueryResult<Row>> {
    yield await this.executeQuery<Row>(query);
  }
}

export function dialectOn(connection: Connection): Dialect {
  return {
    createDriver: () => new ConnectionDriver(connection),
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  };
}
