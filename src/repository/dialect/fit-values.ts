// SQLite stores any text. PostgreSQL and Db2 have widths, and take no NUL.
import {
  ColumnNode,
  type ColumnUpdateNode,
  type InsertQueryNode,
  type OperationNode,
  TableNode,
  type UpdateQueryNode,
  ValueNode,
  ValuesNode,
} from 'kysely';
import { repositoryMessages } from '../../messages/catalogue/repository.js';
import { InvalidInputError } from '../../messages/errors.js';
import { TABLES } from '../migrations/migrations.js';

export const withoutNul = (text: string): string => text.replaceAll('\0', '\u2400');

export function clip(text: string, width: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(width)).read);
}

function fitValue(table: OperationNode | undefined, column: OperationNode | undefined, value: unknown): unknown {
  if (typeof value !== 'string' || !table || !TableNode.is(table) || !column || !ColumnNode.is(column)) return value;
  const [tableName, columnName] = [table.table.identifier.name, column.column.name];
  const { width, isClipped } = TABLES.get(tableName)?.columns[columnName] ?? {};
  const text = withoutNul(value);
  if (width === undefined || Buffer.byteLength(text) <= width) return text;
  if (isClipped) return clip(text, width);
  throw new InvalidInputError(repositoryMessages.tooLong(`${tableName}.${columnName}`, width, clip(text, 60)));
}

const fitNode = (table: OperationNode | undefined, column: OperationNode | undefined, node: OperationNode) =>
  ValueNode.is(node) ? { ...node, value: fitValue(table, column, node.value) } : node;

export function fitInsert(node: InsertQueryNode): InsertQueryNode {
  const { into, columns, values } = node;
  if (!values || !ValuesNode.is(values)) return node;
  const rows = values.values.map((row) =>
    row.kind === 'PrimitiveValueListNode'
      ? { ...row, values: row.values.map((value, index) => fitValue(into, columns?.[index], value)) }
      : { ...row, values: row.values.map((value, index) => fitNode(into, columns?.[index], value)) },
  );
  return { ...node, values: ValuesNode.create(rows) };
}

export function fitUpdate(node: UpdateQueryNode): UpdateQueryNode {
  const fitOne = (update: ColumnUpdateNode) => ({ ...update, value: fitNode(node.table, update.column, update.value) });
  return { ...node, updates: node.updates?.map(fitOne) };
}
