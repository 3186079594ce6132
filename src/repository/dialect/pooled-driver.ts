import {
  type CompiledQuery,
  type DatabaseConnection,
  type Driver,
  InsertQueryNode,
  type QueryCompiler,
  type QueryResult,
  ValuesNode,
} from 'kysely';
import type { Connection } from '../../database/connection.js';
import type { SqlRow } from '../../job/data-source.js';
import { SqlError } from '../../messages/errors.js';
import type { DeferredQuery } from './defer.js';
import { hadNoEffect, retrying, wasCutOff } from './retry.js';
import { TRAITS } from './traits.js';

/** PostgreSQL answers an unquoted name in lower case. */
function inUpperCase(rows: SqlRow[], sql: string): SqlRow[] {
  if (!rows[0]) return rows;
  const names = Object.keys(rows[0]);
  const wanted = names.map((name) => (sql.includes(`"${name}"`) ? name : name.toUpperCase()));
  return rows.map((row) => {
    const renamed: SqlRow = {};
    for (let index = 0; index < names.length; index++) renamed[wanted[index] as string] = row[names[index] as string];
    return renamed;
  });
}

/** One of our own connections, as Kysely sees it. */
class Member implements DatabaseConnection {
  readonly connection: Connection;
  readonly #compiler: QueryCompiler;
  #hasBegun = false;
  #isClosing = false;

  constructor(connection: Connection, compiler: QueryCompiler) {
    this.connection = connection;
    this.#compiler = compiler;
  }

  async begin(): Promise<void> {
    await this.#patiently(() => this.connection.begin(), true);
    this.#hasBegun = true;
  }

  end(how: 'commit' | 'rollback'): Promise<void> {
    this.#hasBegun = false;
    return this.connection[how]();
  }

  stopRetrying(): void {
    this.#isClosing = true;
  }

  executeQuery<Row>(compiled: CompiledQuery): Promise<QueryResult<Row>> {
    const run = () => this.#run(compiled) as Promise<QueryResult<Row>>;
    return this.#hasBegun ? run() : this.#patiently(run, compiled.query.kind === 'SelectQueryNode');
  }

  async *streamQuery<Row>(query: CompiledQuery): AsyncIterableIterator<QueryResult<Row>> {
    yield await this.executeQuery<Row>(query);
  }

  #patiently<Result>(work: () => Promise<Result>, changesNothing: boolean): Promise<Result> {
    return retrying(work, (error) => !this.#isClosing && (hadNoEffect(error) || (changesNothing && wasCutOff(error))));
  }

  #run(compiled: CompiledQuery): Promise<QueryResult<SqlRow>> {
    const { query } = compiled;
    const goesSingly = !TRAITS[this.connection.dialect].hasOnConflict && InsertQueryNode.is(query);
    return goesSingly ? this.#insertSingly(query, compiled) : this.#send(compiled);
  }

  async #send(compiled: CompiledQuery | DeferredQuery): Promise<QueryResult<SqlRow>> {
    const { sql, parameters, query } = compiled;
    if ('deferral' in compiled) {
      await this.connection.defer(sql, parameters, compiled.deferral.unlessOneChanged);
      return { rows: [] };
    }
    const givesRows = query.kind === 'SelectQueryNode' || ('returning' in query && query.returning !== undefined);
    if (!givesRows) return { rows: [], numAffectedRows: BigInt(await this.connection.execute(sql, parameters)) };
    const rows = await this.connection.query(sql, parameters);
    return { rows: TRAITS[this.connection.dialect].lowersNames ? inUpperCase(rows, sql) : rows };
  }

  /** Db2 for z/OS takes one row at a time. A duplicate undoes only its own statement there. */
  async #insertSingly(query: InsertQueryNode, compiled: CompiledQuery): Promise<QueryResult<SqlRow>> {
    const { values, onConflict } = query;
    const singles =
      values && ValuesNode.is(values) && values.values.length > 1
        ? values.values.map((row) =>
            this.#compiler.compileQuery({ ...query, values: ValuesNode.create([row]) }, compiled.queryId),
          )
        : [compiled];
    const total = { rows: [] as SqlRow[], numAffectedRows: 0n };
    for (const single of singles) {
      try {
        const { rows, numAffectedRows = BigInt(rows.length) } = await this.#send(single);
        total.rows.push(...rows);
        total.numAffectedRows += numAffectedRows;
      } catch (error) {
        if (!(onConflict?.doNothing && error instanceof SqlError && error.sqlState === '23505')) throw error;
      }
    }
    return total;
  }
}

/** Lends each connection to one caller at a time. A connection opens when it is first needed. */
export class PooledDriver implements Driver {
  readonly #members: readonly Member[];
  readonly #idle: Member[];
  readonly #waiting: ((member: Member) => void)[] = [];

  constructor(connections: readonly Connection[], compiler: QueryCompiler) {
    this.#members = connections.map((connection) => new Member(connection, compiler));
    this.#idle = this.#members.toReversed();
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<Member> {
    return this.#idle.pop() ?? new Promise((resolve) => this.#waiting.push(resolve));
  }

  async releaseConnection(member: Member): Promise<void> {
    const next = this.#waiting.shift();
    if (next) next(member);
    else this.#idle.push(member);
  }

  beginTransaction(member: Member): Promise<void> {
    return member.begin();
  }

  commitTransaction(member: Member): Promise<void> {
    return member.end('commit');
  }

  rollbackTransaction(member: Member): Promise<void> {
    return member.end('rollback');
  }

  /** Waits for the work that is under way. */
  async destroy(): Promise<void> {
    for (const member of this.#members) member.stopRetrying();
    const members = await Promise.all(this.#members.map(() => this.acquireConnection()));
    await Promise.all(members.map(({ connection }) => connection.close()));
    for (const member of members) await this.releaseConnection(member);
  }
}
