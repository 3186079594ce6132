import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError, InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { type Column, type Spelling, spellingShownBy } from '../columns/column-types.js';
import type { LineSource } from '../text/line-source.js';
import { CsvRows, type Dialect } from './csv-rows.js';
import { commonest, detectDelimiter, findHeader, findNamedHeader, hasData, sampleRows } from './detect-table.js';
import { findColumn, headerNames } from './header-names.js';

const SAMPLE_ROWS = 1000;
const MAX_COLUMNS = 16_384;

/** What the job says about a table. */
export interface TableOptions extends Omit<Dialect, 'delimiter'> {
  readonly delimiter: string | undefined;
  readonly hasHeader: boolean;
  /** The job has said how many lines to skip, so the next row is the header. */
  readonly isHeaderNext: boolean;
  /** The columns that items have. Without them, items have all. */
  readonly columns: readonly Column[] | undefined;
  readonly types: readonly Column[];
  readonly summedFields: () => readonly string[];
  readonly spelling: Spelling;
}

/** What the start of the file says. It is kept in the checkpoint. */
export interface Table extends Spelling {
  readonly delimiter: string;
  /** Null for a file without a header, and for one with no rows at all. */
  readonly header: readonly string[] | null;
  /** The number of fields in a row, with the empty ones that a program may put at the end of each. */
  readonly width: number;
}

export interface PlacedColumn extends Column {
  readonly index: number;
}

/** The columns of the items, or undefined when they are arrays because nothing names the columns. */
export function placeColumns(header: Table['header'], options: TableOptions, path: string): PlacedColumn[] | undefined {
  const names = header ?? options.columns?.map(({ name }) => name);
  if (!names) return undefined;
  const types = new Map(options.types.map((column) => [findColumn(names, column.name, path), column]));
  if (options.columns) {
    return options.columns.map(({ name, type }) => {
      const index = findColumn(names, name, path);
      return { name, index, type: types.get(index)?.type ?? type };
    });
  }
  const seen = new Map<string, number>();
  return names.map((cell, index) => {
    const column = types.get(index) ?? { name: cell, type: 'text' };
    const earlier = seen.get(column.name);
    if (earlier) throw new InvalidInputError(fileMessages.duplicateColumn(path, column.name, earlier, index + 1));
    seen.set(column.name, index + 1);
    return { ...column, index };
  });
}

/** Reads up to and including the header. */
export function readTableStart(lines: LineSource, options: TableOptions): Table {
  const { path } = lines.input;
  const report = (property: string, value: string) =>
    lines.options.log.info(formatMessage(fileMessages.detected(path, property, value)));

  const announced = readSeparatorLine(lines);
  const delimiter = options.delimiter ?? announced ?? detectDelimiter(lines, options);
  if (!options.delimiter) report('delimiter', delimiter === '\t' ? 'tab' : delimiter);
  const dialect = { ...options, delimiter };

  const cells = options.hasHeader ? readHeader(lines, dialect, options, report) : undefined;
  const header = cells ? headerNames(cells) : null;
  const rows = sampleRows(lines, dialect, SAMPLE_ROWS).map(({ fields }) => fields);
  const declaredWidth = cells?.length ?? options.columns?.length;
  const usual = commonest(rows.map(({ length }) => length)).value;
  const named = header?.length ?? declaredWidth ?? usual;
  const isPadded = usual >= named && rows.every((row) => row.slice(named).every((field) => field === ''));
  const width =
    isPadded && rows.filter(({ length }) => length !== usual).length <= 1 ? usual : (declaredWidth ?? usual);

  const typed = [...(placeColumns(header, options, path) ?? [])].filter(({ type }) => type !== 'text');
  const names = header ?? options.columns?.map(({ name }) => name);
  for (const name of options.summedFields()) {
    if (names) typed.push({ name, type: 'decimal', index: findColumn(names, name, path) });
  }
  const values = rows
    .filter(({ length }) => length === width)
    .flatMap((row) => typed.map(({ type, index }) => [type, row[index]?.trim() ?? ''] as const));
  const { decimalMark, dateOrder } = spellingShownBy(values, delimiter === ',' ? 'assumed-point' : null);
  if (!options.spelling.decimalMark && decimalMark?.length === 1) report('decimalMark', decimalMark);
  if (!options.spelling.decimalMark && decimalMark === ',' && delimiter === ',')
    lines.options.log.warn(formatMessage(fileMessages.commaNotDeclared(path)));
  if (!options.spelling.dateOrder && dateOrder) report('dateOrder', dateOrder);
  return { delimiter, header, width, decimalMark, dateOrder };
}

/** Excel takes the delimiter from a first line such as `sep=;`. */
function readSeparatorLine(lines: LineSource): string | undefined {
  const ahead = lines.fork();
  const delimiter = ahead.advance() ? /^"?sep=([^"])"?\1*$/i.exec(ahead.text)?.[1] : undefined;
  if (delimiter) lines.advance();
  return delimiter;
}

function readHeader(
  lines: LineSource,
  dialect: Dialect,
  { isHeaderNext, columns }: TableOptions,
  report: (property: string, value: string) => void,
): readonly string[] | undefined {
  const sample = sampleRows(lines, dialect, SAMPLE_ROWS);
  const names = columns?.map(({ name }) => name);
  const titleRows = isHeaderNext ? 0 : names ? findNamedHeader(sample, names) : findHeader(sample, lines);
  const rows = new CsvRows(lines, dialect);
  for (let row = 0; row <= titleRows; row++) if (!rows.advance()) return undefined;
  if (titleRows > 0) report('skipLines', `${rows.line - 1}`);
  if (rows.fault) throw new FileError(fileMessages.badHeader(rows.fault.message), { cause: rows.fault });
  const cells = rows.fields();
  if (cells.length > MAX_COLUMNS) throw new FileError(fileMessages.tooManyColumns(lines.input.path, MAX_COLUMNS));
  if (!columns && !isHeaderNext && hasData({ fields: cells })) {
    lines.options.log.warn(formatMessage(fileMessages.headerLikeData(lines.placeOf(rows.line))));
  }
  return cells;
}
