import { sortMessages } from '../../messages/catalogue/batchlets.js';
import { FileError } from '../../messages/errors.js';
import { codePage } from '../../records/code-pages.js';
import { describePlace } from '../../records/errors.js';
import { DESCRIPTOR } from '../../records/framing/descriptors.js';
import { fitRecord, MAX_BLOCK } from '../../records/framing/framer.js';
import type { Framing } from '../../records/framing/framing.js';
import { RecordScanner } from '../../records/framing/scanner.js';
import { InputFile } from '../files/input-file.js';
import { RecordRules } from './record-rules.js';
import { BLOCK_BYTES } from './runs.js';
import type { SortSettings } from './sort-settings.js';

/** Even an empty record is some work. */
const RECORD_WEIGHT = 64;

/** The records of all inputs, one file after another, that the control statements select. */
export class SortInput {
  readonly rules: RecordRules;
  read = 0;
  /** The inputs' framing, with the block descriptors and line ends that the first record showed. */
  outputFraming: Framing;
  readonly #settings: SortSettings;
  readonly #withDescriptor = Buffer.alloc(MAX_BLOCK);
  #scanner: RecordScanner | undefined;

  constructor(settings: SortSettings) {
    const { control, framing } = settings;
    this.#settings = settings;
    this.outputFraming = framing;
    this.rules = new RecordRules(control, framing.page, framing.kind === 'text', () => describePlace(this.#scanner));
  }

  /** Each record is the rules' current one when it is given. Undefined marks a block's worth of work. */
  *records(): Generator<Buffer | undefined> {
    const { inputs, framing, control } = this.#settings;
    let [kept, work] = [0, 0];
    for (const path of inputs) {
      const file = InputFile.open(path);
      try {
        const scanner = new RecordScanner(framing, path);
        const load = (offset: number, atLeast: number) => file.peek(offset, atLeast);
        this.#scanner = scanner;
        while (kept < control.stopAfter && scanner.advance(load)) {
          const record = scanner.bytes.subarray(scanner.start, scanner.start + scanner.length);
          if (scanner.number === 1) this.#inspect(scanner, record);
          if (++this.read > control.skip && this.rules.keeps(this.#asAddressed(record))) {
            kept++;
            yield framing.kind === 'variable' ? fitRecord(this.outputFraming, record, scanner) : record;
          }
          work += record.length + RECORD_WEIGHT;
          if (work < BLOCK_BYTES) continue;
          work = 0;
          yield undefined;
        }
        file.confirmUnchanged();
      } finally {
        file.close();
      }
    }
  }

  #inspect(scanner: RecordScanner, first: Buffer): void {
    const { framing } = this.#settings;
    const { bytes, start, length, file = '' } = scanner;
    const [end, afterEnd] = [bytes[start + length], bytes[start + length + 1]];
    if (framing.kind === 'text' && first.includes(0x0d) && afterEnd === undefined) {
      throw new FileError(sortMessages.noLineFeeds(file));
    }
    if (this.read > 0) return;
    // Either EBCDIC newline may have been read, and the output gets the same one.
    const isOtherNewline = framing.kind === 'text' && framing.eitherNewline && end === framing.page.byteOf('\u0085');
    const page = isOtherNewline ? codePage(framing.page.name, end === 0x15 ? '15' : '25') : framing.page;
    this.outputFraming = { ...framing, page, bdw: scanner.position.blockLeft !== null, crlf: end === 0x0d };
  }

  /** DFSORT's positions count a variable record's descriptor. */
  #asAddressed(record: Buffer): Buffer {
    if (this.#settings.framing.kind !== 'variable') return record;
    const length = DESCRIPTOR + record.copy(this.#withDescriptor, DESCRIPTOR);
    this.#withDescriptor.writeUInt16BE(length);
    return this.#withDescriptor.subarray(0, length);
  }
}
