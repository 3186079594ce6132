import type { Connection } from '../../database/connection.js';
import { cliMessages } from '../../messages/catalogue/cli.js';
import { repositoryMessages } from '../../messages/catalogue/repository.js';
import { BatchError, InvalidInputError, SqlError } from '../../messages/errors.js';
import { timestamp } from '../columns.js';
import { LIBERTY_TABLE_PREFIX, type Naming, qualified, repositoryUrl } from '../repository-url.js';
import type { Migration } from './declarations.js';
import { findRepositories } from './find-repositories.js';
import { MIGRATIONS, VERSION_TABLE } from './migrations.js';
import { ddlDialectOf, ensureTable, exists, renderTable } from './render-tables.js';

/** A duplicate key, or a wait for the winner that Db2 gave up. */
const LOST_RACE = /^(23505|40001|57033)$/;
const TABLE_EXISTS = /^(42P07|42710|42S01)$/;

const hasState = (error: unknown, states: RegExp) => error instanceof SqlError && states.test(error.sqlState);

/** The repository's tables in one database. */
export class RepositorySchema {
  readonly #connection: Connection;
  readonly #identity: string;
  readonly #naming: Naming;
  readonly #migrations: readonly Migration[];
  readonly #versions: string;

  constructor(connection: Connection, identity: string, naming: Naming, migrations = MIGRATIONS) {
    this.#connection = connection;
    this.#identity = identity;
    this.#naming = naming;
    this.#migrations = migrations;
    this.#versions = qualified(VERSION_TABLE.name, naming);
  }

  /** Applies each missing migration in a transaction. Of several processes that race, one does the work. */
  async migrate(): Promise<void> {
    let version = await this.#version();
    if (version === 0) {
      await this.#refuseForgottenPrefix();
      await this.#ensureSchema();
      await ensureTable(this.#connection, VERSION_TABLE, this.#naming);
    }
    for (; version < this.#migrations.length; version = await this.#version()) await this.#apply(version + 1);
  }

  async needsMigration(): Promise<boolean> {
    return (await this.#version()) < this.#migrations.length;
  }

  /** Changes nothing. If there is no repository of any version, it names those that the database does hold. */
  async requireExisting(): Promise<void> {
    if (await exists(this.#connection, this.#versions)) return;
    await this.#refuseForgottenPrefix();
    const queries = (await findRepositories(this.#connection)).map(
      (naming) => repositoryUrl('', naming) || 'the URL with neither',
    );
    throw new InvalidInputError(
      queries.length === 0
        ? cliMessages.repositoryAbsent(this.#identity)
        : cliMessages.repositoryElsewhere(this.#identity, queries.join(' and one at ')),
    );
  }

  /** Changes nothing, and names each table and column that is missing. */
  async check(): Promise<void> {
    const version = await this.#version();
    const missing: string[] = [];
    for (const { name, columns } of [VERSION_TABLE, ...this.#migrations.flat()]) {
      missing.push(...(await this.#missingOf(qualified(name, this.#naming), Object.keys(columns))));
    }
    const wanted = this.#migrations.length;
    if (missing.length === 0 && version < wanted) missing.push(`the row of version ${wanted} in ${this.#versions}`);
    if (missing.length === 0) return;
    const { schema, tablePrefix } = this.#naming;
    const flags = [
      `--dialect ${await ddlDialectOf(this.#connection)}`,
      schema && `--schema ${schema}`,
      tablePrefix && `--table-prefix ${tablePrefix}`,
      version > 0 && version < wanted && `--from ${version}`,
    ];
    throw new BatchError(repositoryMessages.schemaIncomplete(this.#identity, missing, flags.filter(Boolean).join(' ')));
  }

  async #missingOf(table: string, columns: readonly string[]): Promise<string[]> {
    if (await exists(this.#connection, table, columns.join(', '))) return [];
    if (!(await exists(this.#connection, table))) return [`table ${table}`];
    const missing = [];
    for (const column of columns) {
      if (!(await exists(this.#connection, table, column))) missing.push(`column ${table}.${column}`);
    }
    return missing;
  }

  async #version(): Promise<number> {
    if (!(await exists(this.#connection, this.#versions))) return 0;
    const [row] = await this.#connection.query<{ V: number | null }>(
      `SELECT MAX(VERSION) AS "V" FROM ${this.#versions}`,
    );
    const version = row?.V ?? 0;
    const known = this.#migrations.length;
    if (version > known) throw new BatchError(repositoryMessages.newerSchema(this.#identity, version, known));
    return version;
  }

  /** A command would otherwise make an empty repository beside the server's, and find no job to show or take over. */
  async #refuseForgottenPrefix(): Promise<void> {
    if (this.#naming.tablePrefix) return;
    const ofServer = qualified(VERSION_TABLE.name, { ...this.#naming, tablePrefix: LIBERTY_TABLE_PREFIX });
    if (await exists(this.#connection, ofServer))
      throw new InvalidInputError(cliMessages.prefixForgotten(this.#identity, LIBERTY_TABLE_PREFIX));
  }

  /** Db2 makes a schema with its first table. */
  async #ensureSchema(): Promise<void> {
    const { schema } = this.#naming;
    if (!schema || this.#connection.dialect !== 'postgres') return;
    const isThere = async () =>
      (await this.#connection.query('SELECT 1 FROM pg_namespace WHERE nspname = lower(?)', [schema])).length > 0;
    if (await isThere()) return;
    await this.#connection.execute(`CREATE SCHEMA ${schema}`).catch(async (error) => {
      if (!(await isThere())) throw error;
    });
  }

  async #apply(version: number): Promise<void> {
    const connection = this.#connection;
    const dialect = await ddlDialectOf(connection);
    const statements = this.#migrations[version - 1]?.flatMap((table) => renderTable(table, dialect, this.#naming));
    let hasWon = false;
    await connection.begin();
    try {
      // The version's row goes in first, so that the losers of a race wait here and create nothing.
      await connection.execute(`INSERT INTO ${this.#versions} VALUES (?, ?)`, [version, timestamp()]);
      hasWon = true;
      for (const statement of statements ?? []) await connection.execute(statement);
      await connection.commit();
    } catch (cause) {
      await connection.rollback();
      if (hasState(cause, TABLE_EXISTS))
        throw new BatchError(repositoryMessages.foreignTables(this.#identity), { cause });
      if (hasWon || !hasState(cause, LOST_RACE)) throw cause;
    }
  }
}
