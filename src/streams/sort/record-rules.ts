import { sortMessages } from '../../messages/catalogue/batchlets.js';
import { FileError, InvalidInputError } from '../../messages/errors.js';
import type { CodePage } from '../../records/code-pages.js';
import { describeField, isNumeric, keyLength, keyWriter, numberOfKey, type SortField } from './field-formats.js';
import type { Comparison, Condition, SortControl } from './sort-control.js';

/** Each takes the order of its two sides. */
const TESTS: Record<Comparison['test'], (order: number) => boolean> = {
  EQ: (order) => order === 0,
  NE: (order) => order !== 0,
  GT: (order) => order > 0,
  GE: (order) => order >= 0,
  LT: (order) => order < 0,
  LE: (order) => order <= 0,
};

const endOf = ({ offset, length }: SortField) => offset + length;

/** Applies the control statements to one record at a time. */
export class RecordRules {
  readonly keyLength: number;
  readonly #control: SortControl;
  readonly #page: CodePage;
  readonly #isText: boolean;
  readonly #position: () => string;
  readonly #padded: Buffer;
  readonly #keyWriters: readonly ((key: Uint8Array, at: number) => void)[];
  readonly #matches: () => boolean;
  #record: Buffer;
  #length = 0;

  /** A line of text counts as padded with blanks. `position` says where the current record is. */
  constructor(control: SortControl, page: CodePage, isText: boolean, position: () => string) {
    this.#control = control;
    this.#page = page;
    this.#isText = isText;
    this.#position = position;
    this.#padded = Buffer.alloc(control.fields.reduce((end, field) => Math.max(end, endOf(field)), 0));
    this.#record = this.#padded;
    this.#matches = control.filter ? this.#compile(control.filter.condition) : () => true;

    let start = 0;
    this.#keyWriters = control.keys.map((field) => {
      const [write, from, to] = [this.#writerOf(field), start, start + keyLength(field)];
      start = to;
      return (key, at) => {
        this.#isPresent(field);
        write(key, at + from);
        if (field.descending)
          for (let index = at + from; index < at + to; index++) key[index] = ~(key[index] as number);
      };
    });
    this.keyLength = start;
  }

  /** Makes `record` the current one, and says whether INCLUDE or OMIT keeps it. */
  keeps(record: Buffer): boolean {
    this.#length = record.length;
    this.#record = record;
    if (record.length < this.#padded.length) {
      this.#record = this.#padded.fill(this.#isText ? this.#page.space : 0, record.copy(this.#padded));
    }
    return this.#matches() !== (this.#control.filter?.omits ?? false);
  }

  writeKey(key: Uint8Array, at: number): void {
    for (const write of this.#keyWriters) write(key, at);
  }

  /** Throws for a record too short for the field, unless short records are allowed. */
  #isPresent(field: SortField): boolean {
    if (this.#isText || endOf(field) <= this.#length) return true;
    if (this.#control.allowsShortRecords) return false;
    throw new FileError(sortMessages.shortRecord(this.#position(), this.#length, describeField(field)));
  }

  #writerOf(field: SortField): (key: Uint8Array, at: number) => void {
    const write = keyWriter(field, this.#page);
    return (key, at) => {
      if (write(this.#record, key, at)) return;
      if (this.#isText || endOf(field) <= this.#length) {
        const hex = this.#record.toString('hex', field.offset, endOf(field)).toUpperCase();
        throw new FileError(sortMessages.badNumber(this.#position(), describeField(field), hex));
      }
      // The padding of a short record makes no decimal, so the field counts as zero.
      key.fill(0, at, at + keyLength(field))[at] = 1;
    };
  }

  /** Gives the current record's key for the field, padded to `length`, in a buffer that the next call reuses. */
  #readerOf(field: SortField, length = keyLength(field)): () => Buffer {
    const [write, key] = [this.#writerOf(field), Buffer.alloc(length, this.#padByte(field))];
    return () => {
      write(key, 0);
      return key;
    };
  }

  #padByte({ format }: SortField): number {
    return format === 'BI' ? 0 : format === 'AC' ? 0x20 : this.#page.space;
  }

  #compile(condition: Condition): () => boolean {
    if ('all' in condition || 'any' in condition) {
      const parts = ('all' in condition ? condition.all : condition.any).map((part) => this.#compile(part));
      return 'all' in condition ? () => parts.every((part) => part()) : () => parts.some((part) => part());
    }
    const fields = typeof condition.other === 'string' ? [condition.field] : [condition.field, condition.other];
    const [order, test] = [this.#orderOf(condition), TESTS[condition.test]];
    if (this.#control.padsShortComparisons) return () => test(order());
    return () => fields.every((field) => this.#isPresent(field)) && test(order());
  }

  #orderOf(comparison: Comparison): () => number {
    const { place, field, other } = comparison;
    const mismatch = () => {
      const right = typeof other === 'string' ? other : describeField(other);
      const cause = `${describeField(field)},${comparison.test},${right} compares things that cannot be compared`;
      return new InvalidInputError(sortMessages.invalid(place, cause));
    };
    if (typeof other === 'string' ? /^[+-]?\d+$/.test(other) : isNumeric(other) && isNumeric(field)) {
      if (!isNumeric(field)) throw mismatch();
      const [left, right] = [this.#numberOf(field), this.#numberOf(other)];
      return () => {
        const [a, b] = [left(), right()];
        return a < b ? -1 : a > b ? 1 : 0;
      };
    }
    if (typeof other !== 'string') {
      const areBytes = [field, other].every(({ format }) => format === 'CH' || format === 'BI');
      if (!areBytes && (field.format !== 'AC' || other.format !== 'AC')) throw mismatch();
      const length = Math.max(field.length, other.length);
      const [left, right] = [this.#readerOf(field, length), this.#readerOf(other, length)];
      return () => left().compare(right());
    }

    const read = this.#readerOf(field);
    const constant = this.#bytesOf(other, comparison);
    if (field.format === 'SS') {
      if (comparison.test !== 'EQ' && comparison.test !== 'NE') throw mismatch();
      return () => Number(!(field.length > constant.length ? read().includes(constant) : constant.includes(read())));
    }
    if (isNumeric(field) && field.format !== 'BI') throw mismatch();
    const fitted = Buffer.alloc(field.length, other.startsWith('X') ? 0 : this.#padByte(field) || this.#page.space);
    constant.copy(fitted);
    return () => read().compare(fitted);
  }

  #numberOf(side: SortField | string): () => number | bigint {
    if (typeof side === 'string') {
      const constant = BigInt(side);
      return () => constant;
    }
    const read = this.#readerOf(side);
    return () => numberOfKey(side, read());
  }

  #bytesOf(constant: string, { place, field }: Comparison): Buffer {
    const [, hex] = /^X'((?:[\da-fA-F]{2})+)'$/.exec(constant) ?? [];
    if (hex !== undefined) return Buffer.from(hex, 'hex');
    const text = /^C'(.*)'$/.exec(constant)?.[1]?.replaceAll("''", "'");
    if (text !== undefined) return field.format === 'AC' ? Buffer.from(text, 'latin1') : this.#page.encode(text);
    throw new InvalidInputError(
      sortMessages.expected(place, "C'text', X'pairs of hex digits' or a whole number", constant),
    );
  }
}
