import { Decimal } from '../../records/decimal.js';
import { plainCharacters, TextBytes } from '../../records/text-bytes.js';
import type { Rows } from '../session.js';
import { toText } from './postgres-values.js';

/**
 * Gives a row if COPY would do to the table just what INSERT does. It ignores rules, overrides an identity that is
 * always generated, and refuses views and row security.
 */
export const TAKES_COPY = `
  SELECT 1 FROM pg_class WHERE oid = to_regclass(?) AND relkind IN ('r', 'p') AND NOT relhasrules AND NOT relrowsecurity
    AND NOT EXISTS (SELECT FROM pg_attribute WHERE attrelid = pg_class.oid AND attidentity = 'a' AND NOT attisdropped)`;

const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const PLAIN = plainCharacters((character) => !(character in ESCAPES));
const [TAB, NEWLINE, BACKSLASH, N] = [0x09, 0x0a, 0x5c, 0x4e];

const escaped = (text: string) => text.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character] ?? character);

const data = new TextBytes();

/** Rows in COPY's text format. */
export function copyData(rows: Rows, columns: readonly string[]): Buffer {
  data.length = 0;
  for (const row of rows) {
    for (let index = 0; index < row.length; index++) {
      if (index > 0) data.byte(TAB);
      const value = row[index];
      if (typeof value === 'number' && !Number.isNaN(value)) data.number(value);
      else if (value instanceof Decimal) data.decimal(value);
      else {
        const text = typeof value === 'string' ? value : toText(value, columns[index] ?? index);
        if (text === null) {
          data.byte(BACKSLASH);
          data.byte(N);
        } else if (!data.plain(text, PLAIN)) data.text(escaped(text));
      }
    }
    data.byte(NEWLINE);
  }
  return data.take();
}
