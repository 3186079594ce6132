// How a data set's records lie in the UNIX file that stands in for it while a step runs.
import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { FileError } from '../../messages/errors.js';
import type { Shape } from '../../zos/data-sets/addon.js';
import { refuseMisfit, splitAtRdws, withRdws } from '../../zos/data-sets/data-set.js';
import type { TextEncoding } from '../text/encodings.js';

export interface Image {
  /** Two images with one name read the same file in the same way. */
  readonly name: string;
  /** `before` is the number of records before these. */
  join(records: readonly Buffer[], before: number): Buffer;
  /** Records as the data set will hold them, and the start of the next. Throws `BadRecordError` for a misfit. */
  split(bytes: Buffer, isLast: boolean): { readonly records: Buffer[]; readonly rest: Buffer };
}

function fitted(label: string, { format, longest }: Shape, record: Buffer, filler: number): Buffer {
  refuseMisfit(label, record, longest);
  return format !== 'F' || record.length === longest
    ? record
    : Buffer.concat([record], longest).fill(filler, record.length);
}

/** Bytes with no marks between records. The last of a fixed data set is filled with zeros, as C does. */
export function plainImage(label: string, shape: Shape): Image {
  const { longest } = shape;
  return {
    name: `records of ${longest} bytes`,
    join: (records) => Buffer.concat(records),
    split(bytes, isLast) {
      const records: Buffer[] = [];
      let at = 0;
      for (; at + (isLast ? 1 : longest) <= bytes.length; at += longest)
        records.push(fitted(label, shape, bytes.subarray(at, at + longest), 0));
      return { records, rest: bytes.subarray(at) };
    },
  };
}

export function rdwImage(label: string, shape: Shape): Image {
  return {
    name: 'records of any length',
    join: withRdws,
    split(bytes) {
      const { records, rest } = splitAtRdws(bytes);
      return { records: records.map((record) => fitted(label, shape, record, 0)), rest };
    },
  };
}

/** A line for each record. As in C, fixed records lose their trailing blanks, and one blank stands for an empty line. */
export function lineImage(label: string, shape: Shape, encoding: TextEncoding): Image {
  const [blank = 0, lineFeed = 0] = encoding.encode(' \n') ?? [];
  const lineEnds = blank === 0x40 ? [0x15, 0x25] : [lineFeed];
  const [lineEnd, emptyLine] = [Buffer.of(lineFeed), Buffer.of(blank)];

  function lineOf(record: Buffer, number: number): Buffer {
    if (lineEnds.some((byte) => record.includes(byte)))
      throw new FileError(dataSetMessages.lineEndInRecord(label, number));
    let end = record.length;
    while ((shape.format === 'F' || record.length === 1) && end > 0 && record[end - 1] === blank) end--;
    return record.subarray(0, end);
  }

  return {
    name: `lines in ${encoding.name}`,
    join: (records, before) => Buffer.concat(records.flatMap((each, at) => [lineOf(each, before + at + 1), lineEnd])),
    split(bytes, isLast) {
      const records: Buffer[] = [];
      let at = 0;
      while (at < bytes.length) {
        const found = bytes.indexOf(lineFeed, at);
        if (found < 0 && !isLast) break;
        const end = found < 0 ? bytes.length : found;
        records.push(fitted(label, shape, end === at ? emptyLine : bytes.subarray(at, end), blank));
        at = end + 1;
      }
      return { records, rest: bytes.subarray(at) };
    },
  };
}
