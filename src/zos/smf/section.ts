// A section of an SMF record: fields at fixed offsets, big-endian. What is not named is zero.
import { codePage } from '../../records/code-pages.js';

export interface Field<Value> {
  write(bytes: Buffer, value: Value): void;
  read(bytes: Buffer): Value;
}

const ebcdic = () => codePage('1047');

export const integer = (at: number, width: 1 | 2 | 4 = 4): Field<number> => ({
  write: (bytes, value) => bytes.writeUIntBE(Number(BigInt.asUintN(width * 8, BigInt(value))), at, width),
  read: (bytes) => bytes.readUIntBE(at, width),
});

export const long = (at: number): Field<number> => ({
  write: (bytes, value) => bytes.writeBigInt64BE(BigInt(value), at),
  read: (bytes) => Number(bytes.readBigInt64BE(at)),
});

export const tod = (at: number): Field<bigint> => ({
  write: (bytes, value) => bytes.writeBigUInt64BE(BigInt.asUintN(64, value), at),
  read: (bytes) => bytes.readBigUInt64BE(at),
});

/** Cut to fit, and with a question mark for each character that the code page lacks. */
export const fitEbcdic = (text: string, width: number): string => text.replace(/[^\0-\xff]/gu, '?').slice(0, width);

/** IBM-1047, padded with blanks. */
export const text = (at: number, width: number): Field<string> => ({
  write: (bytes, value) => ebcdic().writeLatin1(fitEbcdic(value, width).padEnd(width), bytes, at),
  read: (bytes) =>
    ebcdic()
      .decode(bytes, at, at + width)
      .replace(/[ \0]+$/, ''),
});

/** Padded with NULs, and cut between two characters. */
export const utf8 = (at: number, width: number): Field<string> => ({
  write: (bytes, value) => bytes.write(value, at, width),
  read: (bytes) => bytes.toString('utf8', at, at + width).replace(/\0+$/, ''),
});

export const ascii = (at: number, width: number): Field<string> => ({
  ...utf8(at, width),
  write: (bytes, value) => bytes.write(value.replace(/[^ -~]/gu, '?'), at, width),
});

export class Section<Values extends object> {
  readonly length: number;
  readonly #version: number | undefined;
  readonly #fields: [keyof Values, Field<Values[keyof Values]>][];

  /** A section begins with its version, if it has one. */
  constructor(length: number, version: number | undefined, fields: { [Name in keyof Values]: Field<Values[Name]> }) {
    this.length = length;
    this.#version = version;
    this.#fields = Object.entries(fields) as [keyof Values, Field<Values[keyof Values]>][];
  }

  encode(values: Values): Buffer {
    const bytes = Buffer.alloc(this.length);
    if (this.#version !== undefined) bytes.writeUInt32BE(this.#version);
    for (const [name, field] of this.#fields) field.write(bytes, values[name]);
    return bytes;
  }

  /** Throws a `RangeError` if `bytes` are too few. */
  decode(bytes: Buffer): Values {
    if (bytes.length < this.length)
      throw new RangeError(`a section has ${bytes.length} bytes instead of ${this.length}`);
    return Object.fromEntries(this.#fields.map(([name, field]) => [name, field.read(bytes)])) as Values;
  }
}
