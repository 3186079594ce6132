import { frameFaults } from '../reasons.js';

export const RDW_VARIANTS = ['zos', 'exclusive', 'little-endian-exclusive'] as const;
export type Rdw = (typeof RDW_VARIANTS)[number];

export const DESCRIPTOR = 4;
export const Segment = { whole: 0, first: 1, last: 2, middle: 3 } as const;

/** The length of the data after a record or segment descriptor, or -1 if the four bytes are none. */
export function dataLength(rdw: Rdw, bytes: Buffer, at: number): number {
  if (rdw === 'little-endian-exclusive') return bytes.readUInt16BE(at) === 0 ? bytes.readUInt16LE(at + 2) : -1;
  if (bytes[at + 3] !== 0 || (bytes[at + 2] as number) > Segment.middle) return -1;
  return Math.max(-1, bytes.readUInt16BE(at) - (rdw === 'zos' ? DESCRIPTOR : 0));
}

export const segmentOf = (rdw: Rdw, bytes: Buffer, at: number): number =>
  rdw === 'little-endian-exclusive' ? Segment.whole : (bytes[at + 2] as number);

/** As `dataLength`, for a block. With the top bit set, the length of a large tape block takes all four bytes. */
export function blockLength(rdw: Rdw, bytes: Buffer, at: number): number {
  if (rdw === 'zos' && (bytes[at] as number) >= 0x80) return (bytes.readUInt32BE(at) & 0x7fffffff) - DESCRIPTOR;
  return segmentOf(rdw, bytes, at) === Segment.whole ? dataLength(rdw, bytes, at) : -1;
}

export function descriptor(rdw: Rdw, length: number, segment: number = Segment.whole): Buffer {
  const bytes = Buffer.allocUnsafe(DESCRIPTOR).fill(0);
  if (rdw === 'little-endian-exclusive') bytes.writeUInt16LE(length, 2);
  else {
    bytes.writeUInt16BE(length + (rdw === 'zos' ? DESCRIPTOR : 0));
    bytes[2] = segment;
  }
  return bytes;
}

const SAMPLE = 32;

/** How many descriptors lead from one to the next at the start of a file; Infinity if all that were looked at do. */
function chainLength(rdw: Rdw, head: Buffer, isWhole: boolean): number {
  let at = 0;
  for (let count = 0; count < SAMPLE; count++) {
    if (at + DESCRIPTOR > head.length) return at === head.length || !isWhole ? Number.POSITIVE_INFINITY : count;
    const length = dataLength(rdw, head, at);
    if (length <= 0) return count;
    at += DESCRIPTOR + length;
  }
  return Number.POSITIVE_INFINITY;
}

/** The kind of descriptor that the start of a file clearly has, if that is not `chosen`. */
export function likelierRdw(chosen: Rdw | undefined, head: Buffer, isWhole: boolean): Rdw | undefined {
  if (head.length === 0) return undefined;
  const toBeat = Math.max(2, chosen ? chainLength(chosen, head, isWhole) : 0);
  return RDW_VARIANTS.find((rdw) => chainLength(rdw, head, isWhole) > toBeat);
}

/** As `likelierRdw`, but on evidence that the binary fields of fixed records do not give by chance. */
export function certainRdw(head: Buffer, isWhole: boolean): Rdw | undefined {
  return RDW_VARIANTS.find((rdw) => {
    let [at, count] = [0, 0];
    for (; count < SAMPLE && at + DESCRIPTOR <= head.length; count++) {
      const length = dataLength(rdw, head, at);
      if (length <= 0) return false;
      at += DESCRIPTOR + length;
    }
    const fits = isWhole ? at === head.length : count > 1;
    return count === SAMPLE || (fits && ((isWhole && count > 1) || startsWithBlocks(rdw, head)));
  });
}

/** Whether the first descriptors each enclose exactly a run of further descriptors and their data. */
export function startsWithBlocks(rdw: Rdw, head: Buffer): boolean {
  let [at, blocks] = [0, 0];
  for (; blocks < 3 && at + 2 * DESCRIPTOR <= head.length; blocks++) {
    const end = at + DESCRIPTOR + blockLength(rdw, head, at);
    let records = 0;
    for (at += DESCRIPTOR; at < end && at + DESCRIPTOR <= head.length; records++) {
      const length = dataLength(rdw, head, at);
      if (length < 0 || (length === 0 && rdw !== 'zos')) return false;
      at += DESCRIPTOR + length;
    }
    if (records === 0 || at > end) return false;
    // One block of several records is proof enough, so damage further on is reported as what it is.
    if (records > 1 && at === end) return true;
  }
  return blocks > 0;
}

/** What is wrong with a descriptor, if anything. `isOpen` is true inside a spanned record. */
export function checkSegment(
  rdw: string,
  length: number,
  segment: number,
  blockLeft: number | null,
  isOpen: boolean,
): string | undefined {
  if (length < 0) return frameFaults.record(rdw);
  if (blockLeft !== null && DESCRIPTOR + length > blockLeft) return frameFaults.overrun(blockLeft);
  const continues = segment === Segment.middle || segment === Segment.last;
  return continues === isOpen ? undefined : isOpen ? frameFaults.unfinished : frameFaults.unbegun;
}
