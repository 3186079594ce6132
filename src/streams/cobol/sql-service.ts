// Runs the statements of CALL 'ZBTSQL' on the step's own data source.
import { isCode, tokenize } from '../../database/sql-tokens.js';
import type { DataSource, Dialect, SqlRow, SqlValue } from '../../job/data-source.js';
import { cobolMessages } from '../../messages/catalogue/cobol.js';
import { BatchError, SqlError } from '../../messages/errors.js';
import type { Platform } from '../../records/fields/field-codec.js';
import { CobolError } from '../../zos/cobol/cobol-error.js';
import type { SqlServer } from '../../zos/cobol/container.js';
import { SLOTS, SqlBlock } from './sql-block.js';

/** A program that loops until SQLCODE is 100 would never end after an error. */
const MAX_CALLS_AFTER_FAILURE = 1000;
const NOT_FOUND = 100;

/** How many columns the statement names, or undefined if it has a `*`. */
function countColumns(sql: string, dialect: Dialect): number | undefined {
  let [depth, count, isInList, before] = [0, 0, false, ''];
  for (const { text } of tokenize(sql, dialect).filter(isCode)) {
    const word = text.toUpperCase();
    if (word === '(' || word === '[') depth++;
    else if (word === ')' || word === ']') depth--;
    else if (depth > 0) continue;
    else if (word === 'SELECT' || word === 'RETURNING') [count, isInList] = [1, true];
    else if (/^(FROM|WHERE|ORDER|GROUP|LIMIT)$/.test(word)) isInList = false;
    else if (isInList && word === ',') count++;
    else if (isInList && word === '*' && /^(SELECT|RETURNING|DISTINCT|ALL|[,.])$/.test(before)) return undefined;
    before = word;
  }
  return count;
}

export class SqlService {
  readonly #program: string;
  readonly #block: SqlBlock;
  readonly #dataSource: () => DataSource;
  readonly #cursors = new Map<unknown, Iterator<SqlRow, undefined>>();
  readonly #checkedQueries = new Set<string>();
  #failure: { readonly error: unknown; calls: number } | undefined;

  constructor(program: string, platform: Platform, dataSource: () => DataSource) {
    this.#program = program;
    this.#block = new SqlBlock(platform);
    this.#dataSource = dataSource;
  }

  /**
   * Serves one call of the program. An SQL error is thrown at its end, whatever the program made of it: on PostgreSQL
   * the transaction is spoilt by then, and an unchecked SQLCODE must not lose an update.
   */
  async during<Result>(call: (serve: SqlServer) => Promise<Result>): Promise<Result> {
    try {
      const result = await call((bytes) => this.#serve(bytes));
      if (this.#failure) throw this.#failure.error;
      return result;
    } catch (error) {
      if (error instanceof CobolError && this.#failure) error.cause ??= this.#failure.error;
      throw error;
    } finally {
      this.#failure = undefined;
      this.#cursors.clear();
    }
  }

  async #serve(bytes: Buffer): Promise<Buffer | undefined> {
    const block = this.#block;
    block.bytes = bytes;
    try {
      if (this.#failure) throw this.#failure.error;
      const found = await this.#perform();
      this.#conclude(found ? 0 : NOT_FOUND, found ? '00000' : '02000', '');
    } catch (error) {
      this.#failure ??= { error, calls: 0 };
      if (++this.#failure.calls > MAX_CALLS_AFTER_FAILURE) return undefined;
      const text = error instanceof Error ? error.message : String(error);
      this.#conclude(-1, error instanceof SqlError ? error.sqlState : 'HY000', text);
    }
    return bytes;
  }

  #conclude(code: number, state: string, message: string): void {
    const block = this.#block;
    block.set('SQLCODE', code);
    block.set('SQLSTATE', state);
    block.set('MESSAGE', message.slice(0, 256).replace(/[^ -~]/g, '?'));
    block.clear('INPUTS');
  }

  /** Whether it found or changed a row. */
  async #perform(): Promise<boolean> {
    const block = this.#block;
    const [action, cursor] = [block.get('ACTION'), block.get('CURSOR')];
    if (action === 'F') return this.#fetch(cursor);
    if (action !== 'E' && action !== 'Q') throw this.#misuse('none of ZBT-EXECUTE, ZBT-QUERY and ZBT-FETCH is set');
    const [sql, values, database] = [block.get('STATEMENT') as string, this.#values(), this.#dataSource()];
    if (sql.length === 4096) throw this.#misuse('the statement fills ZBT-STATEMENT, so it may have been cut short');
    if (action === 'E') {
      const count = await database.execute(sql, values);
      block.set('ROW-COUNT', count);
      return count > 0;
    }
    const rows = await database.query(sql, values);
    if (rows[0] && !this.#checkedQueries.has(sql)) this.#checkColumns(sql, database.dialect, Object.keys(rows[0]));
    block.set('ROW-COUNT', rows.length);
    this.#cursors.set(cursor, rows.values());
    return this.#fetch(cursor);
  }

  #values(): SqlValue[] {
    const slots = this.#block.inputs();
    return slots.slice(0, slots.findLastIndex((values) => values.length > 0) + 1).map((values, slot) => {
      if (values.length === 1) return values[0];
      throw this.#misuse(`input ${slot + 1} has ${values.length === 0 ? 'no value' : 'both a number and a text'}`);
    });
  }

  /** A row is an object, in which a repeated or numeric name would move the other columns. */
  #checkColumns(sql: string, dialect: Dialect, names: readonly string[]): void {
    const count = countColumns(sql, dialect);
    if (count === undefined) throw this.#misuse('its query has a *. Name each column');
    if (names.length > SLOTS) throw this.#misuse(`its query has more than ${SLOTS} columns`);
    if (count > names.length || (names.length > 1 && names.some((name) => /^\d+$/.test(name))))
      throw this.#misuse('its query has columns with the same name or with none. Name them with AS');
    if (this.#checkedQueries.size < 500) this.#checkedQueries.add(sql);
  }

  #fetch(cursor: unknown): boolean {
    const rows = this.#cursors.get(cursor);
    if (!rows) throw this.#misuse(`cursor ${cursor} has had no query in this call`);
    const row = rows.next().value;
    this.#block.clear('OUTPUTS');
    for (const [slot, [column, value]] of Object.entries(row ?? {}).entries()) {
      const problem = this.#block.setOutput(slot, value);
      if (problem) throw new SqlError(cobolMessages.unfitColumn(this.#program, column, problem), '22000');
    }
    return row !== undefined;
  }

  #misuse(cause: string): BatchError {
    return new BatchError(cobolMessages.badSqlCall(this.#program, cause));
  }
}
