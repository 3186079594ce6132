import type { ArtifactContext } from '../../job/context.js';
import type { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, InvalidInputError } from '../../messages/errors.js';
import { NO_TOTALS, summedFieldsOf, type Totals } from '../files/control-totals.js';
import { ControlLine } from './control-line.js';
import { declaredEncoding, isEitherUtf16, UTF_8 } from './encodings.js';

export const LINE_OUTPUT_PROPERTIES = [
  'path',
  'atomic',
  'encoding',
  'byteOrderMark',
  'newline',
  'lineEnd',
  'headerRecord',
  'trailerRecord',
];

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

  return {
    path,
    atomic: settings.boolean('atomic') ?? false,
    summedFields: summedFieldsOf(trailer?.totals ?? []),
    lineEnd,
    bytesOf,
    /** `names` is a further line, with its line end. */
    headerWith: (names: string) => bytesOf(mark + controlText(header, NO_TOTALS) + names, InvalidInputError),
    trailer: (totals: Totals) => bytesOf(controlText(trailer, totals), InvalidInputError),
  };
}
