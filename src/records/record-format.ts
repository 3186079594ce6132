import { recordMessages } from '../messages/catalogue/records.js';
import { InvalidInputError } from '../messages/errors.js';
import { formatMessage, type Message } from '../messages/message.js';
import { type CodePage, codePage } from './code-pages.js';
import { Decoding, type DecodingRules } from './codec/decoding.js';
import { Encoding } from './codec/encoding.js';
import { extentOf } from './codec/extent.js';
import { Plan } from './codec/plan.js';
import { type Origin, SOURCE, Source } from './codec/source.js';
import { loadCopybook } from './copybook/copybook.js';
import { MAX_RECORD_LENGTH } from './copybook/field-type.js';
import type { Item } from './copybook/model.js';
import type { Decimal } from './decimal.js';
import type { RecordPlace } from './errors.js';
import { fitRecord, MAX_BLOCK, RecordFramer } from './framing/framer.js';
import type { Framing } from './framing/framing.js';
import { scanStream } from './framing/scan-stream.js';
import { RecordScanner, type ScanPosition } from './framing/scanner.js';
import { checkOptions, type RecordOptions } from './options.js';

export type RecordValue = string | number | Decimal | null | RecordValue[] | { [field: string]: RecordValue };
export type DecodedRecord = { [field: string]: RecordValue };

/** Half a track of a 3390, which z/OS itself would choose. */
export const DEFAULT_BLOCK = 27_998;

const asBuffer = (bytes: Uint8Array) =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
const emitWarning = (warning: Message) => process.emitWarning(formatMessage(warning));

export function planFor(options: RecordOptions): Plan {
  checkOptions(options);
  const { copybook, recfm, float } = options;
  const page = codePage(options.codepage ?? (recfm === 'text' ? 'ascii' : '037'), options.newline);
  const root = (typeof copybook === 'string' ? loadCopybook(copybook, options) : copybook).layout(options.record);
  const platform = {
    page,
    float: float ?? (page.isEbcdic ? 'hex' : 'ieee'),
    littleEndian: options.byteOrder === 'little-endian',
    nativeOverpunch: options.overpunch === 'native',
  };
  return new Plan(root, platform, options);
}

/** A copybook compiled for one code page and record format. */
export class RecordFormat<Decoded extends object = DecodedRecord> {
  /** The length of a fixed record, or else of the longest record. */
  readonly length: number;
  readonly codePage: CodePage;
  readonly #plan: Plan;
  readonly #origin: Origin;
  readonly #rules: DecodingRules;
  readonly #framing: Framing;
  // Each is compiled on first use.
  #decoding: Decoding | undefined;
  #quietDecoding: Decoding | undefined;
  #encoding: Encoding | undefined;

  constructor(options: RecordOptions) {
    const plan = planFor(options);
    const { lenient = false, onWarning = emitWarning } = options;
    this.#plan = plan;
    this.codePage = plan.platform.page;
    this.#framing = framingFor(plan, options, (bytes) => extentOf(plan, this.#origin.reread(bytes)).length);
    this.length = this.#framing.length;
    const pad = options.pad ?? this.#framing.kind === 'text';
    this.#rules = { lenient, pad, maxLength: this.length, onWarning };
    this.#origin = {
      signature: signatureOf(plan),
      page: this.codePage,
      reread: (bytes) => {
        this.#quietDecoding ??= new Decoding(plan, this.#origin, { ...this.#rules, lenient: true, onWarning() {} });
        return this.#quietDecoding.decode(bytes, 0, bytes.length, undefined);
      },
    };
  }

  /** Decodes one record without its frame. The result keeps no hold on `bytes`. `place` is for messages. */
  decode(bytes: Uint8Array, offset = 0, length = bytes.length - offset, place?: RecordPlace): Decoded {
    this.#decoding ??= new Decoding(this.#plan, this.#origin, this.#rules);
    return this.#decoding.decode(asBuffer(bytes), offset, length, place) as Decoded;
  }

  /** One record without its frame. For a record that was decoded, only the fields that changed differ from its bytes. */
  encode(record: object, place?: RecordPlace): Buffer {
    this.#encoding ??= new Encoding(this.#plan, this.#origin.signature, this.#rules.lenient);
    return fitRecord(this.#framing, this.#encoding.encode(record, place), place);
  }

  /** Encodes into `target`, which is untouched if that fails, and gives the length. */
  encodeInto(record: object, target: Uint8Array, offset = 0, place?: RecordPlace): number {
    const bytes = this.encode(record, place);
    target.set(bytes, offset);
    return bytes.length;
  }

  /** The fields as if they had been decoded from `bytes`, for a record whose bytes have travelled apart from it. */
  withBytes<Fields extends object>(fields: Fields, bytes: Uint8Array): Fields {
    return { ...fields, [SOURCE]: new Source(this.codePage.readLatin1(bytes, 0, bytes.length), this.#origin) };
  }

  /** Results of `encode` with their descriptors or line ends. Blocks are whole, so results can be appended to a file. */
  frame(records: readonly Buffer[]): Buffer {
    const framer = this.framer();
    for (const record of records) framer.add(record);
    return framer.finish();
  }

  /** As `frame`, for records that come one by one. */
  framer(): RecordFramer {
    return new RecordFramer(this.#framing);
  }

  /** Finds records in a file, from its start or from a position that an earlier scanner gave. */
  scanner(file?: string, from?: ScanPosition): RecordScanner {
    return new RecordScanner(this.#framing, file, from);
  }

  /** The records of a whole file in memory. */
  decodeAll(file: Uint8Array): Decoded[] {
    const [scanner, bytes] = [this.scanner(), asBuffer(file)];
    const records: Decoded[] = [];
    while (scanner.next(bytes, 0, true) === 'record')
      records.push(this.decode(scanner.bytes, scanner.start, scanner.length, scanner));
    return records;
  }

  encodeAll(records: Iterable<object>): Buffer {
    return this.frame(Array.from(records, (record, index) => this.encode(record, { number: index + 1 })));
  }

  /** The records of a stream, in flat memory. */
  async *read(chunks: AsyncIterable<Uint8Array>, file?: string): AsyncGenerator<Decoded> {
    const scanner = this.scanner(file);
    for await (const next of scanStream(scanner, chunks)) {
      while (next()) yield this.decode(scanner.bytes, scanner.start, scanner.length, scanner);
    }
  }
}

export function recordFormat<Decoded extends object = DecodedRecord>(options: RecordOptions): RecordFormat<Decoded> {
  return new RecordFormat(options);
}

function framingFor(plan: Plan, options: RecordOptions, measure: Framing['measure']): Framing {
  const { rdw = 'zos', bdw, blksize = DEFAULT_BLOCK } = options;
  const { recfm = options.rdw || bdw ? 'V' : 'F' } = options;
  const { root, platform } = plan;
  const kind = recfm.startsWith('F') ? 'fixed' : recfm.startsWith('V') ? 'variable' : (recfm as 'text' | 'unframed');
  const spanned = recfm.endsWith('S');
  const length = kind === 'fixed' || kind === 'text' ? (options.lrecl ?? root.size) : root.size;

  const refuse = (reason: string) => new InvalidInputError(recordMessages.badOptions(reason));
  if (length < root.size && plan.variable.size === 0)
    throw refuse(`lrecl is ${length}, but the layout takes ${root.size} bytes`);
  if (length > MAX_RECORD_LENGTH) throw refuse(`lrecl can be at most ${MAX_RECORD_LENGTH}`);
  if (kind === 'variable' && (blksize < 9 || blksize > MAX_BLOCK))
    throw refuse(`blksize must be from 9 to ${MAX_BLOCK}`);
  if (kind !== 'variable' && (options.rdw || bdw))
    throw refuse(`recfm ${recfm} has no descriptors, so it takes neither rdw nor bdw`);
  if (spanned && rdw === 'little-endian-exclusive') throw refuse(`rdw ${rdw} has no room to mark spanned records`);

  const { page } = platform;
  const eitherNewline = page.isEbcdic && options.newline === undefined;
  const layout = { blocked: recfm.includes('B'), spanned, blockSize: blksize };
  const lines = {
    eitherNewline,
    crlf: options.lineEnd === 'crlf',
    skipsBlankLines: !options.lenient && needsDigits(root),
  };
  const assumed = { assumesPage: options.codepage === undefined, assumesKind: options.recfm === undefined };
  return { kind, length, page, rdw, bdw, ...assumed, ...layout, ...lines, measure };
}

/** Whether spaces alone can never be a record of this layout. */
function needsDigits({ type, key, areas, occurs }: Item): boolean {
  if (occurs?.count) return false;
  if (type) return key !== undefined && type.kind === 'zoned' && !type.blankWhenZero;
  return areas.some((area) => area.length === 1 && area.every(needsDigits));
}

function signatureOf({ items, gapTables, platform: { page, float, littleEndian } }: Plan): symbol {
  const shapes = items.map((item) => [
    item.key,
    item.offset,
    item.size,
    item.type,
    item.occurs?.max,
    gapTables.has(item),
  ]);
  return Symbol.for(JSON.stringify([page.name, page.lineFeed, float, littleEndian, shapes]));
}
