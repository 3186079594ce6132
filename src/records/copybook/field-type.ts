import { copybookMessages } from '../../messages/catalogue/records.js';
import { CopybookError } from '../errors.js';
import type { Entry } from './entries.js';
import type { BinaryType, FieldType } from './model.js';

export const MAX_RECORD_LENGTH = 16 * 1024 * 1024;
/** Enterprise COBOL stops at 31; other compilers go further. */
const MAX_DIGITS = 38;

const INTEGER_SIZES: Readonly<Record<string, number>> = {
  'BINARY-CHAR': 1,
  'BINARY-SHORT': 2,
  'BINARY-LONG': 4,
  'BINARY-DOUBLE': 8,
};

const count = (symbols: string, pattern: RegExp) => symbols.match(pattern)?.length ?? 0;

/** How an elementary item is stored. `entry` includes the usage and sign that it inherits from its groups. */
export function fieldType(entry: Entry, decimalComma: boolean): FieldType {
  const { usage = 'DISPLAY', picture } = entry;
  if (usage === 'COMP-1' || usage === 'COMP-2') return { kind: 'float', size: usage === 'COMP-1' ? 4 : 8 };
  if (usage === 'INDEX' || usage === 'POINTER') {
    return { kind: 'binary', size: 4, digits: 9, scale: 0, signed: usage === 'INDEX', native: true };
  }
  const integerSize = INTEGER_SIZES[usage];
  if (integerSize) {
    if (picture) throw invalid(entry, `${usage} takes no PICTURE`);
    return wholeBytes(integerSize, !entry.unsigned);
  }
  if (picture === undefined) throw invalid(entry, 'it has neither a PICTURE nor items under it');

  const runs = parseRuns(entry, decimalComma ? swapPunctuation(picture) : picture);
  const used = runs.map(({ symbol }) => symbol).join('');
  const length = runs.reduce((sum, { symbol, times }) => sum + (symbol === 'V' ? 0 : times), 0);
  const national = usage === 'NATIONAL' || used.includes('N');
  const stored = usage === 'DISPLAY' || usage === 'NATIONAL';

  if (/^U+$/.test(used) && (entry.usage ?? 'UTF-8') === 'UTF-8') return utf8Text(entry, length);
  if (entry.byteLength !== undefined) throw invalid(entry, 'only PIC U can have a BYTE-LENGTH');
  if (usage === 'UTF-8' || used.includes('U')) throw invalid(entry, `PIC ${picture} cannot be ${usage}`);
  if (/^X+$/.test(used) && length <= 8 && (usage === 'COMP-X' || usage === 'COMP-5')) {
    return { ...wholeBytes(length, false), ...(usage === 'COMP-X' && { bigEndian: true }) };
  }

  // External floating point, as in +9.99E+99, is passed on as the text it is.
  if (/[XAN]/.test(used) ? /^[XAN9B0/]+$/.test(used) : /^[+-][9.V]+E[+-]9+$/.test(used)) {
    if (!stored) throw invalid(entry, `PIC ${picture} is text, which cannot be ${usage}`);
    return { kind: 'text', size: length * (national ? 2 : 1), national, justified: entry.justified ?? false };
  }
  if (length > 255) throw invalid(entry, `PIC ${picture} is too long for a number`);
  const symbols = runs.map(({ symbol, times }) => symbol.repeat(times)).join('');
  const isPlain = /^S?(9*V?9*|9+P+V?|V?P+9+)$|^S9*\.9+$/.test(symbols);
  if (!stored && (!isPlain || symbols.includes('.'))) throw invalid(entry, `PIC ${picture} cannot be ${usage}`);
  const type = isPlain ? plainNumber(entry, symbols) : editedNumber(entry, symbols, decimalComma);
  if (type.digits === 0) throw invalid(entry, `PIC ${picture} has no digits`);
  if (type.digits > MAX_DIGITS) throw invalid(entry, `PIC ${picture} has more than ${MAX_DIGITS} digits`);
  return national ? { ...type, size: type.size * 2 } : type;
}

function wholeBytes(size: number, signed: boolean): BinaryType & { size: number } {
  return { kind: 'binary', size, digits: `${2n ** BigInt(size * 8)}`.length, scale: 0, signed, native: true };
}

/** Without BYTE-LENGTH, each character has four bytes set aside. */
function utf8Text(entry: Entry, characters: number): FieldType {
  const { byteLength, justified = false } = entry;
  if (byteLength === 0) throw invalid(entry, 'its BYTE-LENGTH allows no text');
  const size = byteLength ?? characters * 4;
  return { kind: 'text', size, national: false, justified, utf8Characters: byteLength ?? characters };
}

export function swapPunctuation(text: string): string {
  return text.replace(/[.,]/g, (mark) => (mark === '.' ? ',' : '.'));
}

function invalid({ where, name }: Entry, reason: string): CopybookError {
  return new CopybookError(copybookMessages.invalidEntry(where, name, reason));
}

function parseRuns(entry: Entry, picture: string): { symbol: string; times: number }[] {
  if (picture.includes('G') && /^[GB\d()]+$/.test(picture)) {
    throw new CopybookError(copybookMessages.unsupported(entry.where, `PIC ${picture}`));
  }
  const matches = [...picture.matchAll(/(CR|DB|[XANU9SVPZB0E/,.+*$-])(?:\((0*[1-9]\d{0,8})\))?/gy)];
  if (matches.map(([text]) => text).join('') !== picture) throw invalid(entry, `${entry.picture} is not a picture`);
  return matches.map(([, symbol = '', times = '1']) => ({ symbol: symbol.charAt(0), times: Number(times) }));
}

/** `positions` has a 9 for each stored digit, and the symbols P and V. */
function digitsOf(positions: string): { digits: number; scale: number } {
  const digits = count(positions, /9/g);
  const implied = count(positions, /P/g);
  if (implied === 0) return { digits, scale: positions.split('V')[1]?.length ?? 0 };
  return { digits, scale: /^V?P/.test(positions) ? digits + implied : -implied };
}

function plainNumber(entry: Entry, symbols: string): FieldType & { digits: number } {
  const { usage, sign = { leading: false, separate: false }, blankWhenZero = false } = entry;
  const { digits, scale } = digitsOf(symbols.replace('S', '').replace('.', 'V'));
  const number = { digits, scale, signed: symbols.startsWith('S') };
  if (usage === 'COMP-6' && !number.signed)
    return { kind: 'packed', size: (digits + 1) >> 1, signless: true, ...number };
  if (usage === 'COMP-X') {
    const size = Math.ceil((digits * Math.log2(10) + Number(number.signed)) / 8);
    return { kind: 'binary', size, native: true, bigEndian: true, ...number };
  }
  if (usage === 'COMP-3' || usage === 'COMP-6') return { kind: 'packed', size: (digits >> 1) + 1, ...number };
  if (usage === 'COMP' || usage === 'COMP-5') {
    const size = digits <= 4 ? 2 : digits <= 9 ? 4 : digits <= 18 ? 8 : Math.ceil((digits * Math.log2(10) + 1) / 8);
    return { kind: 'binary', size, native: usage === 'COMP-5', ...number };
  }
  const point = symbols.includes('.') ? digits - scale : undefined;
  const size = digits + Number(sign.separate) + Number(point !== undefined);
  const signed = number.signed || entry.sign !== undefined;
  return { kind: 'zoned', size, ...number, signed, sign, point, blankWhenZero, national: usage === 'NATIONAL' };
}

/** The sign or currency symbol that occurs more than once, and so floats. Its first place holds no digit. */
export function floatingSymbol(symbols: string): string | undefined {
  return [...'+-$'].find((symbol) => symbols.indexOf(symbol) !== symbols.lastIndexOf(symbol));
}

function editedNumber(entry: Entry, symbols: string, decimalComma: boolean): FieldType & { digits: number } {
  const floating = floatingSymbol(symbols);
  const fixed = floating ? symbols.replace(floating, '').replaceAll(floating, 'Z') : symbols;
  const positions = fixed
    .replace(/[Z*]/g, '9')
    .replace('.', 'V')
    .replace(/[^9PV.]/g, '');
  const signs = count(fixed, /[-+CD]/g) + Number(floating === '+' || floating === '-');
  if (/[SEXAN]|[CD]./.test(symbols) || signs > 1 || !/^(9*V?9*|9+P+V?|V?P+9+)$/.test(positions)) {
    const hint = count(symbols, /\./g) > 1 ? '. For DECIMAL-POINT IS COMMA, set the decimal point to "comma"' : '';
    throw invalid(entry, `${entry.picture} is not a picture${hint}`);
  }
  return {
    kind: 'edited',
    size: symbols.length - count(symbols, /[VP]/g) + count(symbols, /[CD]/g),
    ...digitsOf(positions),
    signed: signs > 0,
    symbols,
    blankWhenZero: entry.blankWhenZero ?? false,
    national: entry.usage === 'NATIONAL',
    decimalComma,
  };
}
