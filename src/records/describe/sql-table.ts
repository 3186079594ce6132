import { type FieldType, type Item, isDecimal, membersOf } from '../copybook/model.js';

export const TABLE_DIALECTS = ['postgres', 'sqlite'] as const;
export type TableDialect = (typeof TABLE_DIALECTS)[number];

interface Field {
  readonly item: Item;
  /** Its name, and then that with each further group in front. */
  readonly names: readonly string[];
  readonly isColumn: boolean;
}

interface TypeNames {
  decimal(precision: number, scale: number): string;
  /** For an item with OCCURS. */
  readonly json: string;
}

const TYPES: Readonly<Record<TableDialect, TypeNames>> = {
  // JSONB would refuse low-values.
  postgres: { decimal: (precision, scale) => `NUMERIC(${precision}, ${scale})`, json: 'JSON' },
  sqlite: { decimal: () => 'DECIMAL_TEXT', json: 'TEXT' },
};

const INTEGER_DIGITS = 9;

export const sqlName = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '_');

/** sqlWriter takes no notice of separators. */
const loose = (name: string): string => name.replaceAll('_', '');

function fieldsIn(group: Item, outer: readonly string[], isInTable: boolean): Field[] {
  return membersOf(group).flatMap((item) => {
    const name = sqlName(item.key ?? '');
    const names = [name, ...outer.map((around) => `${around}_${name}`)];
    const isTable = item.occurs !== undefined;
    const isColumn = !isInTable && (isTable || item.type !== undefined);
    return [{ item, names, isColumn }, ...fieldsIn(item, names, isInTable || isTable)];
  });
}

function valueType(type: FieldType, dialect: TableDialect): string {
  if (type.kind === 'float') return 'DOUBLE PRECISION';
  if (type.kind === 'text') return `VARCHAR(${type.utf8Characters ?? (type.national ? type.size / 2 : type.size)})`;
  const digits = type.kind === 'binary' && type.native ? String(256n ** BigInt(type.size) - 1n).length : type.digits;
  const precision = Math.max(digits, digits - type.scale, type.scale);
  if (!isDecimal(type)) return precision > INTEGER_DIGITS ? 'BIGINT' : 'INTEGER';
  return TYPES[dialect].decimal(precision, Math.max(type.scale, 0));
}

function columnType({ type, occurs }: Item, dialect: TableDialect): string {
  return type && !occurs ? valueType(type, dialect) : TYPES[dialect].json;
}

/** The columns that sqlWriter fills from a record with no mapping: each under the shortest name that means it alone. */
export function sqlColumns(record: Item, dialect: TableDialect): { name: string; type: string }[] {
  const fields = fieldsIn(record, [], false);
  const uses = new Map<string, number>();
  for (const name of fields.flatMap(({ names }) => names.map(loose))) uses.set(name, (uses.get(name) ?? 0) + 1);
  return fields
    .filter(({ isColumn }) => isColumn)
    .map(({ item, names }) => ({
      name: names.find((name) => uses.get(loose(name)) === 1) ?? (names.at(-1) as string),
      type: columnType(item, dialect),
    }));
}
