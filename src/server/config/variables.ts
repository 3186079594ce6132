import type { Properties } from '../../job/context.js';
import { configMessages } from '../../messages/catalogue/config.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { type ConfigNode, settingsNamed } from './config-node.js';

const MAX_LENGTH = 65_536;
const MAX_DEPTH = 50;

export interface VariableSources {
  /** The server's name and folders, which nothing overrides. */
  readonly builtIn: Properties;
  readonly commandLine: Properties;
  readonly files: Properties;
  readonly systemProperties: Properties;
  readonly environment: Properties;
}

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => Math.trunc(a / b),
};

function declared(nodes: readonly ConfigNode[], attribute: string): [string, string][] {
  return nodes.flatMap((node) => {
    const [name, value] = ['name', attribute].map((setting) => settingsNamed(node, setting).at(-1)?.text);
    return node.name === 'variable' && name !== undefined && value !== undefined ? [[name, value]] : [];
  });
}

/** Fills in `${name}`, by Liberty's order of precedence. */
export class Variables {
  readonly #overEnvironment: ReadonlyMap<string, string>;
  readonly #environment: ReadonlyMap<string, string>;
  readonly #defaults: ReadonlyMap<string, string>;
  readonly #known = new Map<string, string>();

  constructor(sources: VariableSources, nodes: readonly ConfigNode[]) {
    this.#overEnvironment = new Map([
      ...Object.entries({ ...sources.systemProperties, ...sources.files }),
      ...declared(nodes, 'value'),
      ...Object.entries({ ...sources.commandLine, ...sources.builtIn }),
    ]);
    this.#environment = new Map(Object.entries(sources.environment));
    this.#defaults = new Map([['defaultHostName', 'localhost'], ...declared(nodes, 'defaultValue')]);
  }

  /** Throws an `InvalidInputError`. `within` names the variables whose values are being filled in. */
  fill(text: string, within: readonly string[] = []): string {
    let length = text.length;
    return text.replace(/\$\{([^${}]*)\}/g, (_, expression: string) => {
      const value = this.#evaluate(expression, within);
      length += value.length;
      if (length > MAX_LENGTH) throw new InvalidInputError(configMessages.valueTooLong(MAX_LENGTH));
      return value;
    });
  }

  /** A property may be meant for something else, with a `${…}` of its own. It then stays as written. */
  fillIfAble(text: string): string {
    try {
      return this.fill(text);
    } catch (error) {
      if (error instanceof InvalidInputError) return text;
      throw error;
    }
  }

  lookUp(name: string, within: readonly string[] = []): string | undefined {
    const known = this.#known.get(name);
    if (known !== undefined) return known;
    if (within.includes(name) || within.length > MAX_DEPTH)
      throw new InvalidInputError(configMessages.variableCycle([...within, name].join(' → ')));
    const written = this.#overEnvironment.get(name) ?? this.#fromEnvironment(name) ?? this.#defaults.get(name);
    if (written === undefined) return undefined;
    const value = this.fill(written, [...within, name]);
    this.#known.set(name, value);
    return value;
  }

  #fromEnvironment(name: string): string | undefined {
    const plain = name.replace(/[^A-Za-z0-9]/g, '_');
    const spellings = [name, plain, plain.toUpperCase(), name.replace(/^env\./, '')];
    return spellings.map((spelling) => this.#environment.get(spelling)).find((value) => value !== undefined);
  }

  #evaluate(expression: string, within: readonly string[]): string {
    // Every attribute that is a list is split at its commas anyway.
    const name = /^list\((.*)\)$/.exec(expression)?.[1] ?? expression;
    const value = this.lookUp(name, within) ?? this.#calculate(name, within);
    if (value !== undefined) return value;
    const suggestion = didYouMean(name, [...this.#overEnvironment.keys(), ...this.#defaults.keys()]);
    throw new InvalidInputError(configMessages.undefinedVariable(name, suggestion));
  }

  #calculate(expression: string, within: readonly string[]): string | undefined {
    const [, left = '', operator = '', right = ''] = /^([\w.]+) *([-+*/]) *([\w.]+)$/.exec(expression) ?? [];
    const [a, b] = [left, right].map((operand) => (/^\d+$/.test(operand) ? operand : this.lookUp(operand, within)));
    if (a === undefined || b === undefined) return undefined;
    const result = ARITHMETIC[operator]?.(Number(a), Number(b));
    if (!Number.isSafeInteger(result)) throw new InvalidInputError(configMessages.badArithmetic(expression));
    return String(result);
  }
}
