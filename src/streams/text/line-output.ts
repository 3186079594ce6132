import type { ArtifactContext } from '../../job/context.js';
import type { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, FileError, InvalidInputError } from '../../messages/errors.js';
import { NO_TOTALS, summedFieldsOf, type Totals } from '../files/control-totals.js';
import type { InputFile } from '../files/input-file.js';
import { OUTPUT_MODE_PROPERTIES, outputMode } from '../files/output-mode.js';
import { ControlLine } from './control-line.js';
import { sniffEncoding } from './detect-text.js';
import { declaredEncoding, isEitherUtf16, UTF_8 } from './encodings.js';

export const LINE_OUTPUT_PROPERTIES = [
  'path',
  ...OUTPUT_MODE_PROPERTIES,
  'encoding',
  'byteOrderMark',
  'newline',
  'lineEnd',
  'headerRecord',
  'trailerRecord',
];

const LONGEST_FIRST_LINE = 1024 * 1024;
const LINE_ENDS = { lf: '\n', crlf: '\r\n', cr: '\r' };

/** Everything that the writers of the text formats share. */
export function lineOutput(context: ArtifactContext, settings: Settings) {
  const path = context.dataPath(settings.required('path'));
  const encoding = declaredEncoding(settings) ?? UTF_8;
  const lineEnd = LINE_ENDS[settings.choice('lineEnd', ['lf', 'crlf', 'cr']) ?? 'lf'];
  const mark = (settings.boolean('byteOrderMark') ?? isEitherUtf16(settings.optional('encoding'))) ? '\ufeff' : '';
  if (!encoding.encode(mark)) throw settings.invalid('byteOrderMark', `false for ${encoding.name}`);
  const header = ControlLine.from(settings, context.segments.headerRecord, 'header');
  const trailer = ControlLine.from(settings, context.segments.trailerRecord, 'trailer');
  if (header?.hasWildcard || header?.totals.length) {
    throw settings.invalid('headerRecord', 'plain text, since the totals are known only at the trailer');
  }
  if (trailer?.hasWildcard) throw settings.invalid('trailerRecord', 'without {*}, which only a reader can use');

  function bytesOf(text: string, Failure = BadRecordError): Uint8Array {
    const bytes = encoding.encode(text);
    if (bytes) return bytes;
    const character = [...new Set(text)].find((candidate) => !encoding.encode(candidate)) ?? '';
    throw new Failure(fileMessages.unencodable(path, character, encoding.name));
  }

  const controlText = (line: ControlLine | undefined, totals: Totals) =>
    line ? line.render(path, totals) + lineEnd : '';

  /** `names` is the line that the file must start with, if any. */
  function seamWith(existing: InputFile, names: string): Uint8Array {
    const refuse = (cause: string) => new FileError(fileMessages.cannotAppend(path, cause));
    const sniffed = sniffEncoding(existing);
    const isOther = sniffed.encoding ? sniffed.encoding.name !== encoding.name : encoding.unitBytes > 1;
    if (isOther) throw refuse(`it is not in ${encoding.name}. Set encoding to that of the file`);
    const head = encoding.frame(existing.peek(sniffed.markBytes, names ? LONGEST_FIRST_LINE : 0));
    const wanted = encoding.frame(Buffer.from(bytesOf(names.slice(0, -lineEnd.length))));
    if (!head.startsWith(wanted) || /[^\r\n]/.test(head.charAt(wanted.length))) {
      throw refuse(`its first line is not ${names.trim()}. List its columns in columns, or set header to false`);
    }
    const last = encoding.frame(existing.peek(existing.size - encoding.unitBytes, encoding.unitBytes));
    return bytesOf(existing.size === sniffed.markBytes || /[\r\n]/.test(last) ? '' : lineEnd);
  }

  return {
    path,
    ...outputMode(settings),
    seamWith,
    seam: (existing: InputFile) => seamWith(existing, ''),
    summedFields: summedFieldsOf(trailer?.totals ?? []),
    lineEnd,
    encoding,
    bytesOf,
    /** `names` is a further line, with its line end. */
    headerWith: (names: string) => bytesOf(mark + controlText(header, NO_TOTALS) + names, InvalidInputError),
    trailer: (totals: Totals) => bytesOf(controlText(trailer, totals), InvalidInputError),
  };
}
