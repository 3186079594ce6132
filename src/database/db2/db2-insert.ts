import type { InsertTarget, SqlValue } from '../../job/data-source.js';
import { quoteName } from '../names.js';
import type { Table } from '../table-columns.js';

type Run = (sql: string, values: readonly SqlValue[]) => Promise<number>;

/** Gives what writes one row. An upsert is an UPDATE and, if that finds no row, an INSERT. */
export function planInsert(table: Table, target: InsertTarget, run: Run): (row: readonly SqlValue[]) => Promise<void> {
  const columns = target.columns.map((name) => table.column(name));
  const insert = `${table.insertClauses(columns)[0]} VALUES (${columns.map(() => '?').join(', ')})`;
  const key = (target.upsertKey ?? []).map((name) => columns.indexOf(table.column(name)));
  if (key.length === 0 || key.includes(-1)) return async (row) => void (await run(insert, row));

  const others = [...columns.keys()].filter((index) => !key.includes(index));
  const changed = others.length > 0 ? others : key;
  const equal = (index: number) => `${quoteName(columns[index]?.name ?? '')} = ?`;
  const update = `UPDATE ${table.sql} SET ${changed.map(equal).join(', ')} WHERE ${key.map(equal).join(' AND ')}`;
  const order = [...changed, ...key];
  return async (row) => {
    const values = order.map((index) => row[index]);
    if ((await run(update, values)) === 0) await run(insert, row);
  };
}
