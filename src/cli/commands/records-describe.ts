import { parse } from 'node:path';
import { formatName, parseName, quoteName } from '../../database/names.js';
import { loadCopybook } from '../../records/copybook/copybook.js';
import { type LayoutRow, layoutRows } from '../../records/describe/layout-rows.js';
import { sqlColumns, sqlName, type TableDialect } from '../../records/describe/sql-table.js';
import { typescriptTypes } from '../../records/describe/typescript-types.js';
import { planFor } from '../../records/record-format.js';
import { type Flags, optionsFrom } from './records-flags.js';

export function layout(file: string | undefined, flags: Flags): void {
  const options = optionsFrom('layout', { copybook: file, ...flags });
  const root = loadCopybook(options.copybook, options).layout(options.record);
  const items = layoutRows(root);
  if (flags.json) {
    console.log(JSON.stringify({ length: root.size, items }, undefined, 2));
    return;
  }
  const rows = [['Item', 'Offset', 'Position', 'Length', ''], ...items.flatMap(cellsOf)];
  const width = rows.reduce((most, [name = '']) => Math.max(most, name.length), 0);
  for (const [name = '', ...cells] of rows) {
    const clauses = cells.pop();
    console.log(`${name.padEnd(width)}${cells.map((cell) => cell.padStart(10)).join('')}  ${clauses}`.trimEnd());
  }
  const varies = items.some(({ occurs }) => occurs?.dependingOn);
  console.log(`\nRecord length: ${root.size}${varies ? ' at most. Offsets are those with every table full.' : ''}`);
}

function cellsOf({
  level,
  depth,
  name,
  offset,
  length,
  picture,
  occurs,
  redefines,
  conditions = [],
}: LayoutRow): string[][] {
  const indent = '  '.repeat(depth);
  const times = occurs?.dependingOn ? `${occurs.min} TO ${occurs.max} DEPENDING ON ${occurs.dependingOn}` : occurs?.max;
  const clauses = [redefines && `REDEFINES ${redefines}`, picture, times && `OCCURS ${times}`]
    .filter(Boolean)
    .join(' ');
  return [
    [`${indent}${`${level}`.padStart(2, '0')} ${name}`, `${offset}`, `${offset + 1}`, `${length}`, clauses],
    ...conditions.map((condition) => [`${indent}  88 ${condition.name}`, '', '', '', `VALUE ${condition.values}`]),
  ];
}

export function table(file: string | undefined, flags: Flags & { table?: string; dialect: TableDialect }): void {
  const options = optionsFrom('table', { copybook: file, ...flags });
  const { root } = planFor(options);
  const name = flags.table ?? quoteName(sqlName(root.name ?? parse(options.copybook).name));
  // Every name is quoted, since COBOL and SQL reserve different words.
  const columns = sqlColumns(root, flags.dialect).map((column) => `  ${quoteName(column.name)} ${column.type}`);
  console.log(`CREATE TABLE ${formatName(parseName(name, flags.dialect))} (\n${columns.join(',\n')}\n);`);
}

export function types(file: string | undefined, flags: Flags): void {
  const options = optionsFrom('types', { copybook: file, ...flags });
  process.stdout.write(typescriptTypes(planFor(options), options.copybook, options.lenient ?? false));
}
