import { parseName, quoteName } from '../../database/names.js';
import type { ArtifactContext, ArtifactProperties } from '../../job/context.js';
import type { DataSource, Dialect, SqlRow, SqlValue } from '../../job/data-source.js';
import { Settings } from '../../job/settings.js';
import { sqlStreamMessages } from '../../messages/catalogue/database.js';
import { InvalidInputError, SqlError } from '../../messages/errors.js';
import { type BoundSql, SqlTemplate } from './sql-template.js';

/** A key's place relative to some values. Fewer values than key columns are compared with the first columns. */
export type KeyCondition = readonly [relation: 'after' | 'from' | 'at' | 'before', values: readonly SqlValue[]];

/** The names of the columns that we add to a query's own. */
export const ADDED_COLUMN = 'zbatch$';
/** Equal for rows whose keys the database takes as equal, which only it can say: think of collations. */
export const TIE_GROUP = `${ADDED_COLUMN}group`;

const OPERATORS = {
  ASC: { after: '>', from: '>=', at: '=', before: '<' },
  DESC: { after: '<', from: '<=', at: '=', before: '>' },
} as const;

/** The trouble is never one row's: a reader that blamed a record would be asked for the same page for ever. */
class QueryError extends SqlError {
  override get blamesRecord(): boolean {
    return false;
  }
}

const FIRST_COPY = `${ADDED_COLUMN}key0`;

/** Numbers compare here as in the database, so it need neither rank them nor send them twice. */
function withAddedColumns(rows: SqlRow[], key: string): SqlRow[] {
  let [group, previous]: [number, unknown] = [0, undefined];
  for (const row of rows) {
    const value = row[key];
    if (value !== previous && !Object.is(value, previous)) group++;
    previous = value;
    row[FIRST_COPY] = value;
    row[TIE_GROUP] = group;
  }
  return rows;
}

/** A user's query, read in the order of its key and outside the step's transaction. */
export class KeyedQuery {
  /** Each column's name, with ` DESC` after it if so. */
  readonly key: readonly string[];
  readonly #source: DataSource;
  readonly #query: BoundSql;
  readonly #names: readonly string[];
  readonly #columns: readonly string[];
  readonly #direction: 'ASC' | 'DESC';
  readonly #copies: readonly string[];
  /** The key, once it is known to be one column that always holds numbers. */
  #numberKey: string | undefined;

  constructor(context: ArtifactContext, { properties, segments }: ArtifactProperties) {
    const settings = new Settings('sqlReader', properties);
    settings.required('query');
    settings.required('key');
    const parts = (settings.list('key') ?? []).map((part) => /^(.*?)(?:\s+(ASC|DESC))?$/is.exec(part) ?? []);
    const directions = new Set(parts.map(([, , direction = 'ASC']) => direction.toUpperCase()));
    if (directions.size !== 1) throw settings.invalid('key', 'a list of columns, all ascending or all DESC');

    this.#source = context.dataSource(settings.optional('dataSource'), { transactional: false });
    const template = new SqlTemplate('sqlReader', segments.query, this.#source.dialect);
    const names = parts.map(([, name = '']) => parseName(name, this.#source.dialect).name);
    this.#query = template.bind(template.onlyStatement());
    this.#direction = directions.has('DESC') ? 'DESC' : 'ASC';
    this.#names = names;
    this.#columns = names.map(quoteName);
    this.#copies = names.map((_, index) => `${ADDED_COLUMN}key${index}`);
    this.key = names.map((name) => (this.#direction === 'DESC' ? `${name} DESC` : name));
  }

  get dialect(): Dialect {
    return this.#source.dialect;
  }

  /** A row's key exactly as the database holds it. */
  keyOf(row: SqlRow): SqlValue[] {
    return this.#copies.map((name) => row[name]);
  }

  /** Positions that were saved under `earlier` still mean the same if the key has only grown since. */
  requireKeyStartsWith(earlier: readonly string[]): void {
    if (earlier.every((name, index) => name.toLowerCase() === this.key[index]?.toLowerCase())) return;
    throw new InvalidInputError(sqlStreamMessages.keyChanged(earlier.join(', '), this.key.join(', ')));
  }

  async page(conditions: readonly KeyCondition[], limit: number): Promise<SqlRow[]> {
    const order = this.#order(this.#direction);
    const rows = `SELECT * ${this.#from(conditions)} ${order} ${this.#first(limit)}`;
    if (this.#numberKey !== undefined) return withAddedColumns(await this.#run(rows, conditions), this.#numberKey);
    const added = `${this.#selectKey()}, dense_rank() OVER (${order}) AS "${TIE_GROUP}"`;
    const page = await this.#run(`SELECT page.*, ${added} FROM (${rows}) AS page ${order}`, conditions);
    const [name = '', another] = this.#names;
    if (this.dialect === 'postgres' && !another && typeof page[0]?.[name] === 'number') this.#numberKey = name;
    return page;
  }

  async endKey(end: 'first' | 'last', conditions: readonly KeyCondition[]): Promise<SqlValue[] | undefined> {
    const order = this.#order((end === 'first') === (this.#direction === 'ASC') ? 'ASC' : 'DESC');
    const [row] = await this.#run(
      `SELECT ${this.#selectKey()} ${this.#from(conditions)} ${order} ${this.#first(1)}`,
      conditions,
    );
    return row && this.keyOf(row);
  }

  /** No comparison is true for NULL, so paging would pass such a row by. */
  async refuseNullKeys(): Promise<void> {
    const anyNull = this.#columns.map((column) => `${column} IS NULL`).join(' OR ');
    const rows = await this.#run(`SELECT 1 ${this.#from([])} WHERE ${anyNull} ${this.#first(1)}`, []);
    if (rows.length > 0) throw new InvalidInputError(sqlStreamMessages.nullKey(this.key.join(', ')));
  }

  /** The keys, in order, that cut the rows into about equal parts. They come from one statement, so one snapshot. */
  async splitKeys(parts: number): Promise<SqlValue[][]> {
    const [counted] = await this.#run(`SELECT count(*) AS "total" ${this.#from([])}`, []);
    const total = Number(counted?.total);
    const places = Array.from({ length: parts }, (_, part) => Math.floor((total * part) / parts) + 1);
    const numbered = `SELECT ${this.#selectKey()}, row_number() OVER (${this.#order(this.#direction)}) AS place`;
    const sql = `SELECT * FROM (${numbered} ${this.#from([])}) AS numbered WHERE place > 1 AND place IN (${places})`;
    return (await this.#run(`${sql} ORDER BY place`, [])).map((row) => this.keyOf(row));
  }

  /** SQLite's `+` hides a column's declared type, so that the value is not made a Decimal. */
  #selectKey(): string {
    const prefix = this.#source.dialect === 'sqlite' ? '+' : '';
    return this.#columns.map((column, index) => `${prefix}${column} AS "${this.#copies[index]}"`).join(', ');
  }

  #first(count: number): string {
    return this.#source.dialect === 'sqlite' ? `LIMIT ${count}` : `FETCH FIRST ${count} ROWS ONLY`;
  }

  #order(direction: 'ASC' | 'DESC'): string {
    return `ORDER BY ${this.#columns.map((column) => `${column} ${direction}`).join(', ')}`;
  }

  #from(conditions: readonly KeyCondition[]): string {
    const tests = conditions.map(([relation, values]) => {
      const columns = this.#columns.slice(0, values.length).join(', ');
      return `(${columns}) ${OPERATORS[this.#direction][relation]} (${values.map(() => '?').join(', ')})`;
    });
    return `FROM (${this.#query.sql}) AS q${tests.length > 0 ? ` WHERE ${tests.join(' AND ')}` : ''}`;
  }

  async #run(sql: string, conditions: readonly KeyCondition[]): Promise<SqlRow[]> {
    try {
      return await this.#source.query(sql, [...this.#query.values, ...conditions.flatMap(([, values]) => values)]);
    } catch (cause) {
      if (!(cause instanceof SqlError)) throw cause;
      throw new QueryError(sqlStreamMessages.readFailed(this.key.join(', '), cause.message), cause.sqlState, { cause });
    }
  }
}
