import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, FileError } from '../../messages/errors.js';
import type { Decimal } from '../../records/decimal.js';
import { fieldOf } from '../columns/item-values.js';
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
import { JSON_TYPE_PROPERTIES, JsonTypes } from './json-types.js';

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
  readonly #types: JsonTypes;
  readonly #place = () => this.#lines.placeOf(this.line);

  constructor(lines: LineSource, types: JsonTypes) {
    this.#lines = lines;
    this.#types = types;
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
    return this.#types.apply(this.#parse(), this.#place);
  }

  amount(field: string): Decimal | null {
    return this.#types.convert(
      fieldOf(this.#parse(), field),
      { name: field, type: 'decimal' },
      this.#place,
    ) as Decimal | null;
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
}

export function jsonLinesInput(context: ArtifactContext): InputFormat<unknown, LineCheckpoint<null>> {
  const settings = new Settings('jsonLinesReader', context.properties);
  settings.allowOnly([...LINE_INPUT_PROPERTIES, ...JSON_TYPE_PROPERTIES]);
  const types = new JsonTypes(settings, context.log);
  return lineInput(context, settings, (lines, stored: null | undefined) => {
    if (stored === undefined) refuseJsonDocument(lines);
    return new JsonRecords(lines, types);
  });
}

/** Reads a file with one JSON value on each line. */
export function jsonLinesReader<Item = Record<string, unknown>>(context: ArtifactContext): FileReader<Item> {
  return readerOf(context, asLines, jsonLinesInput) as FileReader<Item>;
}
