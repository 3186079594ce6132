// What WebSphere's subtypes share: a header, and a triplet for each kind of section, which says where those are.
import { integer, Section, text } from './section.js';

export const WEBSPHERE_TYPE = 120;
export const SUBSYSTEM = 'WAS';
export const HAS_SUBTYPES = 0x40;

const FLAGS = 0x5e;
const TRIPLET = 12;
const DAY_MS = 86_400_000;

export const HEADER = new Section(48, undefined, {
  length: integer(0, 2),
  flags: integer(4, 1),
  type: integer(5, 1),
  hundredths: integer(6),
  packedDate: integer(10),
  system: text(14, 4),
  subsystem: text(18, 4),
  subtype: integer(22, 2),
  version: integer(24),
  triplets: integer(28),
  totalRecords: integer(36),
});

/** The server that writes a record. */
export interface Origin {
  readonly type: number;
  readonly system: string;
  readonly serverName: string;
  /** Of its address space. */
  readonly jobName: string;
  readonly folder: string;
  readonly version: string;
  readonly pid: number;
}

export interface Shape {
  readonly subtype: number;
  readonly version: number;
  /** Bytes between the triplets and the first section. */
  readonly reserved: number;
}

export const offsetMinutes = (time: Date): number => -time.getTimezoneOffset();

/** Local time, as hundredths of a second since midnight and a packed 0cyydddF. */
function stampOf(time: Date) {
  const local = time.getTime() + offsetMinutes(time) * 60_000;
  const year = time.getFullYear();
  const day = Math.floor((local - Date.UTC(year, 0)) / DAY_MS) + 1;
  const packedDate = Number.parseInt(`${year - 1900}${String(day).padStart(3, '0')}F`, 16);
  return { hundredths: Math.floor((local % DAY_MS) / 10), packedDate };
}

/** `kinds` has the sections of each triplet. IBM's parser ignores the offsets, so they follow each other in that order. */
export function assemble(origin: Origin, shape: Shape, kinds: readonly (readonly Buffer[])[], now: Date): Buffer {
  const triplets = Buffer.alloc(kinds.length * TRIPLET + shape.reserved);
  let length = HEADER.length + triplets.length;
  for (const [index, sections] of kinds.entries()) {
    const each = sections[0]?.length ?? 0;
    if (each === 0) continue;
    for (const [at, value] of [length, each, sections.length].entries())
      triplets.writeUInt32BE(value, index * TRIPLET + at * 4);
    length += each * sections.length;
  }
  const fixed = { flags: FLAGS, subsystem: SUBSYSTEM, totalRecords: 1 };
  const header = HEADER.encode({ ...origin, ...shape, ...fixed, ...stampOf(now), length, triplets: kinds.length });
  return Buffer.concat([header, triplets, ...kinds.flat()]);
}

/** Those of one triplet. Throws a `RangeError` if they do not lie in the record. */
export function sectionsOf(record: Buffer, triplet: number): Buffer[] {
  if (triplet >= HEADER.decode(record).triplets) return [];
  const at = HEADER.length + triplet * TRIPLET;
  const outside = new RangeError(`its triplet ${triplet + 1} points outside it`);
  if (at + TRIPLET > record.length) throw outside;
  const [offset = 0, length = 0, count = 0] = [0, 4, 8].map((field) => record.readUInt32BE(at + field));
  if (count > 0 && (length === 0 || offset + length * count > record.length)) throw outside;
  return Array.from({ length: count }, (_, index) =>
    record.subarray(offset + index * length, offset + (index + 1) * length),
  );
}
