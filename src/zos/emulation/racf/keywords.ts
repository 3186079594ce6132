import { perhaps } from '../perhaps.js';
import { type Operand, racfFault } from './commands.js';

/** The keyword operands of a command or a segment. As in TSO, any beginning that fits only one stands for it. */
export class Keywords {
  readonly #place: string;
  readonly #given = new Map<string, readonly Operand[]>();

  /** In `known`, a keyword that takes a list ends in `()`. */
  constructor(place: string, operands: readonly Operand[], known: string) {
    this.#place = place;
    const spellings = known.trim().split(/\s+/);
    const names = spellings.map((spelling) => spelling.replace('()', ''));
    for (const { text, list } of operands) {
      const word = text.toUpperCase();
      const [name, other] = names.includes(word) ? [word] : names.filter((each) => word && each.startsWith(word));
      if (!name || other) {
        // A word with no list may be a password that lost its keyword.
        const what = list || !names.includes('PASSWORD') ? `${word.slice(0, 20)} is` : 'an operand is';
        throw racfFault(place, `${what} not one of ${names.join(', ')}${perhaps(word, names)}`);
      }
      if (this.#given.has(name)) throw racfFault(place, `${name} is given twice`);
      if (spellings.includes(`${name}()`) && !list?.length)
        throw racfFault(place, `${name} needs a value in parentheses`);
      this.#given.set(name, list ?? []);
    }
  }

  has(name: string): boolean {
    return this.#given.has(name);
  }

  /** In upper case. */
  names(name: string): string[] {
    return (this.#given.get(name) ?? []).map(({ text }) => text.toUpperCase());
  }

  /** As written. */
  value(name: string): string | undefined {
    const [first, second] = this.#given.get(name) ?? [];
    if (second) throw racfFault(this.#place, `${name} takes one value`);
    return first?.text;
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const word = this.value(name)?.toUpperCase();
    const found = word && choices.find((choice) => choice.startsWith(word));
    if (word !== undefined && !found) throw racfFault(this.#place, `${name} must be one of ${choices.join(', ')}`);
    return found || undefined;
  }

  segment(name: string, known: string): Keywords {
    return new Keywords(this.#place, this.#given.get(name) ?? [], known);
  }
}
