import type { RawRecord } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { isDataSet } from '../../job/data-sets.js';
import type { Envelope, RecordForm } from '../../job/record-form.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import type { Decimal } from '../../records/decimal.js';
import type { RecordScanner, ScanPosition } from '../../records/framing/scanner.js';
import { type DecodedRecord, type RecordFormat, recordFormat } from '../../records/record-format.js';
import { describeDataSet } from '../../zos/data-sets/data-set.js';
import { toAmount } from '../columns/item-values.js';
import { canReadByKey, keyedReader } from '../data-sets/keyed.js';
import { lateReader, stagedReader } from '../data-sets/reader.js';
import { Reference } from '../data-sets/reference.js';
import { asLayouts } from '../data-sets/views.js';
import { type Claim, summedFieldsOf } from '../files/control-totals.js';
import { framerFor, once, packed } from '../files/envelope.js';
import { type FileReader, fileReader } from '../files/file-reader.js';
import type { ControlKind, InputFormat, RecordSource } from '../files/formats.js';
import type { InputFile } from '../files/input-file.js';
import { ControlRecord } from './control-record.js';
import { keysOf, type LoadedOptions, recordSettings, valueAt } from './record-settings.js';
import { spansIn } from './record-spans.js';

const MAX_WARNINGS = 100;

interface Reading {
  readonly format: RecordFormat;
  /** Gives null for a bad field, and says nothing. */
  readonly quietFormat: RecordFormat;
  readonly header: ControlRecord | undefined;
  readonly trailer: ControlRecord | undefined;
  readonly summedKeys: ReadonlyMap<string, readonly string[]>;
  readonly options: LoadedOptions;
}

class ScannedRecords implements RecordSource<DecodedRecord, ScanPosition> {
  readonly #input: InputFile;
  readonly #reading: Reading;
  readonly #scanner: RecordScanner;
  readonly #headerClaims: readonly Claim[] = [];
  readonly #form: RecordForm;
  /** A range or the data may end inside a block, which the scanner must still see whole. */
  readonly #load = (offset: number, atLeast: number) => this.#input.load(offset, atLeast, this.#input.size);

  constructor(input: InputFile, reading: Reading, from: ScanPosition | undefined) {
    this.#input = input;
    this.#reading = reading;
    this.#scanner = reading.format.scanner(input.path, from);
    const { copybook, record } = reading.options;
    this.#form = {
      page: reading.format.codePage,
      spansOf: (_raw, isWanted) => spansIn(copybook.layout(record), isWanted),
      envelope: once(() => envelopeOf(input.fork(), reading)),
    };
    if (from || !reading.header) return;
    if (!this.advance()) throw new FileError(fileMessages.controlMissing(input.path, 'header'));
    this.#headerClaims = reading.header.claimsOf(this.#bytes(), this.#place());
  }

  get offset(): number {
    return this.#scanner.nextOffset;
  }

  advance(): boolean {
    const { end, size } = this.#input;
    return (end === size || this.#scanner.nextOffset < end) && this.#scanner.advance(this.#load);
  }

  decode(): DecodedRecord {
    const scanner = this.#scanner;
    return this.#reading.format.decode(scanner.bytes, scanner.start, scanner.length, scanner);
  }

  amount(field: string): Decimal | null {
    const { quietFormat, summedKeys } = this.#reading;
    const value = valueAt(quietFormat.decode(this.#bytes(), 0, undefined, this.#scanner), summedKeys.get(field));
    // If the field is bad, this throws the error that says why.
    if (value === null) this.decode();
    return toAmount(value, field, this.#place());
  }

  current(): RawRecord | undefined {
    return this.#scanner.bytes.length === 0
      ? undefined
      : { position: this.#place(), raw: this.#bytes(), form: this.#form };
  }

  claims(kind: ControlKind): readonly Claim[] {
    return kind === 'header'
      ? this.#headerClaims
      : (this.#reading.trailer?.claimsOf(this.#bytes(), this.#place()) ?? []);
  }

  state(): ScanPosition {
    return this.#scanner.position;
  }

  #bytes(): Buffer {
    const { bytes, start, length } = this.#scanner;
    return bytes.subarray(start, start + length);
  }

  #place(): string {
    return `record ${this.#scanner.number} of ${this.#input.path}`;
  }
}

function envelopeOf(input: InputFile, { format, header, trailer, options }: Reading): Envelope {
  const { recfm = options.rdw || options.bdw ? 'V' : 'F', rdw = 'zos', bdw = recfm.includes('B') } = options;
  const framing: Envelope = {
    ...(recfm.startsWith('V') && { descriptors: { rdw, bdw, spanned: recfm.endsWith('S') } }),
    ...(recfm === 'text' && { lineEnd: packed(format.frame([Buffer.alloc(0)])) }),
  };
  const frame = framerFor(framing);
  const scanner = format.scanner(input.path);
  const hasHeader = header && scanner.advance((offset, atLeast) => input.load(offset, atLeast));
  const { bytes, start, length } = scanner;
  return {
    ...framing,
    head: hasHeader ? packed(frame(bytes.subarray(start, start + length))) : undefined,
    tail: trailer && packed(frame(trailer.placeholder())),
  };
}

/** A line that ended with the file must not have grown since it was read. */
function refuseGrownLine(input: InputFile, format: RecordFormat, { offset, records }: ScanPosition): void {
  const around = format.codePage.readLatin1(input.peek(offset - 1, 2), 0, 2);
  if (offset >= input.size || /[\r\n\x85]/.test(around)) return;
  throw new FileError(fileMessages.lineGrew(`record ${records} of ${input.path}`));
}

export function recordInput(context: ArtifactContext): InputFormat<DecodedRecord, ScanPosition> {
  const { settings, path, options } = recordSettings('recordReader', context);
  let warnings = 0;
  function onWarning(warning: Message): void {
    if (++warnings <= MAX_WARNINGS) context.log.warn(formatMessage(warning));
    if (warnings === MAX_WARNINGS) context.log.warn(formatMessage(fileMessages.enoughWarnings(path, MAX_WARNINGS)));
  }
  const format = recordFormat({ ...options, onWarning });
  const header = ControlRecord.from(context, settings, 'header', options, format.length);
  const trailer = ControlRecord.from(context, settings, 'trailer', options, format.length);
  const totals = [...(header?.totals ?? []), ...(trailer?.totals ?? [])];
  const summedFields = summedFieldsOf(totals);
  const reading = {
    format,
    quietFormat: summedFields.length > 0 ? recordFormat({ ...options, lenient: true, onWarning() {} }) : format,
    header,
    trailer,
    options,
    summedKeys: new Map(summedFields.map((field) => [field, keysOf(options, field)])),
  };

  return {
    path,
    hasTrailer: trailer !== undefined,
    needsSurvey: trailer !== undefined || totals.length > 0,
    summedFields,
    open(input, resume) {
      if (input.size === 0) context.log.warn(formatMessage(fileMessages.emptyInput(path)));
      if (resume?.state.records && options.recfm === 'text') refuseGrownLine(input, format, resume.state);
      return new ScannedRecords(input, reading, resume?.state);
    },
  };
}

/** Reads mainframe records through a copybook. */
export function recordReader<Item = DecodedRecord>(context: ArtifactContext): FileReader<Item> {
  if (!isDataSet(context.properties.path)) return fileReader(context, recordInput(context)) as FileReader<Item>;
  const reference = new Reference(context);
  return lateReader(reference, async () => {
    const name = await reference.resolve();
    const found = await reference.patiently(() => describeDataSet(name));
    return found?.kind === 'keyed' && canReadByKey(reference, name)
      ? keyedReader(reference, name, found.keyLength)
      : stagedReader(reference, asLayouts, recordInput);
  }) as FileReader<Item>;
}
