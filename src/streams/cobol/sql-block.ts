import { fileURLToPath } from 'node:url';
import type { SqlValue } from '../../job/data-source.js';
import { Plan } from '../../records/codec/plan.js';
import { loadCopybook } from '../../records/copybook/copybook.js';
import { findItems, type Item } from '../../records/copybook/model.js';
import { Decimal } from '../../records/decimal.js';
import type { FieldValue, Platform } from '../../records/fields/field-codec.js';

const SQL_COPYBOOK = fileURLToPath(new URL('../../../native/cobol/ZBTSQL.cpy', import.meta.url));
export const SLOTS = 32;
const PLACES = 11;
const NUMBER_TEXT = /^\s*[+-]?\d{1,20}(\.\d+)?\s*$/;

/** Without the zeros that the field adds, and a whole number as one, so that it suits an integer column. */
function shortest(value: Decimal): SqlValue {
  const short = Decimal.from(`${value}`.replace(/\.?0*$/, ''));
  return short.scale === 0 ? short.units : short;
}

/** Reads and writes ZBT-SQL, as its copybook lays it out. */
export class SqlBlock {
  bytes: Buffer = Buffer.alloc(0);
  readonly #plan: Plan;
  readonly #items = new Map<string, Item>();
  readonly #yes: number;

  constructor(platform: Platform) {
    this.#plan = new Plan(loadCopybook(SQL_COPYBOOK).layout(), platform, {});
    this.#yes = platform.page.encode('Y')[0] as number;
  }

  get(name: string, slot = 0): FieldValue | undefined {
    return this.#plan.codecOf(this.#item(name)).read(this.bytes, this.#offsetOf(name, slot));
  }

  /** Gives the reason if the value does not fit. */
  set(name: string, value: unknown, slot = 0): string | undefined {
    return this.#plan.codecOf(this.#item(name)).write(this.bytes, this.#offsetOf(name, slot), value);
  }

  /** Back to LOW-VALUES, which means that nothing is set. */
  clear(name: 'INPUTS' | 'OUTPUTS'): void {
    const { offset, size } = this.#item(name);
    this.bytes.fill(0, offset, offset + size);
  }

  /** For each slot, the values that the program has set in it. A null counts alone. */
  inputs(): SqlValue[][] {
    return Array.from({ length: SLOTS }, (_, slot) => {
      const textAt = this.#offsetOf('IN-TEXT', slot);
      if (this.bytes[textAt + this.#item('IN-TEXT').size] === this.#yes) return [null];
      // The number ends just before the text, with its sign. The text is padded with spaces unless it fills its field.
      const number = this.bytes[textAt - 1] === 0 ? undefined : this.get('IN-NUMBER', slot);
      const hasText = this.bytes[textAt] !== 0 || this.bytes[textAt + this.#item('IN-TEXT').size - 1] !== 0;
      return [...(number ? [shortest(number as Decimal)] : []), ...(hasText ? [this.get('IN-TEXT', slot)] : [])];
    });
  }

  /** Gives the reason if the value does not fit. */
  setOutput(slot: number, given: unknown): string | undefined {
    const value = typeof given === 'boolean' ? Number(given) : given;
    const isNumber =
      typeof value === 'string'
        ? NUMBER_TEXT.test(value)
        : typeof value === 'bigint' || Number.isFinite(value) || value instanceof Decimal;
    const number = isNumber ? Decimal.from(typeof value === 'string' ? value.trim() : (value as Decimal)) : undefined;
    if (value === null) this.bytes[this.#offsetOf('OUT-TEXT', slot) + this.#item('OUT-TEXT').size] = this.#yes;
    return this.set('OUT-TEXT', value, slot) ?? this.set('OUT-NUMBER', number?.truncate(PLACES) ?? 0, slot);
  }

  #item(name: string): Item {
    const item = this.#items.get(name) ?? (findItems(this.#plan.root, [`ZBT-${name}`])[0] as Item);
    this.#items.set(name, item);
    return item;
  }

  #offsetOf(name: string, slot: number): number {
    const { offset, parent } = this.#item(name);
    return offset + slot * (parent as Item).size;
  }
}
