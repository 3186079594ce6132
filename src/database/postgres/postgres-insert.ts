import type { InsertTarget } from '../../job/data-source.js';
import { quoteName } from '../names.js';
import type { Rows } from '../session.js';
import type { Table } from '../table-columns.js';
import { toArrayText, toText } from './postgres-values.js';

/** One INSERT that takes each column as an array. Unlike COPY it can upsert, and obeys views and row security. */
export class PostgresInsert {
  readonly sql: string;
  /** The same as a COPY, which is faster, if that has the same effect. */
  readonly copySql: string | undefined;
  readonly columns: readonly string[];
  readonly #keyIndexes: readonly number[];

  constructor(table: Table, target: InsertTarget, takesCopy: boolean) {
    const columns = target.columns.map((name) => table.column(name));
    const [head, tail] = table.insertClauses(columns, target.upsertKey);
    // Arrays do not nest, and an array of boxes has another separator.
    const viaText = (type: string) => type.endsWith('[]') || type === 'box';
    const arrays = columns.map(({ type }, index) => `$${index + 1}::${viaText(type) ? 'text' : type}[]`);
    const selected = columns.map(({ type }, index) => (viaText(type) ? `c${index}::${type}` : `c${index}`));
    const names = columns.map((_, index) => `c${index}`);
    this.sql = `${head} SELECT ${selected.join(', ')} FROM unnest(${arrays.join(', ')}) AS given (${names.join(', ')})${tail}`;
    this.columns = columns.map(({ name }) => name);
    this.copySql =
      takesCopy && tail === '' ? `COPY ${table.sql} (${this.columns.map(quoteName).join(', ')}) FROM STDIN` : undefined;
    this.#keyIndexes = (target.upsertKey ?? []).map((name) => columns.indexOf(table.column(name)));
  }

  /** The statement's values, once for each time it must run. */
  valueLists(rows: Rows): string[][] {
    return this.#rounds(rows).map((round) => this.columns.map((name, index) => toArrayText(round, index, name)));
  }

  /** One statement may not update a row twice, so a key's second row waits for the second round. */
  #rounds(rows: Rows): Rows[] {
    if (this.#keyIndexes.length === 0 || this.#keyIndexes.includes(-1)) return [rows];
    const rounds: Rows[number][][] = [];
    const seen = new Map<string, number>();
    for (const row of rows) {
      // Trailing blanks and zeros may not count to the server. A needless extra round does no harm.
      const parts = this.#keyIndexes.map((index) => toText(row[index], this.columns[index] ?? index));
      const key = parts.map((part) => part?.trimEnd().replace(/\.0*$|(\.\d*[1-9])0+$/, '$1')).join('\0');
      const round = seen.get(key) ?? 0;
      if (!parts.includes(null)) seen.set(key, round + 1);
      if (round === rounds.length) rounds.push([]);
      rounds[round]?.push(row);
    }
    return rounds;
  }
}
