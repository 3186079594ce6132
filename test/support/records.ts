import { codePage, parseCopybook, recordFormat } from '../../src/records/index.js';

export const formatOf = (copybook: string, options = {}) =>
  recordFormat({ copybook: parseCopybook(copybook), ...options });
export const hex = (digits: string) => Buffer.from(digits.replaceAll(' ', ''), 'hex');
export const ebcdic = (text: string) => codePage('037').encode(text);
/** As JSON shows it: without its bytes, and with a Decimal as a string. */
export const plain = (value: unknown) => JSON.parse(JSON.stringify(value));

export function thrownBy(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown');
}
