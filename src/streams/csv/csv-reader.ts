import type { ArtifactContext } from '../../job/context.js';
import type { Span } from '../../job/record-form.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { compileObject } from '../../records/compile-object.js';
import type { Decimal } from '../../records/decimal.js';
import { COLUMN_TYPES, declaredColumns, declaredSpelling, type Spelling } from '../columns/column-types.js';
import { blameValue } from '../columns/unreadable-value.js';
import { readerOf } from '../data-sets/reader.js';
import { asLines } from '../data-sets/views.js';
import type { FileReader } from '../files/file-reader.js';
import type { InputFormat } from '../files/formats.js';
import {
  incompleteRecord,
  LINE_INPUT_PROPERTIES,
  type LineCheckpoint,
  type LineRecords,
  lineInput,
} from '../text/line-input.js';
import type { LineSource } from '../text/line-source.js';
import { CsvRows, type Dialect } from './csv-rows.js';
import { declaredDelimiter, declaredQuote } from './csv-settings.js';
import { fieldSpans } from './csv-spans.js';
import { type PlacedColumn, placeColumns, readTableStart, type Table, type TableOptions } from './csv-table.js';
import { findColumn, holdsAccountNumber } from './header-names.js';

const PROPERTIES = ['delimiter', 'quote', 'trim', 'header', 'columns', 'types', 'decimalMark', 'dateOrder'];
const TOTALS_ROW = /^\W{0,20}(grand )?totals?\b/i;

type Convert = (text: string) => unknown;

class CsvRecords extends CsvRows implements LineRecords<unknown, Table> {
  readonly detected: Table;
  readonly #names: readonly string[] | undefined;
  readonly #spelling: Spelling;
  readonly #dialect: Dialect;
  readonly #build: (fields: readonly string[]) => unknown;
  readonly #amounts = new Map<string, { readonly index: number; readonly convert: Convert }>();

  constructor(lines: LineSource, options: TableOptions, table: Table) {
    const dialect = { ...options, delimiter: options.delimiter ?? table.delimiter };
    super(lines, dialect);
    this.detected = table;
    this.#dialect = dialect;
    this.#names = table.header ?? options.columns?.map(({ name }) => name);
    this.#spelling = {
      decimalMark: options.spelling.decimalMark ?? table.decimalMark,
      dateOrder: options.spelling.dateOrder ?? table.dateOrder,
    };
    const columns = placeColumns(table.header, options, lines.input.path);
    const members = columns?.map((column) => ({
      name: column.name,
      from: column.index,
      convert: column.type === 'text' ? undefined : this.#converterFor(column),
    }));
    this.#build = members ? compileObject(members) : (fields) => [...fields];
    for (const name of this.#names ? options.summedFields() : []) {
      const index = findColumn(this.#names ?? [], name, lines.input.path);
      this.#amounts.set(name, { index, convert: this.#converterFor({ name, index, type: 'decimal' }) });
    }
  }

  decode(): unknown {
    const fields = this.#checkedFields();
    const { lines } = this;
    if (lines.offset >= lines.input.size - 4 && TOTALS_ROW.test(this.text)) {
      lines.options.log.warn(formatMessage(fileMessages.totalsRow(lines.placeOf(this.line))));
    }
    if (this.#repeatsHeader(fields)) throw new BadRecordError(fileMessages.headerRepeated(lines.placeOf(this.line)));
    return this.#build(fields);
  }

  /** As where files have been joined, perhaps with the byte-order mark of each. One column alone proves nothing. */
  #repeatsHeader(fields: readonly string[]): boolean {
    const { header } = this.detected;
    if (!header || header.length < 2 || fields[1] !== header[1]) return false;
    return header.every((name, index) => fields[index]?.replace(/^\ufeff?"?|"$/g, '') === name);
  }

  amount(field: string): Decimal | null {
    const column = this.#amounts.get(field);
    return column ? (column.convert(this.#checkedFields()[column.index] ?? '') as Decimal | null) : null;
  }

  /** In a row with a field too many or too few, any of them can be in any place. */
  spansOf(raw: string | Uint8Array, isWanted: (name: string) => boolean): Span[] | undefined {
    const names = this.#names;
    const spans = fieldSpans(String(raw), this.#dialect);
    if (!names || holdsAccountNumber(names)) return undefined;
    if (spans?.length !== names.length && spans?.length !== this.detected.width) return undefined;
    return spans.filter((_, index) => isWanted(names[index] ?? ''));
  }

  #checkedFields(): readonly string[] {
    if (this.fault) throw this.fault;
    const fields = this.fields();
    const { width } = this.detected;
    const named = this.#names?.length ?? width;
    if (fields.length === named || (fields.length === width && fields.slice(named).every((text) => text === ''))) {
      return fields;
    }
    const cause = `it has ${fields.length} ${fields.length === 1 ? 'field' : 'fields'}, where the table has ${named}`;
    if (fields.length < named) throw incompleteRecord(this.lines, this.line, cause);
    const advice = `${cause}. A value that holds the delimiter needs quotes`;
    throw new BadRecordError(fileMessages.badRecord(this.lines.placeOf(this.line), advice));
  }

  #converterFor({ name, type }: PlacedColumn): Convert {
    const parse = COLUMN_TYPES[type];
    const spelling = this.#spelling;
    return (field) => {
      const text = field.trim();
      try {
        return text === '' ? null : parse(text, spelling);
      } catch (error) {
        throw blameValue(error, this.lines.placeOf(this.line), name);
      }
    };
  }
}

export function csvInput(context: ArtifactContext): InputFormat<unknown, LineCheckpoint<Table>> {
  const settings = new Settings('csvReader', context.properties).allowOnly([...LINE_INPUT_PROPERTIES, ...PROPERTIES]);
  const options: TableOptions = {
    delimiter: declaredDelimiter(settings),
    quote: declaredQuote(settings),
    trim: settings.boolean('trim') ?? true,
    hasHeader: settings.boolean('header') ?? true,
    isHeaderNext: settings.optional('skipLines') !== undefined,
    columns: declaredColumns(settings, 'columns'),
    types: declaredColumns(settings, 'types') ?? [],
    summedFields: () => format.summedFields,
    spelling: declaredSpelling(settings),
  };
  const format: InputFormat<unknown, LineCheckpoint<Table>> = lineInput(context, settings, (lines, stored) => {
    const lacksHeader = options.hasHeader && !stored?.header;
    return new CsvRecords(lines, options, stored && !lacksHeader ? stored : readTableStart(lines, options));
  });
  if (!options.hasHeader && options.types.length + format.summedFields.length > 0) settings.required('columns');
  return format;
}

/** Reads a CSV file. Each item is an object keyed by the header. */
export function csvReader<Row = Record<string, string>>(context: ArtifactContext): FileReader<Row> {
  return readerOf(context, asLines, csvInput) as FileReader<Row>;
}
