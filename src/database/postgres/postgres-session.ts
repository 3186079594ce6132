import { setTimeout as sleep } from 'node:timers/promises';
import type { Client, DatabaseError, QueryConfig, QueryResult } from 'pg';
import type { InsertTarget, SqlRow, SqlValue } from '../../job/data-source.js';
import { databaseMessages } from '../../messages/catalogue/database.js';
import { SqlError } from '../../messages/errors.js';
import { hidePasswords } from '../../messages/hide-passwords.js';
import { BoundedCache } from '../bounded-cache.js';
import type { ConnectionOptions } from '../connection.js';
import { causeOf, loadDriver, type Owner, type Rows, type Session } from '../session.js';
import { excerpt } from '../sql-tokens.js';
import { parseStatement, type Statement } from '../statement.js';
import { columnsQuery, Table, type TableColumn } from '../table-columns.js';
import { sendCancelRequest } from './cancel-request.js';
import { EARLIER_OWNERS, earlierOwnersValues, labelOf } from './earlier-owners.js';
import { Exchange, type Reply, type Request } from './exchange.js';
import { loadPg } from './load-pg.js';
import { copyData, TAKES_COPY } from './postgres-copy.js';
import { PostgresInsert } from './postgres-insert.js';
import { toText } from './postgres-values.js';
import { RowTap } from './row-tap.js';
import { type Backend, SilenceWatch, WHICH_BACKEND } from './silence-watch.js';

/** The formats that we parse and write, and durable commits, whatever the server's defaults are. */
const SETTINGS = `
  SET DateStyle = ISO; SET extra_float_digits = 3; SET bytea_output = hex;
  SET standard_conforming_strings = on; SET client_encoding = UTF8;
  SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`;

const CONNECT_LIMIT_MS = 30_000;
const LOOK_LIMIT_MS = 5000;
const TAKE_OVER_LIMIT_MS = 10_000;
const INSERT_BATCH_ROWS = 10_000;
/** A COPY takes longer to start than a prepared INSERT. */
const FEWEST_ROWS_TO_COPY = 8;
const DIVISION_BY_ZERO = '22012';

const isServerError = (error: unknown): error is DatabaseError => error instanceof Error && 'severity' in error;

export async function openPostgresSession(
  url: string,
  identity: string,
  { postgresSettings = {}, onNotification }: ConnectionOptions,
): Promise<Session> {
  const pg = await loadDriver('pg', async () => loadPg());
  let session: PostgresSession | undefined;
  try {
    const config = { connectionString: url, fallback_application_name: 'zbatch' };
    const client = new pg.Client({
      ...config,
      connectionTimeoutMillis: CONNECT_LIMIT_MS,
      keepAlive: true,
      keepAliveInitialDelayMillis: 30_000,
    });
    session = new PostgresSession(client, identity);
    client.on('notification', ({ payload = '' }) => onNotification?.(payload));
    await client.connect();
    const asked = Object.entries(postgresSettings).map(
      ([name, value]) => `SET ${name} = ${client.escapeLiteral(value)}`,
    );
    const setUp = { text: [SETTINGS, ...asked, WHICH_BACKEND].join('; '), query_timeout: CONNECT_LIMIT_MS };
    const results = [await client.query(setUp as QueryConfig)].flat() as QueryResult<Backend>[];
    const newClient = () =>
      new pg.Client({ ...config, connectionTimeoutMillis: LOOK_LIMIT_MS, query_timeout: LOOK_LIMIT_MS });
    session.watch = new SilenceWatch(client, results.at(-1)?.rows[0] as Backend, newClient);
    return session;
  } catch (error) {
    await session?.close();
    // No cause is attached: the error for a malformed URL holds the URL.
    const sqlState = isServerError(error) && /^(28|3D|53|57P03)/.test(error.code ?? '') ? error.code : undefined;
    throw new SqlError(databaseMessages.cannotConnect(identity, hidePasswords(causeOf(error))), sqlState ?? '08001');
  }
}

class PostgresSession implements Session {
  lost = false;
  watch: SilenceWatch | undefined;
  readonly #client: Client;
  readonly #tap: RowTap;
  readonly #identity: string;
  #begun = false;
  /** BEGIN travels with the transaction's first statement. */
  #owesBegin = false;
  #namesUsed = 0;
  readonly #namesToFree: string[] = [];
  readonly #prepared = new BoundedCache<string>(200, (name) => this.#namesToFree.push(name));
  readonly #inserts = new BoundedCache<PostgresInsert>(50);

  constructor(client: Client, identity: string) {
    this.#client = client;
    this.#tap = new RowTap(client.connection);
    this.#identity = identity;
    // Without a listener, a connection that drops while idle would end the process.
    client.on('error', () => {
      this.lost = true;
    });
  }

  get inTransaction(): boolean {
    return this.#begun && !this.lost;
  }

  async query(statement: Statement, values: readonly SqlValue[]): Promise<SqlRow[]> {
    return (await this.#run(statement, [values], true)).rows;
  }

  execute(statement: Statement, values: readonly SqlValue[]): Promise<number> {
    return this.executeMany(statement, [values]);
  }

  async executeMany(statement: Statement, rows: Rows): Promise<number> {
    return (await this.#run(statement, rows, false)).changed;
  }

  async insert(target: InsertTarget, rows: Rows): Promise<void> {
    const key = JSON.stringify(target);
    const insert = this.#inserts.get(key) ?? this.#inserts.add(key, await this.#planInsert(target));
    for (let start = 0; start < rows.length; start += INSERT_BATCH_ROWS) {
      const batch = rows.slice(start, start + INSERT_BATCH_ROWS);
      const { sql, copySql, columns } = insert;
      await (copySql && batch.length >= FEWEST_ROWS_TO_COPY
        ? this.#exchange(copySql, () => copySql, [[]], { copyData: copyData(batch, columns) })
        : this.#exchange(sql, () => sql, insert.valueLists(batch)));
    }
  }

  begin(): void {
    this.#begun = this.#owesBegin = true;
  }

  async commit(): Promise<boolean> {
    return this.#endUnsent() || (await this.#simple('COMMIT')).command === 'COMMIT';
  }

  async commitIfOneChanged(statement: Statement, values: readonly SqlValue[]): Promise<boolean> {
    // The COMMIT is already on its way, and only an error stops it.
    const text = () =>
      `WITH changed AS (${numberPlaceholders(statement)} RETURNING 1) SELECT 1 / (count(*) = 1)::int FROM changed`;
    try {
      await this.#exchange(`COMMIT, after ${statement.sql}`, text, [Array.from(values, toText)], { commits: true });
      return true;
    } catch (error) {
      // An error of the COMMIT itself has ended the transaction.
      if (this.#begun && error instanceof SqlError && error.sqlState === DIVISION_BY_ZERO) return false;
      throw error;
    }
  }

  async control(...statements: string[]): Promise<void> {
    // A rollback may undo a change to a table.
    if (statements[0]?.startsWith('ROLLBACK')) this.#inserts.clear();
    if (statements[0] === 'ROLLBACK' && this.#endUnsent()) return;
    await this.#simple(statements.join('; '));
  }

  cancel(): Promise<void> {
    return sendCancelRequest(this.#client);
  }

  async takeOver(owner: Owner): Promise<void> {
    await this.#simple(`SET application_name = '${labelOf(owner)}'`);
    for (const deadline = Date.now() + TAKE_OVER_LIMIT_MS; ; await sleep(10)) {
      await this.#simple('SELECT pg_stat_clear_snapshot()');
      const { rows } = await this.#exchange(EARLIER_OWNERS, () => EARLIER_OWNERS, [earlierOwnersValues(owner)], {
        wantsRows: true,
      });
      if (rows.length === 0) return;
      for (const { pid, holder } of rows) {
        const refuse = (cause: string) =>
          new SqlError(databaseMessages.cannotEndSession(this.#identity, String(holder), cause), '55006');
        if (Date.now() > deadline) throw refuse('it does not react to being ended');
        await this.#simple(`SELECT pg_terminate_backend(${Number(pid)})`).catch((error: SqlError) => {
          throw this.lost ? error : refuse(causeOf(error.cause));
        });
      }
    }
  }

  async close(): Promise<void> {
    // A server that has gone silent would never acknowledge.
    const timer = setTimeout(() => this.#client.connection.stream.destroy(), this.lost ? 0 : 2000);
    this.lost = true;
    await this.#client.end();
    clearTimeout(timer);
  }

  async #planInsert(target: InsertTarget): Promise<PostgresInsert> {
    const [sql, values] = columnsQuery(target.table, 'postgres');
    const columns: unknown = await this.query(parseStatement(sql, 'postgres'), values);
    const table = new Table(target.table, 'postgres', columns as TableColumn[]);
    const takesCopy = await this.query(parseStatement(TAKES_COPY, 'postgres'), values);
    return new PostgresInsert(table, target, takesCopy.length > 0);
  }

  async #run(statement: Statement, rows: Rows, wantsRows: boolean): Promise<Reply> {
    const valueLists = rows.map((values) => Array.from(values, toText));
    const reply = await this.#exchange(statement.sql, () => numberPlaceholders(statement), valueLists, { wantsRows });
    if (statement.changesSchema) {
      this.#prepared.clear();
      this.#inserts.clear();
    }
    return reply;
  }

  /** Ends the transaction on our side, and tells whether the server never heard of it. */
  #endUnsent(): boolean {
    const wasUnsent = this.#owesBegin;
    this.#begun = this.#owesBegin = false;
    return wasUnsent;
  }

  async #exchange(
    sql: string,
    text: () => string,
    valueLists: (string | null)[][],
    extras: Partial<Pick<Request, 'wantsRows' | 'commits' | 'copyData'>> = {},
  ): Promise<Reply> {
    const { wantsRows = false, commits = false, copyData } = extras;
    const known = this.#prepared.get(sql);
    const statement = known ?? this.#prepared.add(sql, `zbatch${this.#namesUsed++}`);
    const close = this.#namesToFree.splice(0);
    const [wasBegun, begins] = [this.#begun, this.#owesBegin];
    this.#owesBegin = false;
    const request = {
      close,
      statement,
      text: known ? undefined : text(),
      valueLists,
      wantsRows,
      begins,
      commits,
      copyData,
    };
    const exchange = new Exchange(request, this.#tap);
    this.watch?.asked();
    try {
      this.#client.query(exchange);
      await exchange.answered;
      return exchange.reply;
    } catch (error) {
      this.#prepared.drop(sql);
      // A BEGIN can be cancelled too, and the next statement must not then commit by itself.
      if (begins && exchange.reply.tag === undefined) this.#begun = false;
      // Another session has changed a table since the statement was prepared.
      const stale = known && isServerError(error) && error.routine === 'RevalidateCachedQuery';
      if (stale && !wasBegun) return await this.#exchange(sql, text, valueLists, extras);
      throw this.#translate(error, sql);
    } finally {
      if (commits && exchange.reply.tag !== undefined && exchange.reply.tag !== 'BEGIN') this.#begun = false;
      this.watch?.answered();
    }
  }

  async #simple(sql: string): Promise<{ command: string }> {
    if (this.#owesBegin) {
      this.#owesBegin = false;
      await this.#simple('BEGIN').catch((error) => {
        this.#begun = false;
        throw error;
      });
    }
    this.watch?.asked();
    try {
      return await this.#client.query(sql);
    } catch (error) {
      throw this.#translate(error, sql);
    } finally {
      this.watch?.answered();
    }
  }

  #translate(error: unknown, sql: string): SqlError {
    const options = { cause: error };
    // The severity is translated into the server's language, so the codes that end a session are named too.
    if (
      !isServerError(error) ||
      /^(FATAL|PANIC)$/.test(error.severity ?? '') ||
      /^(57P0|25P03)/.test(error.code ?? '')
    ) {
      this.lost = true;
      return new SqlError(databaseMessages.connectionLost(this.#identity, causeOf(error)), '08006', options);
    }
    const { message, detail, hint, code = 'XX000' } = error;
    const cause = [message, detail, hint].flatMap((part) => part?.slice(0, 500).replace(/\.$/, '') ?? []).join('. ');
    return new SqlError(databaseMessages.refused(this.#identity, cause, code, excerpt(sql)), code, options);
  }
}

function numberPlaceholders({ tokens }: Statement): string {
  let count = 0;
  return tokens
    .map(({ kind, text }) => (kind === 'placeholder' ? ` $${++count} ` : text === '??' ? '?' : text))
    .join('');
}
