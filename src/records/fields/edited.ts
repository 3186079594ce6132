import type { CodePage } from '../code-pages.js';
import { floatingSymbol, swapPunctuation } from '../copybook/field-type.js';
import type { EditedType } from '../copybook/model.js';
import type { Storage, Units } from './field-codec.js';
import { digitText, unitsOfDigits } from './zoned.js';

/** One symbol of the picture. `lead` is the first place of a floating symbol, which never holds a digit. */
interface Slot {
  readonly role: 'digit' | 'suppressed' | 'lead' | 'insertion' | 'point' | 'fixed';
  /** What it shows for a value of zero or more, and for one below. */
  readonly shows: readonly [string, string];
}

const SHOWN: Readonly<Record<string, readonly [string, string]>> = {
  '+': ['+', '-'],
  '-': [' ', '-'],
  C: ['  ', 'CR'],
  D: ['  ', 'DB'],
  B: [' ', ' '],
  V: ['', ''],
};

function slotsOf(symbols: string): Slot[] {
  const floating = floatingSymbol(symbols);
  const roleOf = (symbol: string, index: number): Slot['role'] => {
    if (symbol === floating) return index === symbols.indexOf(symbol) ? 'lead' : 'suppressed';
    if (symbol === '9') return 'digit';
    if ('Z*'.includes(symbol)) return 'suppressed';
    return 'B0/,'.includes(symbol) ? 'insertion' : '.V'.includes(symbol) ? 'point' : 'fixed';
  };
  return [...symbols].flatMap((symbol, index) =>
    symbol === 'P' ? [] : { role: roleOf(symbol, index), shows: SHOWN[symbol] ?? [symbol, symbol] },
  );
}

/** Numeric editing as by MOVE, and its reverse. */
export function editedStorage(type: EditedType, size: number, page: CodePage): Storage {
  const slots = slotsOf(type.symbols);
  const fill = type.symbols.includes('*') ? '*' : ' ';
  const lead = slots.find(({ role }) => role === 'lead');
  const localize = type.decimalComma ? swapPunctuation : (text: string) => text;
  const zero = zeroText() ?? edit(0);

  function zeroText(): string | undefined {
    if (type.symbols.includes('9') && !type.blankWhenZero) return undefined;
    if (fill === ' ' || type.blankWhenZero) return ' '.repeat(size);
    return slots.map(({ role, shows }) => (role === 'point' ? shows[0] : '*'.repeat(shows[0].length))).join('');
  }

  function edit(units: Units): string {
    const digits = digitText(units, type.digits);
    const side = units < 0 ? 1 : 0;
    let [text, next] = ['', 0];
    let zeros: 'ahead' | 'suppressing' | 'over' = 'ahead';
    for (const { role, shows } of slots) {
      const digit = role === 'digit' || role === 'suppressed' ? digits.charAt(next++) : undefined;
      const blank = role === 'lead' || (role === 'suppressed' && digit === '0');
      if (zeros !== 'over' && (blank || (role === 'insertion' && zeros === 'suppressing'))) {
        zeros = 'suppressing';
        text += fill;
        continue;
      }
      if (zeros !== 'over' && (digit !== undefined || role === 'point')) {
        if (lead && zeros === 'suppressing') text = text.slice(0, -1) + lead.shows[side];
        zeros = 'over';
      }
      text += digit ?? shows[side];
    }
    return text;
  }

  /** Also takes what other programs write for the picture: zeros left in, or a plus for a space. */
  function deEdit(text: string): Units | undefined {
    let [digits, at, started, negative] = ['', 0, false, false];
    for (const { role, shows } of slots) {
      const found = text.slice(at, at + shows[0].length);
      at += found.length;
      const holdsDigit = role === 'digit' || role === 'suppressed';
      if (holdsDigit && found >= '0' && found <= '9') {
        digits += found;
        started = true;
      } else if (role === 'fixed' || role === 'point') {
        const isSign = shows[0] !== shows[1];
        if (!shows.includes(found) && !(isSign && (found === '+' || found === ' '))) return undefined;
        negative ||= isSign && found === shows[1];
      } else if (role !== 'insertion' || found !== shows[0]) {
        if (started || role === 'digit' || !(found === fill || lead?.shows.includes(found))) return undefined;
        negative ||= found === '-';
        if (holdsDigit) digits += '0';
      }
    }
    return unitsOfDigits(digits, negative);
  }

  return {
    read(bytes, at) {
      const text = localize(page.readLatin1(bytes, at, at + size));
      return text === zero ? 0 : deEdit(text);
    },
    write(bytes, at, units) {
      page.writeLatin1(localize(units === 0 ? zero : edit(units)), bytes, at);
    },
  };
}
