import type { Span } from '../../job/record-form.js';
import type { Dialect } from './csv-rows.js';

/** Where each field of a row lies, inside its quotes if it has any. Undefined if its quotes are out of order. */
export function fieldSpans(row: string, { delimiter, quote }: Dialect): Span[] | undefined {
  const spans: Span[] = [];
  for (let start = 0; start <= row.length; ) {
    let opening = start;
    while (row[opening] === ' ' && delimiter !== ' ') opening++;
    const isQuoted = quote !== undefined && row[opening] === quote;
    let closing = isQuoted ? row.indexOf(quote, opening + 1) : start;
    while (isQuoted && closing !== -1 && row[closing + 1] === quote) closing = row.indexOf(quote, closing + 2);
    if (closing === -1) return undefined;
    const next = row.indexOf(delimiter, closing);
    const stop = next === -1 ? row.length : next;
    if (isQuoted && row.slice(closing + 1, stop).trim() !== '') return undefined;
    spans.push(isQuoted ? [opening + 1, closing] : [start, stop]);
    start = stop + 1;
  }
  return spans;
}
