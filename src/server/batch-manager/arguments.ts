import { type Pair, propertyPairs, textLines } from '../../job/java-properties.js';
import { batchManagerLines, batchManagerMessages } from '../../messages/catalogue/clients.js';
import { hidePasswords } from '../../messages/hide-passwords.js';
import { didYouMean } from '../../messages/near-name.js';
import { separateSecrets } from '../../operator/secrets.js';
import type { Terminal } from './command.js';
import { type Action, OPTIONS, type OptionName, optionsOf } from './options.js';
import { UsageError } from './report.js';

/** Any other empty value is likely an unset shell variable, which must not widen a purge or switch a token off. */
const MAY_BE_EMPTY = /^(applicationName|moduleName|componentName|jobXMLName|password)$/;
const ONLY_WITH_WAIT = ['getJobLog', 'returnExitStatus', 'stopOnShutdown', 'queueManagerName'] as const;

type Setting = readonly [name: OptionName, value: string];

export const readProperties = (terminal: Terminal, file: string): Pair[] =>
  propertyPairs(textLines(terminal.read(file)));

function split(text: string): Pair {
  const equals = text.indexOf('=');
  return equals < 0 ? [text, ''] : [text.slice(0, equals), text.slice(equals + 1)];
}

/** A command line that is moved into a file brings its quotes along, and no shell takes them off. */
const isQuoted = (value: string) => /^(?:[^=]*=)?(["']).*\1$/.test(value);

function parametersIn(terminal: Terminal, file: string): Pair[] {
  const pairs = readProperties(terminal, file);
  for (const [name, value] of pairs)
    if (isQuoted(`=${value}`)) terminal.warn(batchManagerMessages.quotesKept(name, file));
  return pairs;
}

const lastOf = (settings: readonly Setting[], ...names: OptionName[]) =>
  settings.findLast(([name]) => names.includes(name))?.[1];

const filesIn = (list: string | undefined) => (list?.split(',') ?? []).map((file) => file.trim()).filter(Boolean);

export const badValue = (name: OptionName, value: string, acceptable: string): UsageError =>
  new UsageError('invalid', batchManagerMessages.badValue(`--${name}=${value}`, acceptable));

export function missing(...names: OptionName[]): UsageError {
  return new UsageError('missing', batchManagerMessages.missingArgument(names.map((name) => `--${name}`).join(' or ')));
}

function checked(terminal: Terminal, [key, value]: Pair, known: readonly OptionName[], file?: string): Setting {
  const name = known.find((candidate) => key === `--${candidate}`);
  if (name === undefined) {
    const keys = known.map((candidate) => `--${candidate}`);
    const hint = (file === undefined ? '' : ` It is in ${file}.`) + didYouMean(key, keys);
    throw new UsageError('unrecognized', batchManagerMessages.unknownArgument(key, hint));
  }
  const { value: wanted } = OPTIONS[name];
  if (wanted && value === '' && !MAY_BE_EMPTY.test(name)) throw badValue(name, value, `[--${name}=${wanted}]`);
  if (!wanted && /^(false|no|off|0)$/i.test(value)) terminal.warn(batchManagerMessages.flagIsOn(key, value));
  if (file !== undefined && isQuoted(value)) terminal.warn(batchManagerMessages.quotesKept(key, file));
  return [name, value];
}

/** The command line, laid over its control files. */
export class Arguments {
  readonly #terminal: Terminal;
  readonly #typed: readonly Setting[];
  readonly #filed: readonly Setting[];

  constructor(action: Action, words: readonly string[], terminal: Terminal) {
    const known = optionsOf(terminal.program, action);
    this.#terminal = terminal;
    this.#typed = words.map((word) => checked(terminal, split(word), known));
    // One file may serve several actions and both programs, so what is meant for another is passed over.
    this.#filed = filesIn(lastOf(this.#typed, 'controlPropertiesFile'))
      .flatMap((file) =>
        readProperties(terminal, file).map((pair) =>
          checked(terminal, pair, Object.keys(OPTIONS) as OptionName[], file),
        ),
      )
      .filter(([name]) => known.includes(name));
    for (const name of ONLY_WITH_WAIT)
      if (this.has(name) && !this.has('wait')) terminal.warn(batchManagerMessages.needsWait(`--${name}`));
    if (this.has('verbose')) terminal.say(batchManagerLines.options(this.#listing()));
  }

  has(name: OptionName): boolean {
    return this.text(name) !== undefined;
  }

  text(name: OptionName): string | undefined {
    return lastOf(this.#typed, name) ?? lastOf(this.#filed, name);
  }

  number(name: OptionName): number | undefined {
    const text = this.text(name);
    if (text !== undefined && !/^\d{1,15}$/.test(text)) throw badValue(name, text, 'a whole number');
    return text === undefined ? undefined : Number(text);
  }

  /** In milliseconds, and no more than a timer can hold. */
  duration(name: 'httpTimeout_s' | 'pollingInterval_s'): number {
    return Math.min((this.number(name) ?? 30) * 1000, 2 ** 30);
  }

  /** Weakest first: the control file's parameters file, its own, the command line's file, and the command line's own. */
  jobParameters(): Record<string, string> {
    const fileList = (settings: readonly Setting[]) => lastOf(settings, 'jobParametersFile', 'jobPropertiesFile');
    const inFiles = (settings: readonly Setting[]) =>
      filesIn(fileList(settings)).flatMap((file) => parametersIn(this.#terminal, file));
    const named = (settings: readonly Setting[]) =>
      settings.flatMap(([name, value]) => {
        if (name !== 'jobParameter') return [];
        if (value.indexOf('=') < 1) throw badValue(name, value, '[--jobParameter=[key]=[value]]');
        return [split(value)];
      });
    const parameters = Object.fromEntries([
      ...(fileList(this.#typed) === undefined ? inFiles(this.#filed) : []),
      ...named(this.#filed),
      ...inFiles(this.#typed),
      ...named(this.#typed),
    ]);
    const lines = Object.entries(separateSecrets(parameters, []).parameters).map(
      ([name, value]) => `${name}=${hidePasswords(value)}`,
    );
    if (this.has('verbose')) this.#terminal.say(batchManagerLines.parameters(lines.join('\n')));
    return parameters;
  }

  #listing(): string {
    const settings = [...new Map([...this.#filed, ...this.#typed])].filter(([name]) => name !== 'jobParameter');
    return settings
      .map(([name, value]) => `--${name}=${name === 'password' ? 'XXXX' : OPTIONS[name].value ? value : `--${name}`}`)
      .join('\n');
  }
}
