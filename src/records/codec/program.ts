import { type Item, lineage } from '../copybook/model.js';

/**
 * The text of a function being compiled. Only numbers, names made here and keys quoted by `keyOf` go into it, so
 * nothing in a copybook can become code.
 */
export class Program {
  readonly #lines: string[] = [];
  readonly #constants = new Map<unknown, string>();
  /** For each table being looped over, the variable with the distance from its first entry to the current one. */
  readonly #shifts = new Map<Item, string>();
  #names = 0;

  add(line: string): void {
    this.#lines.push(line);
  }

  name(prefix: string): string {
    return `${prefix}${this.#names++}`;
  }

  /** A name under which the code can use `value`. */
  constant(value: unknown): string {
    const name = this.#constants.get(value) ?? this.name('c');
    this.#constants.set(value, name);
    return name;
  }

  /** Adds a loop over `count` entries, whose body gets the name of the index. */
  eachEntry(table: Item, count: string, body: (index: string) => void): void {
    const [index, shift] = [this.name('i'), this.name('e')];
    this.add(`for (let ${index} = 0; ${index} < ${count}; ${index}++) {`);
    this.add(`const ${shift} = ${this.#shiftOf(table)}${index} * ${table.size};`);
    this.#shifts.set(table, shift);
    body(index);
    this.#shifts.delete(table);
    this.add('}');
  }

  /** An expression for the place in the image of the item's current entry. */
  placeOf(item: Item): string {
    return `${this.#shiftOf(item)}${item.offset}`;
  }

  compile<Compiled>(parameters: string): Compiled {
    const body = `'use strict'; const [${[...this.#constants.values()]}] = constants; return (${parameters}) => {`;
    return new Function('constants', [body, ...this.#lines, '};'].join('\n'))([...this.#constants.keys()]);
  }

  #shiftOf(item: Item): string {
    const table = lineage(item).findLast((each) => this.#shifts.has(each));
    return table ? `${this.#shifts.get(table)} + ` : '';
  }
}

export const keyOf = (item: Item): string => JSON.stringify(item.key);
