import type { Database, Statement } from 'better-sqlite3';
import type { InsertTarget } from '../../job/data-source.js';
import type { Rows } from '../session.js';
import type { Table, TableColumn } from '../table-columns.js';
import { affinityOf, toStored } from './sqlite-values.js';

/** Beyond this many values in a statement there is no more speed to gain. */
const VALUES_PER_STATEMENT = 256;
const ROWS_PER_STATEMENT = 50;

/** Inserts many rows with each statement, which saves most of the cost of calling the driver. */
export class SqliteInsert {
  readonly #handle: Database;
  readonly #columns: readonly { column: TableColumn; affinity: ReturnType<typeof affinityOf> }[];
  readonly #clauses: [head: string, tail: string];
  readonly #byRowCount: Statement[] = [];
  readonly #mostRows: number;
  /** One statement's worth, filled again for each. */
  readonly #values: unknown[];

  constructor(handle: Database, table: Table, target: InsertTarget) {
    const columns = target.columns.map((name) => table.column(name));
    this.#handle = handle;
    this.#columns = columns.map((column) => ({ column, affinity: affinityOf(column.type) }));
    this.#clauses = table.insertClauses(columns, target.upsertKey);
    this.#mostRows = Math.min(ROWS_PER_STATEMENT, Math.ceil(VALUES_PER_STATEMENT / columns.length));
    this.#values = Array.from({ length: this.#mostRows * columns.length }, () => null);
  }

  run(rows: Rows): void {
    const values = this.#values;
    let filled = 0;
    for (const row of rows) {
      let index = 0;
      for (const { column, affinity } of this.#columns) values[filled++] = toStored(row[index++], column, affinity);
      if (filled < values.length) continue;
      this.#statement(this.#mostRows).run(...values);
      filled = 0;
    }
    if (filled > 0) this.#statement(filled / this.#columns.length).run(...values.slice(0, filled));
  }

  #statement(rowCount: number): Statement {
    const known = this.#byRowCount[rowCount];
    if (known) return known;
    const [head, tail] = this.#clauses;
    const row = `(${this.#columns.map(() => '?').join(', ')})`;
    const statement = this.#handle.prepare(`${head} VALUES ${Array(rowCount).fill(row).join(', ')}${tail}`);
    this.#byRowCount[rowCount] = statement;
    return statement;
  }
}
