import type { Envelope } from '../../job/record-form.js';
import { codePage } from '../../records/code-pages.js';
import { MAX_BLOCK, RecordFramer } from '../../records/framing/framer.js';
import { findEncoding } from '../text/encodings.js';
import type { Totals } from './control-totals.js';

/** A trailer cannot know what its records will add up to once they are corrected. */
export const NO_TOTALS: Totals = { count: 0, sums: new Map() };

export const packed = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64');
export const unpacked = (base64 = ''): Buffer => Buffer.from(base64, 'base64');

/** Gives each raw record its encoding, and its line end or descriptors. */
export function framerFor({ encoding: name, lineEnd, descriptors }: Envelope): (raw: string | Uint8Array) => Buffer {
  const encoding = name === undefined ? undefined : findEncoding(name);
  const blocks = { blocked: false, blockSize: MAX_BLOCK, eitherNewline: false, crlf: false };
  const framer =
    descriptors &&
    new RecordFramer({
      ...descriptors,
      ...blocks,
      kind: 'variable',
      length: 0,
      page: codePage('037'),
      measure: () => 0,
    });
  return (raw) => {
    const bytes = Buffer.from(typeof raw === 'string' ? (encoding?.encode(raw) ?? raw) : raw);
    if (!framer) {
      const end = lineEnd === undefined && typeof raw === 'string' ? Buffer.from('\n') : unpacked(lineEnd);
      return Buffer.concat([bytes, end]);
    }
    framer.add(bytes);
    return framer.finish();
  };
}

export function once<Value extends object>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}
