import { codeAt } from '../../records/code-at.js';
import { plainText } from '../columns/item-values.js';

const FORMULA_START = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const SIGNED_NUMBER = /^[-+](?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?$/i;

export interface CellFormat {
  readonly delimiter: string;
  readonly quote: string | undefined;
  readonly escapeFormulas: boolean;
}

/** Whether a spreadsheet would run the text instead of showing it. */
export function looksLikeFormula(text: string): boolean {
  const first = codeAt(text, 0);
  if ((first > 0x40 && first < 0x7f) || (first >= 0x30 && first <= 0x39)) return false;
  return FORMULA_START.test(text) && !SIGNED_NUMBER.test(text);
}

/** Gives a function that makes a cell of text, or gives undefined when that needs a quote and there is none. */
export function cellFormatter({ delimiter, quote, escapeFormulas }: CellFormat): (text: string) => string | undefined {
  // A spreadsheet may split at another delimiter than ours, and so find a formula in the middle of a cell.
  const others = escapeFormulas && quote ? ',;\t' : '';
  const special = `${delimiter}${quote ?? ''}${others}`.replace(/[\\\]^-]/g, '\\$&');
  const needsQuotes = new RegExp(`[${special}\\r\\n]${quote ? '|^\\s|\\s$' : ''}`);
  return (raw) => {
    const text = escapeFormulas && looksLikeFormula(raw) ? `'${raw}` : raw;
    if (!needsQuotes.test(text)) return text;
    return quote && quote + text.split(quote).join(quote + quote) + quote;
  };
}

const protectedCell = cellFormatter({ delimiter: ',', quote: '"', escapeFormulas: true });

/** One line of a report or export, with its line end, in which no text can turn into a spreadsheet formula. */
export function csvLine(values: readonly unknown[]): string {
  const textOf = (value: unknown) => (value == null ? '' : (plainText(value) ?? JSON.stringify(value)));
  return `${values.map((value) => protectedCell(textOf(value))).join(',')}\n`;
}
