import { createReadStream } from 'node:fs';
import { smfMessages } from '../../messages/catalogue/workload.js';
import { FileError, InvalidInputError } from '../../messages/errors.js';
import { codePage } from '../../records/code-pages.js';
import { DESCRIPTOR, descriptor } from '../../records/framing/descriptors.js';
import { scanStream } from '../../records/framing/scan-stream.js';
import { RecordScanner } from '../../records/framing/scanner.js';

const MAX_RECORD = 32_767;
const SHORTEST_HEADER = 18;
const DATE_AT = 10;

export interface DumpRecord {
  /** With a descriptor in front, as SMF's offsets count. */
  readonly bytes: Buffer;
  readonly place: string;
}

/** Every SMF record has a packed date, 0cyydddF. */
const hasHeader = (bytes: Buffer) =>
  bytes.length >= SHORTEST_HEADER && /^0\d{6}f$/.test(bytes.toString('hex', DATE_AT, DATE_AT + 4));

/** Takes records that are whole or spanned, with or without block descriptors. */
export async function* readDump(file: string): AsyncGenerator<DumpRecord> {
  const layout = { kind: 'variable', rdw: 'zos', bdw: undefined, length: MAX_RECORD, page: codePage('1047') } as const;
  const unused = { blocked: false, spanned: true, blockSize: 0, eitherNewline: false, crlf: false };
  const scanner = new RecordScanner({ ...layout, ...unused, measure: ({ length }) => length }, file);
  let count = 0;
  try {
    for await (const next of scanStream(scanner, createReadStream(file))) {
      while (next()) {
        const { bytes: window, start, length, number, offset } = scanner;
        const place = `${file}, record ${number} at offset ${offset - DESCRIPTOR},`;
        const bytes = Buffer.concat([
          descriptor('zos', Math.min(length, MAX_RECORD)),
          window.subarray(start, start + length),
        ]);
        if (!hasHeader(bytes)) throw new InvalidInputError(smfMessages.notADump(place));
        count++;
        yield { bytes, place };
      }
    }
  } catch (error) {
    // The scanner's advice on a wrong format speaks of settings that a dump does not have.
    if (error instanceof FileError)
      throw new InvalidInputError(
        count > 0 ? smfMessages.brokenOff(file, count + 1) : smfMessages.notADump(`The start of ${file}`),
      );
    throw error instanceof Error && 'syscall' in error
      ? new InvalidInputError(smfMessages.cannotRead(file, error.message))
      : error;
  }
}
