import type { Settings } from '../../job/settings.js';
import { codeAt } from '../../records/code-at.js';
import { type Decimal, parsePlain } from '../../records/decimal.js';
import { type DateOrder, orderShownBy, parseDate } from './dates.js';
import { type DecimalMark, markShownBy, parseNumber } from './numbers.js';
import { UnreadableValue } from './unreadable-value.js';

/** How a file spells numbers and dates. */
export interface Spelling {
  readonly decimalMark: DecimalMark;
  readonly dateOrder: DateOrder;
}

/** From twelve digits on, a spreadsheet keeps only the first six. */
const ROUNDED_FOR_DISPLAY = /^-?\d(?:[.,]\d{1,5})?E\+(?:1[1-9]|[2-9]\d)$/;
const [LETTER_E, POINT] = [0x45, 0x2e];
const BOOLEANS = new Map([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

function parseWhole(text: string, spelling: Spelling): number | bigint {
  const plain = parsePlain(text);
  if (plain?.scale === 0 && codeAt(text, text.length - 1) !== POINT) return plain.units;
  const value = parseNumber(text, spelling);
  const whole = value.truncate(0);
  // A spreadsheet shows a long account number as 1.23457E+15, and saves it so.
  if (whole.equals(value) && !/e\+?0*[1-9]\d/i.test(text)) return whole.units;
  throw new UnreadableValue(text, 'a whole number with all its digits');
}

/** Each takes text that is trimmed and not empty. */
export const COLUMN_TYPES = {
  text: (text: string) => text,
  decimal(text: string, spelling: Spelling): Decimal {
    if (text.length > 4 && codeAt(text, text.length - 4) === LETTER_E && ROUNDED_FOR_DISPLAY.test(text)) {
      throw new UnreadableValue(text, 'a number with all its digits (a spreadsheet has rounded it to fit its column)');
    }
    return parseNumber(text, spelling);
  },
  integer(text: string, spelling: Spelling): number {
    const whole = parseWhole(text, spelling);
    if (typeof whole === 'number') return whole;
    throw new UnreadableValue(text, 'small enough for the type integer (use bigint or decimal)');
  },
  bigint: (text: string, spelling: Spelling) => BigInt(parseWhole(text, spelling)),
  number: (text: string, spelling: Spelling) => parseNumber(text, spelling).toNumber(),
  date: parseDate,
  boolean(text: string): boolean {
    const value = BOOLEANS.get(text.toLowerCase());
    if (value === undefined) throw new UnreadableValue(text, 'true or false');
    return value;
  },
} satisfies Record<string, (text: string, spelling: Spelling) => unknown>;

export type ColumnType = keyof typeof COLUMN_TYPES;

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
}

/** Reads a list such as `id:integer, name, amount:decimal`. */
export function declaredColumns(settings: Settings, property: string): Column[] | undefined {
  const columns = settings.list(property)?.map((entry) => {
    const colon = entry.lastIndexOf(':');
    const [name, type] = colon === -1 ? [entry, 'text'] : [entry.slice(0, colon), entry.slice(colon + 1)];
    const known = (Object.keys(COLUMN_TYPES) as ColumnType[]).find((each) => each === type.trim().toLowerCase());
    if (known && name.trim() !== '') return { name: name.trim(), type: known };
    throw settings.invalid(property, `a list of name:type, with the types ${Object.keys(COLUMN_TYPES).join(', ')}`);
  });
  if (columns && (columns.length === 0 || new Set(columns.map(({ name }) => name)).size < columns.length)) {
    throw settings.invalid(property, 'a list of different names');
  }
  return columns;
}

export function declaredSpelling(settings: Settings): Spelling {
  return {
    decimalMark: settings.choice('decimalMark', ['.', ',']) ?? null,
    dateOrder: settings.choice('dateOrder', ['dmy', 'mdy']) ?? null,
  };
}

/** What a sample of typed values proves. Values that contradict each other prove nothing. */
export function spellingShownBy(values: readonly (readonly [ColumnType, string])[], fallback: DecimalMark): Spelling {
  const marks = new Set<'.' | ',' | undefined>();
  const orders = new Set<'dmy' | 'mdy' | undefined>();
  for (const [type, text] of values) {
    if (type === 'date') orders.add(orderShownBy(text));
    else if (type !== 'text' && type !== 'boolean' && /[.,]/.test(text)) marks.add(markShownBy(text));
  }
  marks.delete(undefined);
  orders.delete(undefined);
  const [[mark = fallback], [order = null]] = [marks, orders];
  return { decimalMark: marks.size > 1 ? null : mark, dateOrder: orders.size > 1 ? null : order };
}
