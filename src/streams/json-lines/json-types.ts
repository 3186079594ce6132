import type { Logger } from '../../job/context.js';
import type { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { formatMessage } from '../../messages/message.js';
import { nearName } from '../../messages/near-name.js';
import { Decimal } from '../../records/decimal.js';
import {
  COLUMN_TYPES,
  type Column,
  declaredColumns,
  declaredSpelling,
  type Spelling,
} from '../columns/column-types.js';
import { type Fields, fieldOf, hasFields, plainText } from '../columns/item-values.js';
import { blameValue, UnreadableValue } from '../columns/unreadable-value.js';

export const JSON_TYPE_PROPERTIES = ['types', 'decimalMark', 'dateOrder'];

const JSON_SPELLING: Spelling = { decimalMark: '.', dateOrder: null };

/** Gives the fields of parsed JSON the types that a reader declares. `place` is called only for a message. */
export class JsonTypes {
  readonly #columns: readonly Column[];
  readonly #spelling: Spelling;
  readonly #log: Logger;
  readonly #absent = new Set<Column>();

  constructor(settings: Settings, log: Logger) {
    this.#columns = declaredColumns(settings, 'types') ?? [];
    const { decimalMark, dateOrder } = declaredSpelling(settings);
    this.#spelling = { decimalMark: decimalMark ?? 'assumed-point', dateOrder };
    this.#log = log;
  }

  /** Changes the item in place. */
  apply(item: unknown, place: () => string): unknown {
    for (const column of this.#columns) {
      const isOwn = hasFields(item) && column.name in item;
      const dot = isOwn ? -1 : column.name.lastIndexOf('.');
      const holder = dot === -1 ? item : fieldOf(item, column.name.slice(0, dot));
      const key = column.name.slice(dot + 1);
      if (!hasFields(holder)) continue;
      if (Object.hasOwn(holder, key)) Reflect.set(holder, key, this.convert(holder[key], column, place));
      else if (!this.#absent.has(column)) this.#warnOfSpelling(column, key, holder, place());
    }
    return item;
  }

  convert(value: unknown, { name, type }: Column, place: () => string): unknown {
    if (value == null) return null;
    if (type === 'decimal' && typeof value === 'number') return Decimal.from(value);
    try {
      const text = plainText(value);
      if (text === undefined)
        throw new UnreadableValue(
          JSON.stringify(value, (_, each) => plainText(each) ?? each),
          'a single value',
        );
      if (type === 'text') return text;
      const spelling = typeof value === 'string' ? this.#spelling : JSON_SPELLING;
      return text.trim() === '' ? null : COLUMN_TYPES[type](text.trim(), spelling);
    } catch (error) {
      throw blameValue(error, place(), name);
    }
  }

  /** A field may be optional, but under another spelling it would pass as a double. */
  #warnOfSpelling(column: Column, key: string, holder: Fields, place: string): void {
    this.#absent.add(column);
    const near = nearName(key, Object.keys(holder));
    if (near !== undefined) this.#log.warn(formatMessage(fileMessages.typedFieldAbsent(place, column.name, near)));
  }
}
