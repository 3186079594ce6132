import { isAscii, isUtf8 } from 'node:buffer';
import { framingMessages } from '../../messages/catalogue/records.js';
import { BadRecordError, FileError } from '../../messages/errors.js';
import { MAX_RECORD_LENGTH } from '../copybook/field-type.js';
import { describePlace, hexOf, type RecordPlace } from '../errors.js';
import { formatAdvice, frameFaults } from '../reasons.js';
import {
  blockLength,
  checkSegment,
  DESCRIPTOR,
  dataLength,
  likelierRdw,
  Segment,
  segmentOf,
  startsWithBlocks,
} from './descriptors.js';
import type { Framing } from './framing.js';
import { adviceOnFormat } from './wrong-format.js';

/** All that it takes to go on from between two records. Plain data, fit for a checkpoint. */
export interface ScanPosition {
  /** Where the next record or block starts in the file. */
  readonly offset: number;
  /** The records before it. */
  readonly records: number;
  /** The bytes left in the current block. Null in a file with no block descriptors. */
  readonly blockLeft: number | null;
}

/** With `more`, call again with a longer window that still includes the scanner's `nextOffset`. */
export type ScanResult = 'record' | 'more' | 'end';

/** Enough to hold the first blocks, from which the format is checked. */
const HEAD = 128 * 1024;
const WINDOW = 64 * 1024;
const END_OF_FILE_MARK = 0x1a;
const CARRIAGE_RETURN = 0x0d;

/** Finds the records in windows onto a file. It does no I/O, and throws only `FileError`. */
export class RecordScanner implements RecordPlace {
  readonly file: string | undefined;
  /** The current record is `length` bytes from `start` in `bytes`, which is the window unless it was spanned. */
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  length = 0;
  /** The current record's number, and the offset of its data in the file. */
  number: number;
  offset = 0;
  nextOffset: number;
  readonly #framing: Framing;
  #blockLeft: number | null;
  #hint = '';
  #checked: { readonly window: Buffer; readonly isAscii: boolean } | undefined;
  #window: Buffer = Buffer.alloc(0);
  #windowOffset: number;
  #windowIsLast = false;

  constructor(framing: Framing, file?: string, from: ScanPosition = { offset: 0, records: 0, blockLeft: null }) {
    this.#framing = framing;
    this.file = file;
    this.nextOffset = this.#windowOffset = from.offset;
    this.number = from.records;
    this.#blockLeft = from.blockLeft;
  }

  get position(): ScanPosition {
    return { offset: this.nextOffset, records: this.number, blockLeft: this.#blockLeft };
  }

  /** Moves to the next record, or gives false. `load` gives the bytes from an offset: fewer only at the end. */
  advance(load: (offset: number, atLeast: number) => Buffer): boolean {
    for (;;) {
      const result = this.next(this.#window, this.#windowOffset, this.#windowIsLast);
      if (result !== 'more') return result === 'record';
      const wanted = Math.max(WINDOW, 2 * (this.#windowOffset + this.#window.length - this.nextOffset));
      this.#window = load(this.nextOffset, wanted);
      this.#windowOffset = this.nextOffset;
      this.#windowIsLast = this.#window.length < wanted;
    }
  }

  /** `window` holds the file from `windowOffset` on, and if `isLast` to its end. */
  next(window: Buffer, windowOffset: number, isLast: boolean): ScanResult {
    if (this.nextOffset === 0) {
      if (window.length < HEAD && !isLast) return 'more';
      this.#inspect(window, isLast);
    }
    const at = this.nextOffset - windowOffset;
    const { kind, length } = this.#framing;
    if (kind === 'fixed' && at + length <= window.length)
      return this.#found(window, windowOffset, at, length, at + length);
    if (kind === 'variable') return this.#nextVariable(window, windowOffset, isLast);
    if (kind === 'text') return this.#nextLine(window, windowOffset, isLast);

    const left = window.length - at;
    if (left < length && !isLast) return 'more';
    if (left === 0) return 'end';
    const needed = kind === 'fixed' ? length : this.#measure(window.subarray(at, at + length));
    if (needed <= left) return this.#found(window, windowOffset, at, needed, at + needed);
    // Editors and transfers add these to a file whose records are whole.
    if (
      this.number > 0 &&
      left <= 2 &&
      /^(0a|0d0a|1a)$/.test(window.toString('hex', at)) &&
      !this.#framing.page.isEbcdic
    )
      return 'end';
    throw this.#truncated(this.nextOffset, left, needed);
  }

  #found(bytes: Buffer, windowOffset: number, start: number, length: number, next: number): 'record' {
    this.bytes = bytes;
    this.start = start;
    this.length = length;
    this.offset = windowOffset + start;
    this.nextOffset = windowOffset + next;
    this.number++;
    return 'record';
  }

  /** Refuses a wrong choice of format before any record is misread. */
  #inspect(head: Buffer, isWhole: boolean): void {
    const { kind, rdw, bdw, page } = this.#framing;
    const advice = adviceOnFormat(this.#framing, head, isWhole);
    if (advice) throw this.#wrongFormat(advice);
    if (kind === 'variable') this.#blockLeft = (bdw ?? startsWithBlocks(rdw, head)) ? 0 : null;
    if (kind === 'text' && !page.isEbcdic && head.toString('hex', 0, 3) === 'efbbbf') this.nextOffset = 3;
    const likelier = kind === 'fixed' && likelierRdw(undefined, head, isWhole);
    this.#hint = likelier ? formatAdvice.variable(likelier) : '';
  }

  /** Read as Latin-1, each character beyond ASCII would become two or three, and move the fields after it. */
  #refuseUtf8(window: Buffer, start: number, end: number): void {
    if (window !== this.#checked?.window) this.#checked = { window, isAscii: isAscii(window) };
    if (this.#checked.isAscii) return;
    const line = window.subarray(start, end);
    if (!isAscii(line) && isUtf8(line)) throw this.#wrongFormat(formatAdvice.utf8(this.number + 1));
  }

  #wrongFormat(advice: string): FileError {
    return new FileError(framingMessages.wrongFormat(this.file ?? 'The input', advice));
  }

  #measure(bytes: Buffer): number {
    try {
      return this.#framing.measure(bytes);
    } catch (cause) {
      if (!(cause instanceof BadRecordError)) throw cause;
      throw new FileError(framingMessages.unmeasurable(this.#describe(this.nextOffset), cause.message), { cause });
    }
  }

  #nextLine(window: Buffer, windowOffset: number, isLast: boolean): ScanResult {
    for (let at = this.nextOffset - windowOffset; ; ) {
      const newline = this.#findNewline(window, at);
      let end = newline < 0 ? window.length : newline;
      if (end - at > MAX_RECORD_LENGTH)
        throw new FileError(framingMessages.endless(this.#describe(windowOffset + at), MAX_RECORD_LENGTH));
      if (newline < 0 && !isLast) return 'more';
      if (newline < 0 && end > at && window[end - 1] === END_OF_FILE_MARK) end--;
      if (end > at && window[end - 1] === CARRIAGE_RETURN) end--;
      if (this.#framing.assumesPage && this.#framing.page.name === 'ascii') this.#refuseUtf8(window, at, end);
      const next = newline < 0 ? window.length : newline + 1;
      if (!this.#isBlank(window, at, end) || (newline >= 0 && this.#framing.keepsEmptyLines))
        return this.#found(window, windowOffset, at, end - at, next);
      this.nextOffset = windowOffset + next;
      if (newline < 0) return 'end';
      at = next;
    }
  }

  #isBlank(window: Buffer, start: number, end: number): boolean {
    let at = start;
    if (this.#framing.skipsBlankLines) while (at < end && window[at] === this.#framing.page.space) at++;
    return at === end;
  }

  #findNewline(window: Buffer, from: number): number {
    if (!this.#framing.eitherNewline) return window.indexOf(this.#framing.page.lineFeed, from);
    for (let at = from; at < window.length; at++) if (window[at] === 0x15 || window[at] === 0x25) return at;
    return -1;
  }

  #nextVariable(window: Buffer, windowOffset: number, isLast: boolean): ScanResult {
    const { rdw } = this.#framing;
    let at = this.nextOffset - windowOffset;
    let blockLeft = this.#blockLeft;
    let spanned: { segments: Buffer[]; start: number } | undefined;

    for (;;) {
      const left = window.length - at;
      if (left < DESCRIPTOR) {
        if (!isLast) return 'more';
        if (left === 0 && !blockLeft && !spanned) return 'end';
        throw this.#truncated(windowOffset + at, left, blockLeft || DESCRIPTOR);
      }
      if (blockLeft === 0) {
        blockLeft = blockLength(rdw, window, at);
        if (blockLeft < DESCRIPTOR) throw this.#damaged(window, windowOffset, at, frameFaults.block(rdw));
        at += DESCRIPTOR;
        continue;
      }
      const length = dataLength(rdw, window, at);
      const segment = segmentOf(rdw, window, at);
      const fault = checkSegment(rdw, length, segment, blockLeft, spanned !== undefined);
      if (fault) throw this.#damaged(window, windowOffset, at, fault);
      const [start, end] = [at + DESCRIPTOR, at + DESCRIPTOR + length];
      if (end > window.length) {
        if (!isLast) return 'more';
        throw this.#truncated(windowOffset + at, left - DESCRIPTOR, length);
      }
      if (blockLeft !== null) blockLeft -= DESCRIPTOR + length;
      if (segment !== Segment.whole) {
        spanned ??= { segments: [], start };
        spanned.segments.push(window.subarray(start, end));
        if (end - spanned.start > 2 * MAX_RECORD_LENGTH)
          throw new FileError(framingMessages.endless(this.#describe(this.nextOffset), MAX_RECORD_LENGTH));
      }
      at = end;
      if (segment === Segment.first || segment === Segment.middle) continue;

      this.#blockLeft = blockLeft;
      this.#found(window, windowOffset, spanned?.start ?? start, length, end);
      if (spanned) {
        this.bytes = Buffer.concat(spanned.segments);
        [this.start, this.length] = [0, this.bytes.length];
      }
      return 'record';
    }
  }

  #describe(offset: number): string {
    return describePlace({ file: this.file, number: this.number + 1, offset });
  }

  #truncated(offset: number, found: number, needed: number): FileError {
    return new FileError(framingMessages.truncated(this.#describe(offset), found, needed, this.#hint));
  }

  #damaged(window: Buffer, windowOffset: number, at: number, fault: string): FileError {
    const hex = hexOf(window.subarray(at, at + DESCRIPTOR));
    return new FileError(framingMessages.badDescriptor(this.#describe(windowOffset + at), hex, fault));
  }
}
