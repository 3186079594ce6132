import { type FieldType, isDecimal, type NumberType } from '../copybook/model.js';
import { uncheckedDecimal } from '../decimal.js';
import { isLittleEndian } from '../fields/binary.js';
import type { Platform } from '../fields/field-codec.js';
import { PACKED_TABLES } from '../fields/packed.js';
import { type DigitTables, tableOf, zonedTables } from '../fields/zoned.js';
import type { Program } from './program.js';

/** An expression that reads the field at `p`, a test of its result `v` that finds bad bytes, and the final value. */
export interface InlineRead {
  readonly read: string;
  readonly isBad: string;
  readonly value: string;
}

const FOUR_SPACES = 0x20202020;

function trimEnd(text: string, view: DataView, start: number, limit: number): string {
  let end = limit;
  while (end - start >= 4 && view.getUint32(end - 4, true) === FOUR_SPACES) end -= 4;
  while (end > start && view.getUint8(end - 1) === 0x20) end--;
  return text.substring(start, end);
}

const unsignedTables = new Map<Float64Array, Float64Array>();

function signTable({ sign }: DigitTables, signed: boolean): Float64Array {
  if (signed) return sign;
  const table = unsignedTables.get(sign) ?? tableOf((byte) => (sign[byte] === 1 ? 1 : Number.NaN));
  unsignedTables.set(sign, table);
  return table;
}

/**
 * Unrolled code for the common kinds of field, or undefined for those left to their codec. The code has the record's
 * bytes in `b` from offset `o`, and the same in Latin-1 as the string `s` and the view `t`.
 */
export function inlineRead(type: FieldType, platform: Platform, program: Program): InlineRead | undefined {
  if (type.kind === 'float' || ('national' in type && type.national)) return undefined;
  if (type.kind === 'text') {
    if (type.justified || type.utf8Characters) return undefined;
    const text = `${program.constant(trimEnd)}(s, t, p, p + ${type.size})`;
    const { extension } = platform.page;
    if (!extension) return { read: text, isBad: 'false', value: 'v' };
    return { read: `${program.constant(extension.widen)}(${text})`, isBad: 'v === undefined', value: 'v' };
  }
  const units = type.digits <= 15 && type.scale >= 0 ? inlineUnits(type, platform, program) : undefined;
  const value = isDecimal(type) ? `${program.constant(uncheckedDecimal)}(v, ${type.scale})` : 'v';
  return units && { ...units, value };
}

function inlineUnits(
  type: NumberType & { size: number },
  platform: Platform,
  program: Program,
): Omit<InlineRead, 'value'> | undefined {
  const { size } = type;
  const byte = (index: number) => `b[o + p + ${index}]`;
  const look = (table: Float64Array, index: number) => `${program.constant(table)}[${byte(index)}]`;
  const sum = (count: number, term: (index: number) => string) =>
    Array.from({ length: count }, (_, n) => term(n)).join(' + ');

  if (type.kind === 'binary') {
    if (![2, 4, 8].includes(size)) return undefined;
    const place = (n: number) => byte(isLittleEndian(type, platform) ? size - 1 - n : n);
    const word = (first: number, length: number) =>
      sum(length, (n) => `(${place(first + n)} << ${8 * (length - 1 - n)})`);
    const high =
      size === 2
        ? `(${word(0, 2)})${type.signed ? ' << 16 >> 16' : ''}`
        : `(${word(0, 4)}) ${type.signed ? '| 0' : '>>> 0'}`;
    if (size < 8) return { read: high, isBad: 'false' };
    return { read: `(${high}) * 4294967296 + ((${word(4, 4)}) >>> 0)`, isBad: '!Number.isSafeInteger(v)' };
  }
  if (type.kind === 'packed' && !type.signless) {
    const { digit, lastDigit } = PACKED_TABLES;
    const digits = sum(size, (n) =>
      n < size - 1 ? `${look(digit, n)} * 1e${2 * (size - n) - 3}` : look(lastDigit, n),
    );
    const read = `(${digits}) * ${look(signTable(PACKED_TABLES, type.signed), size - 1)} + 0`;
    return { read, isBad: `v !== v${type.digits % 2 === 0 ? ` || ${byte(0)} > 15` : ''}` };
  }
  if (type.kind !== 'zoned' || type.sign.separate || type.blankWhenZero || type.point !== undefined) return undefined;
  const tables = zonedTables(platform.page);
  const signAt = type.sign.leading ? 0 : size - 1;
  const digits = sum(size, (n) => `${look(n === signAt ? tables.lastDigit : tables.digit, n)} * 1e${size - 1 - n}`);
  return { read: `(${digits}) * ${look(signTable(tables, type.signed), signAt)} + 0`, isBad: 'v !== v' };
}
