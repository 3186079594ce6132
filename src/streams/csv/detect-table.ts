import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError, InvalidInputError } from '../../messages/errors.js';
import type { LineSource } from '../text/line-source.js';
import { CsvRows, type Dialect } from './csv-rows.js';
import { looseName } from './header-names.js';

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_BYTES = 1024 * 1024;
const ROWS_FOR_DELIMITER = 100;
const MAX_TITLE_ROWS = 50;
const LOOKS_LIKE_DATA = /^[-+(]?\p{Sc}?\d[\d.,:/' -]*\)?$/u;

export interface SampleRow {
  readonly fields: readonly string[];
  readonly line: number;
  readonly lastLine: number;
  readonly isFaulty: boolean;
}

/** The first rows from where `lines` stands. A fault ends the sample; reading will come to it in its turn. */
export function sampleRows(lines: LineSource, dialect: Dialect, count: number): SampleRow[] {
  const rows = new CsvRows(lines.fork(), dialect);
  const sample: SampleRow[] = [];
  try {
    while (sample.length < count && rows.lines.offset < lines.offset + SAMPLE_BYTES && rows.advance()) {
      const isFaulty = rows.fault !== undefined && rows.lines.fault === undefined;
      sample.push({ fields: [...rows.fields()], line: rows.line, lastLine: rows.lines.number, isFaulty });
    }
    if (lines.options.hasTrailer && !rows.advance()) sample.pop();
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
  }
  return sample;
}

/** The commonest number, and how often it occurs. The larger wins a tie. */
export function commonest(numbers: readonly number[]): { value: number; times: number } {
  const times = new Map<number, number>();
  for (const value of numbers) times.set(value, (times.get(value) ?? 0) + 1);
  const [[value, most] = [0, 0]] = [...times].sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  return { value, times: most };
}

const hasOnlyDecimalCommas = ({ fields }: SampleRow) =>
  fields.every((field) => !field.includes(',') || /^[-+]?[\d.]+,\d+-?$/.test(field));

/** The delimiter that cuts the most rows into the same number of fields. */
export function detectDelimiter(lines: LineSource, dialect: Omit<Dialect, 'delimiter'>): string {
  const trials = DELIMITERS.map((delimiter) => {
    const rows = sampleRows(lines, { ...dialect, delimiter }, ROWS_FOR_DELIMITER);
    const widths = rows.map(({ fields, isFaulty }) => (isFaulty ? 0 : fields.length));
    const { value: width, times } = commonest(widths.filter((each) => each > 1));
    const isTable = (widths[0] ?? 0) > 1 || (times > 1 && times >= commonest(widths.slice(-times * 2)).times);
    return { delimiter, rows, width, times: isTable ? times : 0 };
  });
  const [best, second] = trials.filter(({ times }) => times > 0).sort((a, b) => b.times - a.times || b.width - a.width);
  const mayBeDecimalCommas = best?.delimiter === ',' && second?.rows.every(hasOnlyDecimalCommas);
  if (best && second?.times === best.times && (second.width === best.width || mayBeDecimalCommas)) {
    throw new InvalidInputError(fileMessages.ambiguousDelimiter(lines.input.path, best.delimiter, second.delimiter));
  }
  return best?.delimiter ?? ',';
}

const filledWidth = ({ fields }: SampleRow) => fields.findLastIndex((field) => field !== '') + 1;
const filledCells = ({ fields }: SampleRow) => fields.filter((field) => field !== '').length;
export const hasData = ({ fields }: Pick<SampleRow, 'fields'>) => fields.some((field) => LOOKS_LIKE_DATA.test(field));

/** The index of the first row that has all of `names`. */
export function findNamedHeader(rows: readonly SampleRow[], names: readonly string[]): number {
  const wanted = names.map(looseName);
  const matches = rows.slice(0, MAX_TITLE_ROWS).map(({ fields }) => {
    const present = new Set(fields.map(looseName));
    return wanted.filter((name) => present.has(name)).length;
  });
  // The row with the most of them is the one to name in the message about those that it lacks.
  return Math.max(0, matches.indexOf(Math.max(...matches)));
}

/**
 * The index of the header, below any title. Taking a data row for the header would lose it, so where the rows above
 * are not plainly a title this refuses to choose.
 */
export function findHeader(rows: readonly SampleRow[], lines: LineSource): number {
  const [first] = rows;
  if (!first) return 0;
  const usualLength = commonest(rows.map(({ fields }) => fields.length)).value;
  const width = Math.max(...rows.filter(({ fields }) => fields.length === usualLength).map(filledWidth));
  // A column of row labels often has no name.
  const isFull = (row: SampleRow) => filledCells(row) >= (row.fields[0] === '' && width > 2 ? width - 1 : width);
  const isSetApart = (index: number) => (rows[index]?.line ?? 0) > (rows[index - 1]?.lastLine ?? Infinity) + 1;
  const top = rows.slice(0, MAX_TITLE_ROWS);
  const firstFull = top.findIndex(isFull);
  // Details such as "Exported,2024-01-31" can be as wide as the table.
  const belowDetails = top.findIndex((row, index) => isFull(row) && isSetApart(index) && !hasData(row));
  const hasDetails = top[firstFull] !== undefined && hasData(top[firstFull]) && belowDetails > 0;
  const index = hasDetails ? belowDetails : firstFull;
  const [above, header] = [rows[index - 1], rows[index]];
  if (!above || !header || hasData(header)) return 0;

  const below = rows.slice(index + 1);
  const widestAbove = Math.max(...rows.slice(0, index).map(filledCells));
  const isTitle = widestAbove === 1 && (isSetApart(index) || above.fields.length > 1 || below.some(hasData));
  if (isTitle || (isSetApart(index) && widestAbove < commonest(below.map(filledWidth)).value)) return index;
  throw new InvalidInputError(fileMessages.ambiguousHeader(lines.input.path, first.line, header.line));
}
