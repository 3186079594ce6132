import type { RawRecord } from '../../job/artifacts.js';
import { type ArtifactContext, SILENT } from '../../job/context.js';
import type { Envelope, RecordForm } from '../../job/record-form.js';
import type { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, FileError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import type { Decimal } from '../../records/decimal.js';
import { type Claim, summedFieldsOf } from '../files/control-totals.js';
import { NO_TOTALS, once, packed } from '../files/envelope.js';
import type { ControlKind, InputFormat, RecordSource } from '../files/formats.js';
import { ControlLine } from './control-line.js';
import { declaredEncoding, isEitherUtf16 } from './encodings.js';
import { LineSource, type LineState } from './line-source.js';

export const LINE_INPUT_PROPERTIES = [
  'path',
  'encoding',
  'newline',
  'lineEnd',
  'skipLines',
  'maxRecordBytes',
  'headerRecord',
  'trailerRecord',
];

const DEFAULT_MAX_RECORD_BYTES = 1024 * 1024;
const LARGEST_MAX_RECORD_BYTES = 128 * 1024 * 1024;

/** What CSV, JSON Lines and text each make of lines. `Detected` is what they found out at the start of the file. */
export interface LineRecords<Item, Detected> {
  /** The current record, and the number of the line that it starts on. */
  readonly text: string;
  readonly line: number;
  readonly detected: Detected;
  advance(): boolean;
  decode(): Item;
  amount(field: string): Decimal | null;
  spansOf?: RecordForm['spansOf'];
}

export interface LineCheckpoint<Detected> extends LineState {
  readonly detected: Detected;
}

/** Everything that the text formats share: encodings, line ends, skipped lines, and header and trailer lines. */
export function lineInput<Item, Detected>(
  context: ArtifactContext,
  settings: Settings,
  recordsOf: (lines: LineSource, stored: Detected | undefined) => LineRecords<Item, Detected>,
): InputFormat<Item, LineCheckpoint<Detected>> {
  const path = context.dataPath(settings.required('path'));
  const skipLines = settings.integer('skipLines') ?? 0;
  const header = ControlLine.from(settings, context.segments.headerRecord, 'header');
  const trailer = ControlLine.from(settings, context.segments.trailerRecord, 'trailer');
  const totals = [...(header?.totals ?? []), ...(trailer?.totals ?? [])];
  const options = {
    encoding: declaredEncoding(settings),
    anyByteOrder: isEitherUtf16(settings.optional('encoding')),
    lineEnd: settings.choice('lineEnd', ['lf', 'crlf', 'cr']),
    maxRecordBytes: settings.integer('maxRecordBytes', 1) ?? DEFAULT_MAX_RECORD_BYTES,
    hasTrailer: trailer !== undefined,
    log: context.log,
  };
  if (options.maxRecordBytes > LARGEST_MAX_RECORD_BYTES) {
    throw settings.invalid('maxRecordBytes', `at most ${LARGEST_MAX_RECORD_BYTES}`);
  }

  function readPreamble(lines: LineSource): Claim[] {
    if (lines.input.size === 0) context.log.warn(formatMessage(fileMessages.emptyInput(path)));
    while (lines.number < skipLines && lines.advance());
    if (!header) return [];
    if (!lines.advance()) throw new FileError(fileMessages.controlMissing(path, 'header'));
    return header.claimsOf(lines.text, lines.placeOf(lines.number));
  }

  function envelopeOf(lines: LineSource): Envelope {
    const input = lines.input.fork();
    const start = LineSource.open(input, { ...options, log: SILENT }, null);
    readPreamble(start);
    recordsOf(start, undefined);
    const encode = (text: string) => packed(lines.encoding.encode(text) ?? Buffer.from(text));
    const lineEnd = lines.state().crEndsLines ? '\r' : start.lineEnd || lines.lineEnd || '\n';
    return {
      head: packed(input.peek(0, start.offset)),
      tail: trailer && encode(trailer.render(path, NO_TOTALS) + lineEnd),
      encoding: lines.encoding.name,
      lineEnd: encode(lineEnd),
    };
  }

  return {
    path,
    hasTrailer: trailer !== undefined,
    needsSurvey: trailer !== undefined || totals.length > 0,
    summedFields: summedFieldsOf(totals),
    open(input, resume) {
      // Until a line has been read, nothing that was detected binds a file that has been filled since.
      const place = resume?.state.line === 0 ? null : resume;
      const lines = LineSource.open(input, options, place);
      const headerClaims = place ? [] : readPreamble(lines);
      const records = recordsOf(lines, place?.state.detected);
      const form = { spansOf: records.spansOf?.bind(records), envelope: once(() => envelopeOf(lines)) };
      return new LineRecordSource(lines, records, headerClaims, trailer, form);
    },
  };
}

class LineRecordSource<Item, Detected> implements RecordSource<Item, LineCheckpoint<Detected>> {
  readonly #lines: LineSource;
  readonly #records: LineRecords<Item, Detected>;
  readonly #headerClaims: readonly Claim[];
  readonly #trailer: ControlLine | undefined;
  readonly #form: RecordForm;

  constructor(
    lines: LineSource,
    records: LineRecords<Item, Detected>,
    headerClaims: readonly Claim[],
    trailer: ControlLine | undefined,
    form: RecordForm,
  ) {
    this.#form = form;
    this.#lines = lines;
    this.#records = records;
    this.#headerClaims = headerClaims;
    this.#trailer = trailer;
  }

  get offset(): number {
    return this.#lines.offset;
  }

  advance(): boolean {
    return this.#records.advance();
  }

  decode(): Item {
    return this.#records.decode();
  }

  amount(field: string): Decimal | null {
    return this.#records.amount(field);
  }

  current(): RawRecord | undefined {
    const { line, text } = this.#records;
    return line === 0 ? undefined : { position: this.#lines.placeOf(line), raw: text, form: this.#form };
  }

  claims(kind: ControlKind): readonly Claim[] {
    if (kind === 'header') return this.#headerClaims;
    return this.#trailer?.claimsOf(this.#records.text, this.#lines.placeOf(this.#records.line)) ?? [];
  }

  state(): LineCheckpoint<Detected> {
    return { ...this.#lines.state(), detected: this.#records.detected };
  }
}

export function isBlank(line: string): boolean {
  const first = line.charCodeAt(0);
  return !(first > 0x20 && first < 0x7f) && line.trim() === '';
}

/** A record that is incomplete where the file ends without a line end is a sign of more that is lost: no skipping. */
export function incompleteRecord(lines: LineSource, line: number, cause: string): BadRecordError | FileError {
  const place = lines.placeOf(line);
  if (lines.lineEnd === '') return new FileError(fileMessages.truncated(place, cause));
  return new BadRecordError(fileMessages.badRecord(place, cause));
}
