import { Decimal, parsePlain } from '../../records/decimal.js';
import { UnreadableValue } from './unreadable-value.js';

/**
 * Null when nothing has shown which mark the file uses. `assumed-point` is for formats in which 1.234 all but always
 * has a decimal point; it still does not guess at 1,234.
 */
export type DecimalMark = '.' | ',' | 'assumed-point' | null;

const PLAIN = /^-?\d{1,100}(?:\.\d{1,100})?$/;
const MAX_LENGTH = 200;
/** The accounting format shows zero as a dash. */
const ACCOUNTING_ZERO = /^\p{Sc}\s*-$|^-\s*\p{Sc}$/u;
const CURRENCY = /^\p{Sc} ?| ?\p{Sc}$/u;

/** Thousands go in threes, or in the Indian way: 12,34,567. */
function spelling(mark: string, separators: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${separators}])(?:\\d{3}\\2)*\\d{3}|[1-9]\\d?(?:,\\d\\d)+,\\d{3}(?=\\.|$)`;
  const whole = mark === '.' ? grouped : grouped.slice(0, grouped.indexOf('|'));
  return new RegExp(`^(?=[${mark}]?\\d)(\\d*|${whole})(?:[${mark}](\\d*))?(e[-+]?\\d{1,2})?$`, 'i');
}

const SPELLINGS = { '.': spelling('.', ", '’"), ',': spelling(',', ". '’") };

/** Takes the sign from the front, the back or the brackets, and drops a currency sign. */
function splitSign(text: string): [sign: string, size: string] {
  const tidy = text.normalize('NFKC').replace(/[−–]/g, '-').replace(CURRENCY, '');
  const negative = /^\((.*)\)$|^- ?(.*)$|^(.*?) ?-$/.exec(tidy);
  const size = negative ? (negative[1] ?? negative[2] ?? negative[3] ?? '') : tidy.replace(/^\+|\+$/, '');
  return [negative ? '-' : '', size.replace(CURRENCY, '')];
}

function readings(text: string): { '.': string | undefined; ',': string | undefined } {
  // Normalising would turn 10² into 102.
  const [sign, size] = text.length > MAX_LENGTH || /\p{No}/u.test(text) ? ['', ''] : splitSign(text);
  const withMark = (mark: '.' | ',') => {
    const [matched, whole = '', , fraction = '', exponent = ''] = SPELLINGS[mark].exec(size) ?? [];
    return matched && `${sign}${whole.replace(/\D/g, '')}.${fraction}${exponent}`;
  };
  return { '.': withMark('.'), ',': withMark(',') };
}

/** The mark that a value proves its file to use, if it does. */
export function markShownBy(text: string): '.' | ',' | undefined {
  const { '.': point, ',': comma } = readings(text);
  if (point && comma) return undefined;
  return point ? '.' : comma ? ',' : undefined;
}

export function parseNumber(text: string, { decimalMark }: { readonly decimalMark: DecimalMark }): Decimal {
  if (decimalMark === '.' || decimalMark === 'assumed-point' || !text.includes('.')) {
    const plain = parsePlain(text);
    if (plain) return plain;
    if (PLAIN.test(text)) return Decimal.from(text);
  }
  return parseSpelled(text, decimalMark);
}

function parseSpelled(text: string, decimalMark: DecimalMark): Decimal {
  if (ACCOUNTING_ZERO.test(text)) return Decimal.from(0);
  const { '.': point, ',': comma } = readings(text);
  if (decimalMark === '.' || decimalMark === ',') {
    const reading = decimalMark === '.' ? point : comma;
    if (reading) return Decimal.from(reading);
    throw new UnreadableValue(text, point || comma ? `a number with "${decimalMark}" as decimal mark` : 'a number');
  }
  const preferred = point ?? comma;
  if (!preferred) throw new UnreadableValue(text, 'a number');
  const isAssumed = decimalMark === 'assumed-point';
  const isAmbiguous = point && comma ? point !== comma && (!isAssumed || text.includes(',')) : isAssumed && !point;
  if (!isAmbiguous) return Decimal.from(preferred);
  throw new UnreadableValue(text, 'with a decimal point or a decimal comma', 'decimalMark to "." or ","');
}
