import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, FileError } from '../../messages/errors.js';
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
import { readerOf } from '../data-sets/reader.js';
import { asLines } from '../data-sets/views.js';
import type { FileReader } from '../files/file-reader.js';
import type { InputFormat } from '../files/formats.js';
import {
  incompleteRecord,
  isBlank,
  LINE_INPUT_PROPERTIES,
  type LineCheckpoint,
  type LineRecords,
  lineInput,
} from '../text/line-input.js';
import type { LineSource } from '../text/line-source.js';
import { parseExactJson } from './exact-json.js';

const JSON_SPELLING: Spelling = { decimalMark: '.', dateOrder: null };

/** A JSON document over several lines, or an array of objects that is the whole file, is not JSON Lines. */
function refuseJsonDocument(lines: LineSource): void {
  const ahead = lines.fork();
  const nextText = () => {
    while (ahead.advance()) if (!isBlank(ahead.text)) return ahead.text.trim();
    return undefined;
  };
  const first = nextText() ?? '';
  const isDocument = /^\[\s*\{/.test(first) ? !first.endsWith(']') || nextText() === undefined : /^[[{]$/.test(first);
  if (isDocument) throw new FileError(fileMessages.notJsonLines(lines.input.path));
}

class JsonRecords implements LineRecords<unknown, null> {
  text = '';
  line = 0;
  readonly detected = null;
  readonly #lines: LineSource;
  readonly #types: readonly Column[];
  readonly #spelling: Spelling;
  readonly #absent = new Set<Column>();

  constructor(lines: LineSource, types: readonly Column[], spelling: Spelling) {
    this.#lines = lines;
    this.#types = types;
    this.#spelling = spelling;
  }

  advance(): boolean {
    const lines = this.#lines;
    do if (!lines.advance()) return false;
    while (isBlank(lines.text));
    this.text = lines.text;
    this.line = lines.number;
    return true;
  }

  decode(): unknown {
    const item = this.#parse();
    for (const column of this.#types) {
      const isOwn = hasFields(item) && column.name in item;
      const dot = isOwn ? -1 : column.name.lastIndexOf('.');
      const holder = dot === -1 ? item : fieldOf(item, column.name.slice(0, dot));
      const key = column.name.slice(dot + 1);
      if (!hasFields(holder)) continue;
      if (Object.hasOwn(holder, key)) Reflect.set(holder, key, this.#convert(holder[key], column));
      else if (!this.#absent.has(column)) this.#warnOfSpelling(column, key, holder);
    }
    return item;
  }

  /** A field may be optional, but under another spelling it would pass as a double. */
  #warnOfSpelling(column: Column, key: string, holder: Fields): void {
    this.#absent.add(column);
    const near = nearName(key, Object.keys(holder));
    if (near === undefined) return;
    const lines = this.#lines;
    lines.options.log.warn(formatMessage(fileMessages.typedFieldAbsent(lines.placeOf(this.line), column.name, near)));
  }

  amount(field: string): Decimal | null {
    return this.#convert(fieldOf(this.#parse(), field), { name: field, type: 'decimal' }) as Decimal | null;
  }

  #parse(): unknown {
    const lines = this.#lines;
    if (lines.fault) throw lines.fault;
    let item: unknown;
    try {
      item = parseExactJson(this.text);
    } catch (error) {
      const cause = `it is not JSON (${(error as Error).message})`;
      if (!/[}\]]\s*$/.test(this.text.slice(-100))) throw incompleteRecord(lines, this.line, cause);
      throw new BadRecordError(fileMessages.badRecord(lines.placeOf(this.line), cause));
    }
    if (item === null) throw new BadRecordError(fileMessages.badRecord(lines.placeOf(this.line), 'it is null'));
    return item;
  }

  #convert(value: unknown, { name, type }: Column): unknown {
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
      throw blameValue(error, this.#lines.placeOf(this.line), name);
    }
  }
}

export function jsonLinesInput(context: ArtifactContext): InputFormat<unknown, LineCheckpoint<null>> {
  const settings = new Settings('jsonLinesReader', context.properties);
  settings.allowOnly([...LINE_INPUT_PROPERTIES, 'types', 'decimalMark', 'dateOrder']);
  const types = declaredColumns(settings, 'types') ?? [];
  const { decimalMark, dateOrder } = declaredSpelling(settings);
  return lineInput(context, settings, (lines, stored: null | undefined) => {
    if (stored === undefined) refuseJsonDocument(lines);
    return new JsonRecords(lines, types, { decimalMark: decimalMark ?? 'assumed-point', dateOrder });
  });
}

/** Reads a file with one JSON value on each line. */
export function jsonLinesReader<Item = Record<string, unknown>>(context: ArtifactContext): FileReader<Item> {
  return readerOf(context, asLines, jsonLinesInput) as FileReader<Item>;
}
