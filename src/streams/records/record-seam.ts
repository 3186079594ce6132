import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';
import type { RecordOptions } from '../../records/options.js';
import type { RecordFormat } from '../../records/record-format.js';
import type { InputFile } from '../files/input-file.js';

const NOTHING = Buffer.alloc(0);

/** What a file needs before more records can follow. They would be misread after a last record that is not whole. */
export function recordSeam(existing: InputFile, format: RecordFormat, options: RecordOptions): Uint8Array {
  const { recfm = options.rdw || options.bdw ? 'V' : 'F' } = options;
  const refuse = (cause: string) => new FileError(fileMessages.cannotAppend(existing.path, cause));
  if (recfm === 'text') {
    const last = format.codePage.readLatin1(existing.peek(existing.size - 1, 1), 0, 1);
    return last === '\n' || (last === '\x85' && format.codePage.isEbcdic) ? NOTHING : format.frame([NOTHING]);
  }
  if (recfm.startsWith('F')) {
    if (existing.size % format.length === 0) return NOTHING;
    throw refuse(`its ${existing.size} bytes are not a whole number of ${format.length}-byte records`);
  }
  const scanner = format.scanner(existing.path);
  while (scanner.advance((offset, atLeast) => existing.load(offset, atLeast)));
  const hasBlocks = scanner.position.blockLeft !== null;
  if (hasBlocks === (options.bdw ?? recfm.includes('B'))) return NOTHING;
  throw refuse(`it has ${hasBlocks ? '' : 'no '}block descriptors. Set bdw to ${hasBlocks}`);
}
