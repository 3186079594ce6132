import { resolve } from 'node:path';
import type { Properties } from '../../job/context.js';
import type { SourceLocation } from '../../job/model.js';
import { parseDuration, parseSize } from '../../job/quantities.js';
import { Settings } from '../../job/settings.js';
import { configMessages } from '../../messages/catalogue/config.js';
import { settingMessages } from '../../messages/catalogue/settings.js';
import { InvalidInputError, messageOf } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import { didYouMean } from '../../messages/near-name.js';
import { type ConfigNode, type Setting, settingsNamed } from './config-node.js';
import { decodePassword } from './encoded-password.js';
import { Findings } from './findings.js';
import type { Variables } from './variables.js';
import { ruleFor } from './vocabulary.js';

export interface Reading {
  /** The children of `<server>`. */
  readonly nodes: readonly ConfigNode[];
  readonly variables: Variables;
  readonly findings: Findings;
}

/** Typed access to a merged element. A fault is reported with its line, and the value is then undefined. */
export class ConfigElement {
  readonly node: ConfigNode;
  readonly reading: Reading;

  constructor(node: ConfigNode, reading: Reading) {
    this.node = node;
    this.reading = reading;
  }

  get id(): string | undefined {
    return this.text('id') ?? ruleFor(this.node.name)?.defaultId;
  }

  /** At the attribute, if there is one. */
  locate(name = ''): SourceLocation {
    return settingsNamed(this.node, name).at(-1)?.location ?? this.node.location;
  }

  report(message: Message, name?: string): undefined {
    return this.reading.findings.report(message, this.locate(name));
  }

  refuseStart(what: string, remedy: string, name?: string): void {
    this.reading.findings.refuseStart(what, remedy, this.locate(name));
  }

  /** Of two that may not both be there, this is the later. */
  reportSecond(what: string, first: ConfigElement): void {
    const { file, line } = first.locate();
    this.report(configMessages.onlyOne(what, `${file}:${line}`));
  }

  has(name: string): boolean {
    return settingsNamed(this.node, name).length > 0;
  }

  /** Whether its variables all have values. It reports nothing. */
  canFill(name: string): boolean {
    return new ConfigElement(this.node, { ...this.reading, findings: new Findings() }).exact(name) !== undefined;
  }

  /** As written, so it can be empty. */
  exact(name: string): string | undefined {
    const setting = settingsNamed(this.node, name).at(-1);
    return setting && this.#fill(setting);
  }

  text(name: string): string | undefined {
    return this.exact(name)?.trim() || undefined;
  }

  required(name: string): string | undefined {
    return this.#parse(name, (settings) => {
      const text = settings.optional(name);
      if (text === undefined) throw new InvalidInputError(settingMessages.missingAttribute(this.node.name, name));
      return text;
    });
  }

  integer(name: string, minimum = 0): number | undefined {
    return this.#parse(name, (settings) => settings.integer(name, minimum));
  }

  boolean(name: string): boolean | undefined {
    return this.#parse(name, (settings) => settings.boolean(name));
  }

  choice<const Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    return this.#parse(name, (settings) => settings.choice(name, choices));
  }

  /** In milliseconds. A bare number is in `unit`, and is refused if there is none. */
  duration(name: string, minimum: string, unit = ''): number | undefined {
    return this.parsed(name, `a time such as 30s, 1h30m or 90d, at least ${minimum}`, (text) => {
      const ms = parseDuration(/^\d+$/.test(text) ? text + unit : text);
      return ms >= parseDuration(minimum) ? ms : undefined;
    });
  }

  /** In bytes. */
  size(name: string, minimum: string): number | undefined {
    return this.parsed(name, `a size such as 512MB or 2GB, at least ${minimum}`, (text) =>
      parseSize(text) >= parseSize(minimum) ? parseSize(text) : undefined,
    );
  }

  path(name: string, base: string): string | undefined {
    const text = this.text(name);
    return text && resolve(base, text);
  }

  parsed<Value>(name: string, expected: string, parse: (text: string) => Value | undefined): Value | undefined {
    return this.#parse(name, (settings) => {
      const text = settings.optional(name);
      const value = text === undefined ? undefined : parse(text);
      if (text !== undefined && value === undefined) throw settings.invalid(name, expected);
      return value;
    });
  }

  /** The parts of the attribute between its commas, and each child element of that name. */
  list(name: string): string[] {
    const settings = settingsNamed(this.node, name);
    const attribute = settings.findLast(({ isElement }) => !isElement);
    const entries = settings.flatMap((setting) => {
      if (setting !== attribute && !setting.isElement) return [];
      const text = this.#fill(setting) ?? '';
      return setting === attribute || /^\$\{list\(/.test(setting.text) ? text.split(',') : [text];
    });
    return [...new Set(entries.map((entry) => entry.trim()).filter((entry) => entry !== ''))];
  }

  /** With `{xor}` undone. Only a password that is compared, and never sent, may be a `{hash}`. */
  password(name: string, { mayBeHash = false } = {}): string | undefined {
    const text = this.exact(name);
    const { encoding, password } = decodePassword(text ?? '');
    if (encoding === undefined) return text;
    if (encoding === '{hash}' && mayBeHash) return text?.trim();
    return password ?? this.report(configMessages.badPassword(name, encoding), name);
  }

  variable(name: string): string | undefined {
    return this.#reporting(this.locate(), () => this.reading.variables.lookUp(name));
  }

  /** Every attribute, by its name in lower case. */
  properties(): Properties {
    const names = this.node.settings.map(({ name }) => name.toLowerCase());
    return Object.fromEntries(
      names.map((name) => [name, (name === 'password' ? this.password(name) : this.exact(name)) ?? '']),
    );
  }

  children(...names: string[]): ConfigElement[] {
    return this.#elements(this.node.children, names);
  }

  /** An element that merges into one. Where there is none, an empty one stands in. */
  child(name: string): ConfigElement {
    const empty = { name, location: this.node.location, settings: [], children: [] };
    return this.children(name)[0] ?? new ConfigElement(empty, this.reading);
  }

  withId(id: string, ...kinds: string[]): ConfigElement | undefined {
    return this.#elements(this.reading.nodes, kinds).find((element) => element.id === id);
  }

  /** The nested element `role`, or else the one that the attribute `roleRef` names. */
  follow(role: string, kinds: readonly string[], defaultId?: string): ConfigElement | undefined {
    const [nested] = this.children(role);
    const attribute = `${role}Ref`;
    const id = this.has(attribute) ? this.text(attribute) : defaultId;
    if (nested || id === undefined) return nested;
    const found = this.withId(id, ...kinds);
    if (found) return found;
    const suggestion = didYouMean(
      id,
      this.#elements(this.reading.nodes, kinds).flatMap((other) => other.id ?? []),
    );
    return this.report(configMessages.danglingReference(attribute, id, `<${kinds[0]}>`, suggestion), attribute);
  }

  #elements(nodes: readonly ConfigNode[], names: readonly string[]): ConfigElement[] {
    return nodes.filter(({ name }) => names.includes(name)).map((node) => new ConfigElement(node, this.reading));
  }

  #fill({ text, location }: Setting): string | undefined {
    return this.#reporting(location, () => this.reading.variables.fill(text));
  }

  #parse<Value>(name: string, parse: (settings: Settings) => Value | undefined): Value | undefined {
    const text = this.exact(name)?.trim();
    if (text === undefined && this.has(name)) return undefined;
    return this.#reporting(this.locate(name), () => parse(new Settings(`<${this.node.name}>`, { [name]: text })));
  }

  #reporting<Value>(location: SourceLocation, read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InvalidInputError)) throw error;
      return this.reading.findings.report(messageOf(error), location);
    }
  }
}
