import { settingMessages } from '../messages/catalogue/settings.js';
import { InvalidInputError } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';
import { parseDuration } from './quantities.js';

/** Typed access to text settings: an artifact's properties, or an element's attributes after substitution. */
export class Settings {
  readonly #owner: string;
  readonly #values: Readonly<Record<string, string | undefined>>;

  /** `owner` is what messages call the holder: `csvReader`, `step "load"`. */
  constructor(owner: string, values: Readonly<Record<string, string | undefined>>) {
    this.#owner = owner;
    this.#values = values;
  }

  /** Refuses any other name, since a misspelt setting would otherwise be ignored in silence. */
  allowOnly(names: readonly string[]): this {
    const unknown = Object.keys(this.#values).find((name) => !names.includes(name));
    if (unknown === undefined) return this;
    throw new InvalidInputError(settingMessages.unknown(this.#owner, unknown, didYouMean(unknown, names), names));
  }

  optional(name: string): string | undefined {
    return (Object.hasOwn(this.#values, name) && this.#values[name]) || undefined;
  }

  required(name: string): string {
    const value = this.optional(name);
    if (value === undefined) throw new InvalidInputError(settingMessages.missing(this.#owner, name));
    return value;
  }

  integer(name: string, minimum = 0): number | undefined {
    return this.#parse(name, `a whole number, ${minimum} or more`, (text) =>
      /^\+?\d{1,15}$/.test(text) && Number(text) >= minimum ? Number(text) : undefined,
    );
  }

  number(name: string, minimum = 0): number | undefined {
    return this.#parse(name, `a number, ${minimum} or more`, (text) =>
      /^\d{1,15}(\.\d+)?$/.test(text) && Number(text) >= minimum ? Number(text) : undefined,
    );
  }

  /** In milliseconds. */
  duration(name: string, minimum: string): number | undefined {
    return this.#parse(name, `a time such as 30s or 1h30m, at least ${minimum}`, (text) =>
      parseDuration(text) >= parseDuration(minimum) ? parseDuration(text) : undefined,
    );
  }

  boolean(name: string): boolean | undefined {
    const choice = this.choice(name, ['true', 'false']);
    return choice === undefined ? undefined : choice === 'true';
  }

  /** In any letter case. */
  choice<const Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    return this.#parse(name, `one of ${choices.join(', ')}`, (text) =>
      choices.find((choice) => choice.toLowerCase() === text.toLowerCase()),
    );
  }

  /** Separated by commas. */
  list(name: string): string[] | undefined {
    return this.optional(name)
      ?.split(',')
      .map((entry) => entry.trim())
      .filter((entry) => entry !== '');
  }

  /** The error for a value that the caller parses itself. */
  invalid(name: string, expected: string): InvalidInputError {
    return new InvalidInputError(settingMessages.invalid(this.#owner, name, this.optional(name) ?? '', expected));
  }

  #parse<Value>(name: string, expected: string, parse: (text: string) => Value | undefined): Value | undefined {
    const text = this.optional(name);
    if (text === undefined) return undefined;
    const value = parse(text.trim());
    if (value === undefined) throw this.invalid(name, expected);
    return value;
  }
}
