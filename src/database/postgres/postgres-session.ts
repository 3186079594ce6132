import { setTimeout as sleep } from 'node:timers/promises';
import type { Client, DatabaseError, QueryConfig, QueryResult } from 'pg';
import type { InsertTarget, SqlRow, SqlValue } from '../../job/data-source.js';
import { DEFERRED } from '../../job/deferrable-writes.js';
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
import { type Call, Exchange, type Reply } from './exchange.js';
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

/**
 * A server that waits for a lock reads nothing, and would afterwards run the COMMIT of a job that was killed long
 * before. This has it look for the end of the connection meanwhile. It gives a row if the server can.
 */
const NOTICE_OUR_END = `SELECT set_config('client_connection_check_interval', '50', false)
  WHERE current_setting('client_connection_check_interval', true) IS NOT NULL AND version() LIKE '%linux%'`;
/** That end queues behind our data, of which the server's socket takes 128 KiB by default. */
const MOST_BYTES_WITH_COMMIT = 96 * 1024;

const CONNECT_LIMIT_MS = 30_000;
const LOOK_LIMIT_MS = 5000;
const TAKE_OVER_LIMIT_MS = 10_000;
const INSERT_BATCH_ROWS = 10_000;
/** A COPY takes longer to start than a prepared INSERT. */
const FEWEST_ROWS_TO_COPY = 8;
/** Fewer are not worth a write to the socket of their own. */
const FEWEST_ROWS_TO_SEND_EARLY = 100;
/** The server takes about five times as long over a row as it takes to encode one. */
const HEAD_SHARE = 0.2;
const DIVISION_BY_ZERO = '22012';

const textsOf = (rows: Rows) => rows.map((values) => Array.from(values, toText));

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
    const setUp = {
      text: [SETTINGS, ...asked, NOTICE_OUR_END, WHICH_BACKEND].join('; '),
      query_timeout: CONNECT_LIMIT_MS,
    };
    const results = [await client.query(setUp as QueryConfig)].flat() as QueryResult<Backend>[];
    const newClient = () =>
      new pg.Client({ ...config, connectionTimeoutMillis: LOOK_LIMIT_MS, query_timeout: LOOK_LIMIT_MS });
    session.watch = new SilenceWatch(client, results.at(-1)?.rows[0] as Backend, newClient);
    session.noticesOurEnd = results.at(-2)?.rowCount === 1;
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
  noticesOurEnd = false;
  readonly #client: Client;
  readonly #tap: RowTap;
  readonly #identity: string;
  #begun = false;
  /** BEGIN travels with the transaction's first statement. */
  #owesBegin = false;
  /** Holds the deferred statements, whose answer has not been asked for yet. */
  #open: Exchange | undefined;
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

  async executeMany(statement: Statement, rows: Rows, countLater?: (changed: number) => void): Promise<number> {
    if (!countLater || statement.changesSchema) return (await this.#run(statement, rows, false)).changed;
    const call = { sql: statement.sql, valueLists: textsOf(rows), countLater };
    const exchange = this.#add(call, () => numberPlaceholders(statement));
    if (rows.length >= FEWEST_ROWS_TO_SEND_EARLY) exchange.sendEarly();
    return DEFERRED;
  }

  defer(statement: Statement, values: readonly SqlValue[], unlessOneChanged?: () => Error): void {
    const valueLists = textsOf([values]);
    if (!unlessOneChanged)
      return void this.#add({ sql: statement.sql, valueLists }, () => numberPlaceholders(statement));
    // The COMMIT may be on its way already, and only an error stops it.
    this.#add(
      { sql: `${statement.sql} -- one row`, valueLists, unlessOneChanged },
      () =>
        `WITH changed AS (${numberPlaceholders(statement)} RETURNING 1) SELECT 1 / (count(*) = 1)::int FROM changed`,
    );
  }

  async insert(target: InsertTarget, rows: Rows, mayDefer: boolean): Promise<void> {
    const key = JSON.stringify(target);
    const insert = this.#inserts.get(key) ?? this.#inserts.add(key, await this.#planInsert(target));
    for (let start = 0; start < rows.length; start += INSERT_BATCH_ROWS) {
      const batch = rows.slice(start, start + INSERT_BATCH_ROWS);
      const isLast = start + batch.length === rows.length;
      const isEarly = mayDefer && batch.length >= FEWEST_ROWS_TO_SEND_EARLY;
      const hasNul =
        insert.copySql && batch.length >= FEWEST_ROWS_TO_COPY
          ? this.#addCopy(insert.copySql, insert.columns, batch, isEarly)
          : this.#addInsert(insert, batch);
      // The server refuses a NUL without saying where it is, and only the caller can add that.
      if (!mayDefer || !isLast || hasNul) await this.#finish();
      else if (isEarly) this.#open?.sendEarly();
    }
  }

  begin(): void {
    this.#begun = this.#owesBegin = true;
  }

  async commit(): Promise<boolean> {
    if (this.#open && (!this.noticesOurEnd || this.#open.bytes > MOST_BYTES_WITH_COMMIT)) await this.#finish();
    if (!this.#open) return this.#endUnsent() || (await this.#simple('COMMIT')).command === 'COMMIT';
    this.#open.addControl('COMMIT');
    const { tag } = await this.#finish();
    this.#begun = false;
    return tag === 'COMMIT';
  }

  async control(...statements: string[]): Promise<void> {
    // A rollback may undo a change to a table.
    if (statements[0]?.startsWith('ROLLBACK')) this.#inserts.clear();
    if (statements[0] === 'ROLLBACK' && this.#open) await this.#finish().catch(() => {});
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
      const { rows } = await this.#exchange({
        sql: EARLIER_OWNERS,
        valueLists: [earlierOwnersValues(owner)],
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
    const valueLists = textsOf(rows);
    const reply = await this.#exchange({ sql: statement.sql, valueLists, wantsRows }, () =>
      numberPlaceholders(statement),
    );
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

  /** Tells whether the rows hold a NUL, as does `#addCopy`. */
  #addInsert(insert: PostgresInsert, rows: Rows): boolean {
    const valueLists = insert.valueLists(rows);
    this.#add({ sql: insert.sql, valueLists });
    return valueLists.some((values) => values.some((text) => text.includes('\0')));
  }

  /** With `isEarly`, the server works on the first rows while the others are encoded. */
  #addCopy(sql: string, columns: readonly string[], rows: Rows, isEarly: boolean): boolean {
    const headCount = isEarly ? Math.ceil(rows.length * HEAD_SHARE) : rows.length;
    const head = copyData(rows.slice(0, headCount), columns);
    const exchange = this.#add({ sql, valueLists: [[]] });
    let tail: Buffer | undefined;
    exchange.addCopyData(head);
    try {
      if (isEarly) exchange.sendEarly();
      tail = copyData(rows.slice(headCount), columns);
      if (tail.length > 0) exchange.addCopyData(tail);
      return head.includes(0) || tail.includes(0);
    } finally {
      exchange.endCopy(tail !== undefined);
    }
  }

  #add(call: Call, text = () => call.sql): Exchange {
    this.#open ??= new Exchange(this.#client, this.#tap);
    const known = this.#prepared.get(call.sql);
    const statement = known ?? this.#prepared.add(call.sql, `zbatch${this.#namesUsed++}`);
    for (const name of this.#namesToFree.splice(0)) this.#open.free(name);
    if (this.#owesBegin) this.#open.addControl('BEGIN');
    this.#owesBegin = false;
    this.#open.add(call, statement, known ? undefined : text());
    return this.#open;
  }

  async #finish(): Promise<Reply> {
    const exchange = this.#open as Exchange;
    this.#open = undefined;
    this.watch?.asked(exchange.bytesSentEarly);
    try {
      await exchange.end();
      return exchange.reply;
    } catch (error) {
      const { unfinished } = exchange;
      for (const { sql } of unfinished) this.#prepared.drop(sql);
      const { sql = '', unlessOneChanged } = unfinished[0] ?? {};
      // A BEGIN can be cancelled too, and the next statement must not then commit by itself.
      if (sql === 'BEGIN' || sql === 'COMMIT') this.#begun = false;
      if (unlessOneChanged && isServerError(error) && error.code === DIVISION_BY_ZERO) throw unlessOneChanged();
      throw this.#translate(error, sql);
    } finally {
      this.watch?.answered();
    }
  }

  async #exchange(call: Call, text?: () => string): Promise<Reply> {
    const mayRepeat = !this.#begun && this.#prepared.get(call.sql) !== undefined;
    this.#add(call, text);
    try {
      return await this.#finish();
    } catch (error) {
      // Another session has changed a table since the statement was prepared.
      const { cause } = error as Error;
      if (mayRepeat && isServerError(cause) && cause.routine === 'RevalidateCachedQuery')
        return this.#exchange(call, text);
      throw error;
    }
  }

  async #simple(sql: string): Promise<{ command: string }> {
    if (this.#open) await this.#finish();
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
