import { DESCRIPTOR } from '../../records/framing/descriptors.js';
import type { RecordFormat } from '../../records/record-format.js';
import type { Blocking } from '../files/blocked-output.js';

/** Until they are in a block, records are each kept behind their length. */
export function withLengths(records: readonly Buffer[]): Buffer {
  const bytes = Buffer.allocUnsafe(records.reduce((size, record) => size + DESCRIPTOR + record.length, 0));
  let at = 0;
  for (const record of records) {
    at = bytes.writeUInt32BE(record.length, at);
    at += record.copy(bytes, at);
  }
  return bytes;
}

/** Fills each block as far as whole records go, wherever chunks and partitions end. */
export function recordBlocking(format: RecordFormat, blockSize: number): Blocking {
  return {
    block(bytes, isLast) {
      const blocks: Buffer[] = [];
      let records: Buffer[] = [];
      let [blockStart, at] = [0, 0];
      const closeBlock = () => {
        blocks.push(format.frame(records));
        [records, blockStart] = [[], at];
      };
      while (at + DESCRIPTOR <= bytes.length) {
        const end = at + DESCRIPTOR + bytes.readUInt32BE(at);
        if (end > bytes.length) break;
        if (DESCRIPTOR + end - blockStart > blockSize) closeBlock();
        records.push(bytes.subarray(at + DESCRIPTOR, end));
        at = end;
      }
      if (isLast) closeBlock();
      return { blocks: Buffer.concat(blocks), rest: bytes.subarray(blockStart) };
    },

    *unblock(input) {
      const scanner = format.scanner(input.path);
      while (scanner.advance((offset, atLeast) => input.load(offset, atLeast))) {
        yield withLengths([scanner.bytes.subarray(scanner.start, scanner.start + scanner.length)]);
      }
    },
  };
}
