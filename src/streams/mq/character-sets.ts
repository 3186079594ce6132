import { MQENC } from '../../messaging/mq/constants.js';
import { findEncoding, type TextEncoding, UTF_16BE, UTF_16LE } from '../text/encodings.js';

const UTF_16 = [1200, 13488, 17584];

/** Those that are not known by their number alone. */
const NAMES: Readonly<Record<number, string>> = {
  367: 'us-ascii',
  819: 'iso-8859-1',
  912: 'iso-8859-2',
  923: 'iso-8859-15',
  943: 'shift_jis',
  1208: 'utf-8',
  5348: 'windows-1252',
};

const known = new Map<number, TextEncoding | undefined>();

/** `numbers` is the message's Encoding, which gives the byte order of UTF-16. */
export function encodingOf(ccsid: number, numbers: number = MQENC.NORMAL): TextEncoding | undefined {
  if (UTF_16.includes(ccsid)) {
    const order = (numbers & MQENC.INTEGER_MASK) === MQENC.INTEGER_REVERSED ? UTF_16LE : UTF_16BE;
    return { ...order, decode: (bytes) => (bytes.length % 2 === 0 ? order.decode(bytes) : undefined) };
  }
  if (!known.has(ccsid)) known.set(ccsid, findEncoding(NAMES[ccsid] ?? `cp${String(ccsid).padStart(3, '0')}`));
  return known.get(ccsid);
}
