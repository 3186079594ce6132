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
import { Exchange, type Reply } from './exchange.js';
import { PostgresInsert } from './postgres-insert.js';
import { toText } from './postgres-values.js';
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

const isServerError = (error: unknown): error is DatabaseError => error instanceof Error && 'severity' in error;

export async function openPostgresSession(
  url: string,
  identity: string,
  { postgresSettings = {}, onNotification }: ConnectionOptions,
): Promise<Session> {
  const { default: pg } = await loadDriver('pg', () => import('pg'));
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
  readonly #identity: string;
  #begun = false;
  #namesUsed = 0;
  readonly #namesToFree: string[] = [];
  readonly #prepared = new BoundedCache<string>(200, (name) => this.#namesToFree.push(name));
  readonly #inserts = new BoundedCache<PostgresInsert>(50);

  constructor(client: Client, identity: string) {
    this.#client = client;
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
      const valueLists = insert.valueLists(rows.slice(start, start + INSERT_BATCH_ROWS));
      await this.#exchange(insert.sql, () => insert.sql, valueLists, false);
    }
  }

  async begin(): Promise<void> {
    await this.control('BEGIN');
    this.#begun = true;
  }

  async commit(): Promise<boolean> {
    this.#begun = false;
    return (await this.#simple('COMMIT')).command === 'COMMIT';
  }

  async control(...statements: string[]): Promise<void> {
    if (statements[0] === 'ROLLBACK') this.#begun = false;
    // A rollback may undo a change to a table.
    if (statements[0]?.startsWith('ROLLBACK')) this.#inserts.clear();
    await this.#simple(statements.join('; '));
  }

  cancel(): Promise<void> {
    return sendCancelRequest(this.#client);
  }

  async takeOver(owner: Owner): Promise<void> {
    await this.#simple(`SET application_name = '${labelOf(owner)}'`);
    for (const deadline = Date.now() + TAKE_OVER_LIMIT_MS; ; await sleep(10)) {
      await this.#simple('SELECT pg_stat_clear_snapshot()');
      const { rows } = await this.#exchange(EARLIER_OWNERS, () => EARLIER_OWNERS, [earlierOwnersValues(owner)], true);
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
    return new PostgresInsert(new Table(target.table, 'postgres', columns as TableColumn[]), target);
  }

  async #run(statement: Statement, rows: Rows, wantsRows: boolean): Promise<Reply> {
    const valueLists = rows.map((values) => Array.from(values, toText));
    const reply = await this.#exchange(statement.sql, () => numberPlaceholders(statement), valueLists, wantsRows);
    if (statement.changesSchema) {
      this.#prepared.clear();
      this.#inserts.clear();
    }
    return reply;
  }

  async #exchange(
    sql: string,
    text: () => string,
    valueLists: (string | null)[][],
    wantsRows: boolean,
  ): Promise<Reply> {
    const known = this.#prepared.get(sql);
    const statement = known ?? this.#prepared.add(sql, `zbatch${this.#namesUsed++}`);
    const close = this.#namesToFree.splice(0);
    const request = { close, statement, text: known ? undefined : text(), valueLists, wantsRows };
    this.watch?.asked();
    try {
      return await new Promise((resolve, reject) => this.#client.query(new Exchange(request, resolve, reject)));
    } catch (error) {
      this.#prepared.drop(sql);
      // Another session has changed a table since the statement was prepared.
      const stale = known && isServerError(error) && error.routine === 'RevalidateCachedQuery';
      if (stale && !this.#begun) return await this.#exchange(sql, text, valueLists, wantsRows);
      throw this.#translate(error, sql);
    } finally {
      this.watch?.answered();
    }
  }

  async #simple(sql: string): Promise<{ command: string }> {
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
