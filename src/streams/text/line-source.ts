import { type Logger, SILENT } from '../../job/context.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, FileError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import type { InputFile } from '../files/input-file.js';
import { endsLinesWithCr, sniffEncoding } from './detect-text.js';
import { findEncoding, type TextEncoding, UTF_8 } from './encodings.js';

const LF = 0x0a;
const CR = 0x0d;
const NOWHERE = 2 ** 30 - 1;
const WESTERN = 'windows-1252';
/** Western languages hardly ever have four letters in a row from outside ASCII. */
const NOT_WESTERN = /[\x80-\xff]{4}/;

export interface LineOptions {
  readonly encoding: TextEncoding | undefined;
  /** The encoding is UTF-16, in whichever byte order the file has. */
  readonly anyByteOrder: boolean;
  readonly lineEnd: 'lf' | 'crlf' | 'cr' | undefined;
  readonly maxRecordBytes: number;
  readonly hasTrailer: boolean;
  readonly log: Logger;
}

export interface LineState {
  /** Null while there has been nothing but ASCII. */
  readonly encoding: string | null;
  readonly crEndsLines: boolean;
  /** The number of lines read. */
  readonly line: number;
}

/** The lines of a text file, with their numbers and byte offsets. */
export class LineSource {
  /** The current line, without its line end. */
  text = '';
  /** The current line's number, from 1. */
  number: number;
  /** Empty for a last line that has none. */
  lineEnd = '';
  /** Set when the current line is not valid in the file's encoding. */
  fault: BadRecordError | undefined;
  readonly input: InputFile;
  readonly options: LineOptions;
  readonly #crEndsLines: boolean;
  #encoding: TextEncoding | undefined;
  readonly #unitBytes: number;
  #block: Buffer = Buffer.alloc(0);
  #blockOffset: number;
  #frame = '';
  #index = 0;
  #special: RegExp | undefined;
  #nextSpecial = NOWHERE;
  #nextLf = -1;

  static open(input: InputFile, options: LineOptions, resume: { offset: number; state: LineState } | null): LineSource {
    const sniffed = sniffEncoding(input);
    const declared = options.anyByteOrder && sniffed.encoding?.unitBytes === 2 ? sniffed.encoding : options.encoding;
    const stored = declared || !resume?.state.encoding ? undefined : findEncoding(resume.state.encoding);
    const encoding = declared ?? stored ?? sniffed.encoding;
    const crEndsLines = options.lineEnd
      ? options.lineEnd === 'cr'
      : (resume?.state.crEndsLines ?? endsLinesWithCr(input, encoding ?? UTF_8));
    const offset = resume?.offset ?? sniffed.markBytes;
    const lines = new LineSource(input, options, encoding, crEndsLines, offset, resume?.state.line ?? 0);
    if (resume) lines.#finishLastLine();
    else {
      if (sniffed.encoding && !declared) lines.#report('encoding', sniffed.encoding.name);
      if (crEndsLines && !options.lineEnd) lines.#report('lineEnd', 'cr');
    }
    return lines;
  }

  private constructor(
    input: InputFile,
    options: LineOptions,
    encoding: TextEncoding | undefined,
    crEndsLines: boolean,
    offset: number,
    number: number,
  ) {
    this.input = input;
    this.options = options;
    this.#encoding = encoding;
    this.#unitBytes = encoding?.unitBytes ?? 1;
    this.#crEndsLines = crEndsLines;
    this.#blockOffset = offset;
    this.number = number;
  }

  get offset(): number {
    return this.#blockOffset + this.#index * this.#unitBytes;
  }

  get encoding(): TextEncoding {
    return this.#encoding ?? UTF_8;
  }

  state(): LineState {
    return { encoding: this.#encoding?.name ?? null, crEndsLines: this.#crEndsLines, line: this.number };
  }

  /** A silent cursor at the same place, for looking ahead. */
  fork(): LineSource {
    const options = { ...this.options, log: SILENT };
    return new LineSource(this.input.fork(), options, this.#encoding, this.#crEndsLines, this.offset, this.number);
  }

  placeOf(line: number): string {
    return `line ${line} of ${this.input.path}`;
  }

  advance(): boolean {
    let stop = this.#findLineEnd();
    while (stop === -1 && this.#loadMore()) stop = this.#findLineEnd();
    const frame = this.#frame;
    const start = this.#index;
    if (stop === -1) {
      if (this.#block.length % this.#unitBytes !== 0) {
        throw new FileError(fileMessages.truncated(this.placeOf(this.number + 1), 'it ends inside a character'));
      }
      // DOS programs end a file with Ctrl-Z.
      if (start === frame.length || frame.slice(start) === '\x1a') return false;
      this.#index = frame.length;
      stop = frame.length - Number(frame.endsWith('\x1a'));
      this.lineEnd = '';
    } else if (frame.charCodeAt(stop) === CR) {
      this.lineEnd = frame.charCodeAt(stop + 1) === LF ? '\r\n' : '\r';
      this.#index = stop + this.lineEnd.length;
    } else {
      this.#index = stop + 1;
      const afterReturn = stop > start && frame.charCodeAt(stop - 1) === CR;
      this.lineEnd = afterReturn ? '\r\n' : '\n';
      if (afterReturn) stop--;
    }
    if ((stop - start) * this.#unitBytes > this.options.maxRecordBytes) throw this.#tooLong();
    this.number++;
    this.fault = undefined;
    this.text = this.#nextSpecial < stop ? this.#decodeSpecial(start, stop) : frame.slice(start, stop);
    return true;
  }

  #findLineEnd(): number {
    if (!this.#crEndsLines) return this.#frame.indexOf('\n', this.#index);
    if (this.#nextLf < this.#index) this.#nextLf = (this.#frame.indexOf('\n', this.#index) + 1 || NOWHERE + 1) - 1;
    const cr = this.#frame.indexOf('\r', this.#index);
    if (cr === -1 || cr > this.#nextLf) return this.#nextLf === NOWHERE ? -1 : this.#nextLf;
    // A line feed may follow in the next block.
    return cr === this.#frame.length - 1 && this.#hasMore() ? -1 : cr;
  }

  #hasMore(): boolean {
    return this.#blockOffset + this.#block.length < this.input.end;
  }

  #loadMore(): boolean {
    if (!this.#hasMore()) return false;
    const { offset } = this;
    const unread = this.#blockOffset + this.#block.length - offset;
    if (unread > this.options.maxRecordBytes + this.#unitBytes) throw this.#tooLong();
    const encoding = this.#encoding ?? UTF_8;
    this.#block = this.input.load(offset, unread * 2);
    this.#blockOffset = offset;
    this.#frame = encoding.frame(this.#block);
    this.#index = 0;
    this.#nextLf = -1;
    this.#special = encoding.special(this.#block);
    this.#findSpecial(0);
    return true;
  }

  #findSpecial(from: number): void {
    const pattern = this.#special;
    if (pattern) pattern.lastIndex = from;
    this.#nextSpecial = pattern?.test(this.#frame) ? pattern.lastIndex - 1 : NOWHERE;
  }

  #decodeSpecial(start: number, stop: number): string {
    this.#findSpecial(stop);
    const bytes = this.#block.subarray(start * this.#unitBytes, stop * this.#unitBytes);
    const encoding = this.#encoding ?? this.#chooseEncoding(bytes);
    const text = encoding.decode(bytes);
    let problem: Message | undefined;
    if (text === undefined) problem = fileMessages.badBytes(this.placeOf(this.number), encoding.name);
    else if (encoding.name === WESTERN && !this.options.encoding && UTF_8.decode(bytes) !== undefined) {
      problem = fileMessages.mixedEncodings(this.placeOf(this.number));
    }
    if (problem) this.fault = new BadRecordError(problem);
    return text ?? this.#frame.slice(start, stop);
  }

  /** The first line with more than ASCII decides, wherever in the file it is. */
  #chooseEncoding(line: Buffer): TextEncoding {
    const isUtf8 = UTF_8.decode(line) !== undefined;
    const encoding = isUtf8 ? UTF_8 : NOT_WESTERN.test(line.toString('latin1')) ? undefined : findEncoding(WESTERN);
    if (!encoding) throw new FileError(fileMessages.unknownEncoding(this.placeOf(this.number)));
    this.#report('encoding', encoding.name);
    this.#encoding = encoding;
    return encoding;
  }

  /** A line that ended with the file must not have grown since it was read, though it may have got its line end. */
  #finishLastLine(): void {
    const { offset, number } = this;
    if (number === 0 || offset >= this.input.end) return;
    const around = (this.#encoding ?? UTF_8).frame(this.input.peek(offset - this.#unitBytes, 3 * this.#unitBytes));
    const missing = /^(?:\n|\r(\n?)|[^\r\n](\r?\n|\r))/.exec(around);
    if (!missing) throw new FileError(fileMessages.lineGrew(this.placeOf(number)));
    this.#blockOffset += (missing[1] ?? missing[2] ?? '').length * this.#unitBytes;
  }

  #tooLong(): FileError {
    return new FileError(fileMessages.recordTooLong(this.placeOf(this.number + 1), this.options.maxRecordBytes));
  }

  #report(property: string, value: string): void {
    this.options.log.info(formatMessage(fileMessages.detected(this.input.path, property, value)));
  }
}
