import { framingMessages } from '../../messages/catalogue/records.js';
import { BadRecordError } from '../../messages/errors.js';
import { describePlace, type RecordPlace } from '../errors.js';
import { DESCRIPTOR, descriptor, Segment } from './descriptors.js';
import type { Framing } from './framing.js';

/** The most that z/OS allows in a variable record or a block on disk, descriptors included. */
export const MAX_BLOCK = 32_760;

const hasBlocks = ({ bdw, blocked }: Framing) => bdw ?? blocked;

/** Fills a fixed record with spaces, and refuses one that its frame could not hold or give back. */
export function fitRecord(framing: Framing, record: Buffer, place: RecordPlace | undefined): Buffer {
  const { kind, length, page } = framing;
  const limit =
    kind === 'fixed' ? length : kind === 'variable' && !framing.spanned ? roomInFrame(framing) : record.length;
  if (record.length > limit)
    throw new BadRecordError(framingMessages.overfull(describePlace(place), record.length, limit));
  if (kind === 'text') {
    const breaks = framing.eitherNewline ? [0x15, 0x25] : [page.lineFeed];
    const at = Math.max(...breaks.map((byte) => record.indexOf(byte)), record.at(-1) === 0x0d ? record.length - 1 : -1);
    if (at >= 0) throw new BadRecordError(framingMessages.lineBreak(describePlace(place), at));
  }
  if (kind !== 'fixed' || record.length === length) return record;
  return Buffer.concat([record], length).fill(page.space, record.length);
}

function roomInFrame(framing: Framing): number {
  return (hasBlocks(framing) ? framing.blockSize - DESCRIPTOR : MAX_BLOCK) - DESCRIPTOR;
}

/** Puts descriptors or line ends around records that have passed `fitRecord`. */
export class RecordFramer {
  readonly #framing: Framing;
  readonly #lineEnd: Buffer;
  #done: Buffer[] = [];
  #block: Buffer[] = [];
  #blockLength = 0;

  constructor(framing: Framing) {
    this.#framing = framing;
    this.#lineEnd = framing.page.encode(framing.crlf ? '\r\n' : '\n');
  }

  add(record: Buffer): void {
    const { kind } = this.#framing;
    if (kind === 'variable') this.#addSegments(record);
    else if (kind === 'text') this.#done.push(record, this.#lineEnd);
    else this.#done.push(record);
  }

  /** The bytes framed since the last call, without the block that is still being filled. */
  take(): Buffer {
    const bytes = Buffer.concat(this.#done);
    this.#done = [];
    return bytes;
  }

  /** As `take`, after closing the last block. */
  finish(): Buffer {
    this.#closeBlock();
    return this.take();
  }

  #addSegments(record: Buffer): void {
    const { rdw, blocked, spanned } = this.#framing;
    const room = roomInFrame(this.#framing);
    const sharesBlock = blocked && hasBlocks(this.#framing);
    let at = 0;
    do {
      const least = spanned ? Math.min(1, record.length - at) : record.length;
      if (!sharesBlock || this.#blockLength + least > room) this.#closeBlock();
      const piece = record.subarray(at, at + room - this.#blockLength);
      const isLast = at + piece.length === record.length;
      const segment = at === 0 ? (isLast ? Segment.whole : Segment.first) : isLast ? Segment.last : Segment.middle;
      this.#block.push(descriptor(rdw, piece.length, segment), piece);
      this.#blockLength += DESCRIPTOR + piece.length;
      at += piece.length;
    } while (at < record.length);
  }

  #closeBlock(): void {
    if (this.#blockLength === 0) return;
    if (hasBlocks(this.#framing)) this.#done.push(descriptor(this.#framing.rdw, this.#blockLength));
    this.#done.push(...this.#block);
    this.#block = [];
    this.#blockLength = 0;
  }
}
