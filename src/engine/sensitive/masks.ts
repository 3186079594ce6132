// A mask is as long as what it hides, so that a masked record keeps its layout.

import type { Span } from '../../job/record-form.js';

const CARD_DIGITS = 13;
const CARD_LIKE = /(?<!\d)(?:\d{13,19}|\d{4}([ -])\d{4,6}\1\d{4,5}(?:\1\d{1,7})?)(?!\d)/g;
/** In hexadecimal: 16 digits after a zero, or American Express's 15, and the sign. */
const PACKED_CARD = /^(?:0\d{16}|3[47]\d{13})(?=[cf])/;
const ISSUER = /^(?:2[2-7]|3[0-8]|[456])/;

/** The last four digits of a card number stay, which is how people tell cards apart. */
export function maskOf(value: string): string {
  const keepsEnd = /^[\d -]+$/.test(value) && value.replace(/\D/g, '').length >= CARD_DIGITS;
  const hidden = keepsEnd ? value.trimEnd().length - 4 : value.length;
  return '*'.repeat(hidden) + value.slice(hidden);
}

function passesLuhn(digits: string): boolean {
  const weighed = [...digits].reverse().map((digit, place) => Number(digit) * (place % 2 === 0 ? 1 : 2));
  return weighed.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0;
}

/** For numbers that no record has shown, as in the output of a command. */
export const maskCardNumbers = (text: string): string =>
  text.replace(CARD_LIKE, (found) =>
    ISSUER.test(found) && passesLuhn(found.replace(/\D/g, '')) ? maskOf(found) : found,
  );

/** For a record whose fields may have slipped out of place. */
export const maskLongNumbers = (text: string): string =>
  text.replace(/\d{13,}/g, (digits) => '*'.repeat(digits.length));

/** Where such a record has card numbers in packed decimal. */
export function packedCardsIn(record: Uint8Array): Span[] {
  const hex = Buffer.from(record).toString('hex');
  const spans: Span[] = [];
  for (let at = 0; at < record.length; at++) {
    const digits = PACKED_CARD.exec(hex.slice(2 * at, 2 * at + 18))?.[0];
    if (digits && ISSUER.test(digits.replace(/^0/, '')) && passesLuhn(digits))
      spans.push([at, at + (digits.length + 1) / 2]);
  }
  return spans;
}
