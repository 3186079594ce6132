import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, BatchError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import { didYouMean } from '../../messages/near-name.js';
import { Decimal } from '../../records/decimal.js';
import { declaredColumns } from '../columns/column-types.js';
import { amountOf, type Fields, fieldOf, hasFields, plainText } from '../columns/item-values.js';
import { asTable } from '../data-sets/views.js';
import { joinOutput, writerOf } from '../data-sets/writer.js';
import type { FileWriter } from '../files/file-writer.js';
import type { OutputFormat } from '../files/formats.js';
import { LONE_SURROGATE, UTF_8 } from '../text/encodings.js';
import { LINE_OUTPUT_PROPERTIES, lineOutput } from '../text/line-output.js';
import { cellFormatter, looksLikeFormula } from './csv-format.js';
import { declaredDelimiter, declaredQuote } from './csv-settings.js';
import { utf8Lines } from './utf8-lines.js';

const PROPERTIES = ['delimiter', 'quote', 'header', 'columns', 'decimalMark', 'escapeFormulas'];
const MAX_NESTING = 50;

/** The names of an item's single values. Those inside a group or an array are paths: `ADDRESS.LINE.0`. */
function leafNames(item: Fields, depth = 0): string[] {
  return Object.entries(item).flatMap(([name, value]) =>
    hasFields(value) && depth < MAX_NESTING ? leafNames(value, depth + 1).map((leaf) => `${name}.${leaf}`) : [name],
  );
}

/** The values of an item that has just these names in this order, as nearly every item does. */
function valuesInOrder(item: Fields, columns: readonly string[]): unknown[] | undefined {
  const values: unknown[] = [];
  for (const name in item) {
    if (name !== columns[values.length]) return undefined;
    values.push(item[name]);
  }
  return values.length === columns.length ? values : undefined;
}

function csvOutput(context: ArtifactContext): OutputFormat<unknown, readonly string[]> {
  const settings = new Settings('csvWriter', context.properties).allowOnly([...LINE_OUTPUT_PROPERTIES, ...PROPERTIES]);
  const output = lineOutput(context, settings);
  const { path, lineEnd } = output;
  const declared = declaredColumns(settings, 'columns')?.map(({ name }) => name);
  const hasHeader = settings.boolean('header') ?? true;
  const hasDecimalComma = settings.choice('decimalMark', ['.', ',']) === ',';
  const escapeFormulas = settings.boolean('escapeFormulas');
  const delimiter = declaredDelimiter(settings) ?? ',';
  const quote = declaredQuote(settings);
  const formatCell = cellFormatter({ delimiter, quote, escapeFormulas: escapeFormulas ?? false });
  const areNumbersBare = !hasDecimalComma && !/[-+.\de]/.test(delimiter + (quote ?? ''));
  let mustWarnOfFormula = escapeFormulas === undefined;
  const warn = (message: Message) => context.log.warn(formatMessage(message));

  function cellOf(value: unknown, column: string | number): string {
    if (value == null) return '';
    let text = typeof value === 'string' ? value : plainText(value);
    if (text === undefined) {
      throw new BadRecordError(fileMessages.badValue(`an item for ${path}`, `${column}`, value, 'a single value'));
    }
    if (typeof value === 'number' || value instanceof Decimal) {
      if (areNumbersBare) return text;
      if (hasDecimalComma) text = text.replace('.', ',');
    } else if (mustWarnOfFormula && looksLikeFormula(text)) {
      mustWarnOfFormula = false;
      warn(fileMessages.formulaWritten(path, `${column}`, text));
    }
    const cell = formatCell(text);
    if (cell === undefined) throw new BadRecordError(fileMessages.needsQuotes(path, `${column}`, text));
    return cell;
  }

  function lineOf(values: readonly unknown[], columns: readonly string[]): string {
    let line = cellOf(values[0], columns[0] ?? 1);
    for (let index = 1; index < values.length; index++) {
      line += delimiter + cellOf(values[index], columns[index] ?? index + 1);
    }
    // Readers pass over a row of bare delimiters.
    return (quote && line.length < Math.max(1, values.length) ? quote + quote + line : line) + lineEnd;
  }

  function namesLine(layout: readonly string[] | null): string {
    const columns = layout ?? declared ?? [];
    return hasHeader && columns.length > 0 ? lineOf(columns, columns) : '';
  }

  function valuesOf(item: unknown, columns: readonly string[]): readonly unknown[] {
    if (Array.isArray(item)) {
      if (columns.length === 0 || item.length === columns.length) return item;
      throw new BadRecordError(fileMessages.wrongItem('csvWriter', path, `${columns.length} values`, item));
    }
    if (!hasFields(item) || columns.length === 0) {
      throw new BatchError(fileMessages.wrongItem('csvWriter', path, 'all objects with fields, or all arrays', item));
    }
    const values = valuesInOrder(item, columns);
    if (values) return values;
    const isWritten = (name: string) => columns.includes(name) || fieldOf(item, name) == null;
    const extra = declared ? undefined : leafNames(item).find((name) => !isWritten(name));
    if (extra !== undefined) throw new BatchError(fileMessages.extraField(path, extra));
    return columns.map((name) => fieldOf(item, name));
  }

  const quickLines =
    output.encoding === UTF_8 && areNumbersBare && delimiter < '\x80'
      ? utf8Lines({
          delimiter,
          lineEnd,
          isPlain: (text) => formatCell(text) === text,
          cellOf: (value, column) => wellFormed(cellOf(value, column)),
          lineOf: (item, columns) => wellFormed(lineOf(valuesOf(item, columns), columns)),
        })
      : undefined;

  function wellFormed(text: string): string {
    if (LONE_SURROGATE.test(text)) output.bytesOf(text);
    return text;
  }

  return {
    ...output,
    layoutOf(first) {
      if (!hasFields(first) || Array.isArray(first)) return declared ?? [];
      const absent = declared?.find((name) => fieldOf(first, name) === undefined);
      if (absent) warn(fileMessages.columnAbsent(path, absent, didYouMean(absent, leafNames(first))));
      return declared ?? leafNames(first);
    },
    header: (layout) => output.headerWith(namesLine(layout)),
    seam: (existing, layout) => output.seamWith(existing, namesLine(layout)),
    encode(items, layout) {
      const columns = layout ?? [];
      if (quickLines) return quickLines(items, columns);
      let text = '';
      for (const item of items) text += lineOf(valuesOf(item, columns), columns);
      return output.bytesOf(text);
    },
    amount: (item, field) =>
      amountOf(item, Array.isArray(item) && declared?.includes(field) ? `${declared.indexOf(field)}` : field, path),
  };
}

/** Writes each item as a row. The columns are those that the job lists, or else the first item's fields. */
export function csvWriter<Row = Record<string, unknown>>(context: ArtifactContext): FileWriter<Row> {
  return writerOf(context, asTable, csvOutput);
}

csvWriter.joinPartitions = (context: ArtifactContext, checkpoints: readonly unknown[]) =>
  joinOutput(context, asTable, csvOutput, checkpoints);
