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

/** Records that have passed `fitRecord`, as they stand in a file. The last block is closed, so results can be joined. */
export function frameRecords(framing: Framing, records: readonly Buffer[]): Buffer {
  if (framing.kind === 'variable') return frameVariable(framing, records);
  if (framing.kind !== 'text') return Buffer.concat(records);
  const lineEnd = framing.page.encode(framing.crlf ? '\r\n' : '\n');
  return Buffer.concat(records.flatMap((record) => [record, lineEnd]));
}

function frameVariable(framing: Framing, records: readonly Buffer[]): Buffer {
  const { rdw, blocked, spanned } = framing;
  const capacity = roomInFrame(framing) + DESCRIPTOR;
  const parts: Buffer[] = [];
  let block: Buffer[] = [];
  let used = 0;

  function closeBlock(): void {
    if (used > 0 && hasBlocks(framing)) parts.push(descriptor(rdw, used));
    for (const part of block) parts.push(part);
    [block, used] = [[], 0];
  }

  for (const record of records) {
    let at = 0;
    do {
      const least = spanned ? Math.min(1, record.length - at) : record.length;
      if (!blocked || !hasBlocks(framing) || used + DESCRIPTOR + least > capacity) closeBlock();
      const piece = record.subarray(at, at + capacity - used - DESCRIPTOR);
      const isLast = at + piece.length === record.length;
      const segment = at === 0 ? (isLast ? Segment.whole : Segment.first) : isLast ? Segment.last : Segment.middle;
      block.push(descriptor(rdw, piece.length, segment), piece);
      used += DESCRIPTOR + piece.length;
      at += piece.length;
    } while (at < record.length);
  }
  closeBlock();
  return Buffer.concat(parts);
}
