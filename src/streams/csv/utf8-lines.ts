import { codeAt } from '../../records/code-at.js';
import { Decimal } from '../../records/decimal.js';
import { plainCharacters, TextBytes } from '../../records/text-bytes.js';
import { type Fields, hasFields } from '../columns/item-values.js';
import { looksLikeFormula } from './csv-format.js';

const SPACE = 0x20;

/** The writer's general rules, which decide whatever is not plain. */
interface Rules {
  /** One ASCII character, which no number holds. */
  readonly delimiter: string;
  readonly lineEnd: string;
  isPlain(text: string): boolean;
  cellOf(value: unknown, column: string): string;
  lineOf(item: unknown, columns: readonly string[]): string;
}

/** The fast path of csvWriter: numbers and text that needs no quotes go straight into bytes. */
export function utf8Lines({ delimiter, lineEnd, isPlain, cellOf, lineOf }: Rules) {
  const bytes = new TextBytes();
  const separator = delimiter.charCodeAt(0);
  const plain = plainCharacters((character) => isPlain(`a${character}a`));

  function addPlain(text: string): boolean {
    if (text === '') return true;
    const hasBareEnds = codeAt(text, 0) > SPACE && codeAt(text, text.length - 1) > SPACE;
    return hasBareEnds && !looksLikeFormula(text) && bytes.plain(text, plain);
  }

  /** Gives false, perhaps half way, unless the item has just these fields in this order, and some text in them. */
  function addCells(item: Fields, columns: readonly string[]): boolean {
    const start = bytes.length;
    let count = 0;
    for (const name in item) {
      if (name !== columns[count]) return false;
      if (count++ > 0) bytes.byte(separator);
      const value = item[name];
      if (typeof value === 'string') addPlain(value) || bytes.text(cellOf(value, name));
      else if (value instanceof Decimal) bytes.decimal(value);
      else if (typeof value === 'number' && Number.isFinite(value)) bytes.number(value);
      else if (hasFields(value)) return false;
      else if (value != null) bytes.text(cellOf(value, name));
    }
    return count === columns.length && bytes.length - start >= Math.max(1, count);
  }

  return (items: readonly unknown[], columns: readonly string[]): Uint8Array => {
    bytes.length = 0;
    for (const item of items) {
      const start = bytes.length;
      if (hasFields(item) && !Array.isArray(item) && addCells(item, columns)) {
        for (let index = 0; index < lineEnd.length; index++) bytes.byte(lineEnd.charCodeAt(index));
      } else {
        bytes.length = start;
        bytes.text(lineOf(item, columns));
      }
    }
    return bytes.take();
  };
}
