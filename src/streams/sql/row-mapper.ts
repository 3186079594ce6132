import type { SqlRow } from '../../job/data-source.js';
import type { Settings } from '../../job/settings.js';
import { sqlStreamMessages } from '../../messages/catalogue/database.js';
import { BadRecordError, InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { compileObject } from '../../records/compile-object.js';
import { COLUMN_TYPES, type Column, type ColumnType, declaredColumns } from '../columns/column-types.js';
import { UnreadableValue } from '../columns/unreadable-value.js';
import { looseName, toJson } from './item-fields.js';
import { ADDED_COLUMN } from './keyed-query.js';

interface Mapping {
  readonly column: string;
  readonly field: string;
  readonly type: ColumnType | undefined;
}

const SQL_SPELLING = { decimalMark: '.', dateOrder: null } as const;

function camelCase(name: string): string {
  const words = /[a-z]/.test(name) ? name : name.toLowerCase();
  return words.replace(/[-_ ]+(.)/gu, (_, letter: string) => letter.toUpperCase());
}

/** Makes an item of each row, with the field names and types that the job asks for. */
export class RowMapper {
  readonly #declared: readonly Column[];
  readonly #useCamelCase: boolean;
  readonly #describe: (row: SqlRow) => string;
  #build: ((row: SqlRow) => SqlRow) | undefined;

  constructor(settings: Settings, describe: (row: SqlRow) => string) {
    this.#declared = declaredColumns(settings, 'columns') ?? [];
    this.#useCamelCase = settings.choice('fieldNames', ['asIs', 'camelCase']) === 'camelCase';
    this.#describe = describe;
  }

  toItem(row: SqlRow): SqlRow {
    this.#build ??= compileObject(
      this.#map(Object.keys(row).filter((name) => !name.startsWith(ADDED_COLUMN))).map(({ column, field, type }) => ({
        name: field,
        from: column,
        convert: type && ((_: unknown, source: SqlRow) => this.#convert(source, column, type)),
      })),
    );
    return this.#build(row);
  }

  #map(columns: readonly string[]): Mapping[] {
    const repeated = columns.find((name) => columns.includes(`${name}:1`));
    if (repeated) throw new InvalidInputError(sqlStreamMessages.fieldTwice(repeated));
    const declaredFor = new Map<string, Column>();
    for (const declared of this.#declared) {
      const { name } = declared;
      const column = columns.includes(name) ? name : columns.find((each) => looseName(each) === looseName(name));
      if (column === undefined)
        throw new InvalidInputError(sqlStreamMessages.noQueryColumn(name, didYouMean(name, columns)));
      declaredFor.set(column, declared);
    }
    const mappings = columns.map((column) => {
      const declared = declaredFor.get(column);
      return {
        column,
        field: declared?.name ?? (this.#useCamelCase ? camelCase(column) : column),
        type: declared?.type,
      };
    });
    const twice = mappings.find(({ field }, index) => mappings.findIndex((other) => other.field === field) < index);
    if (twice) throw new InvalidInputError(sqlStreamMessages.fieldTwice(twice.field));
    return mappings;
  }

  #convert(row: SqlRow, column: string, type: ColumnType): unknown {
    const value = row[column];
    const text = String(value);
    if (value === null || (type !== 'text' && text.trim() === '')) return null;
    try {
      return type === 'text' ? text : COLUMN_TYPES[type](text.trim(), SQL_SPELLING);
    } catch (error) {
      if (!(error instanceof UnreadableValue)) throw error;
      throw new BadRecordError(sqlStreamMessages.badColumnValue(column, this.#describe(row), toJson(value), type));
    }
  }
}
