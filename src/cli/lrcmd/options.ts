import type { Properties } from '../../job/context.js';
import { lrcmdMessages } from '../../messages/catalogue/wsgrid.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { isSubstitution, substitutionsIn } from '../compute-grid/substitutions.js';

/** Each with the form of its value. A switch has none. */
export const OPTIONS = {
  cmd: 'COMMAND',
  host: 'HOST',
  port: 'PORT',
  userid: 'USER',
  password: 'PASSWORD',
  tokenFile: 'FILE',
  ca: 'FILE',
  debug: '',
  xJCL: 'FILE',
  job: 'NAME',
  deployedJob: 'NAME',
  application: 'NAME',
  add: '',
  replace: '',
  startDate: 'yyyy-MM-dd',
  startTime: 'HH:mm:ss',
  jobid: 'ID',
  seconds: 'N',
  fileName: 'FILE',
  request: 'NAME',
  interval: 'daily|weekly|monthly',
} as const;

export type OptionName = keyof typeof OPTIONS;

export const COMMON_OPTIONS: readonly OptionName[] = ['host', 'port', 'userid', 'password', 'tokenFile', 'ca', 'debug'];

const NAMES = Object.keys(OPTIONS) as OptionName[];

export const badValue = (name: OptionName, expected: string = OPTIONS[name]): InvalidInputError =>
  new InvalidInputError(lrcmdMessages.badValue(`-${name}`, expected));

/** Names are taken in any letter case. No message quotes a value, which may be a password. */
export class Options {
  readonly substitutions: Properties;
  readonly #values = new Map<OptionName, string>();

  constructor(args: readonly string[]) {
    this.substitutions = substitutionsIn(args);
    for (const [index, argument] of args.entries()) {
      if (isSubstitution(argument)) continue;
      const [, written, value] = /^--?([^=]+)(?:=(.*))?$/s.exec(argument) ?? [];
      if (written === undefined) throw new InvalidInputError(lrcmdMessages.strayArgument(index + 1));
      const name = NAMES.find((known) => known.toLowerCase() === written.toLowerCase());
      if (!name) throw new InvalidInputError(lrcmdMessages.unknown(`option -${written}`, didYouMean(written, NAMES)));
      if (this.#values.has(name)) throw new InvalidInputError(lrcmdMessages.twice(`-${name}`));
      if (OPTIONS[name] === '' && value !== undefined) throw badValue(name, 'given without a value');
      if (OPTIONS[name] !== '' && !value) throw badValue(name, `given as -${name}=${OPTIONS[name]}`);
      this.#values.set(name, value ?? '');
    }
  }

  get names(): OptionName[] {
    return [...this.#values.keys()];
  }

  has(name: OptionName): boolean {
    return this.#values.has(name);
  }

  text(name: OptionName): string | undefined {
    return this.#values.get(name);
  }

  required(name: OptionName, by = `-cmd=${this.text('cmd')}`): string {
    const value = this.text(name);
    if (value === undefined) throw new InvalidInputError(lrcmdMessages.needs(by, `-${name}=${OPTIONS[name]}`));
    return value;
  }

  exclude(one: OptionName, other: OptionName): void {
    if (this.has(one) && this.has(other)) throw new InvalidInputError(lrcmdMessages.excludes(`-${one}`, `-${other}`));
  }

  /** In this machine's time zone. */
  start(): Date | undefined {
    if (!this.has('startDate') && !this.has('startTime')) return undefined;
    const [day, time] = [this.required('startDate', '-startTime'), this.required('startTime', '-startDate')];
    // JavaScript would take the 30th of February for a day in March.
    if (!/^\d{4}-\d\d-\d\d$/.test(day) || !new Date(day).toJSON()?.startsWith(day)) throw badValue('startDate');
    if (!/^([01]\d|2[0-3]):[0-5]\d:[0-5]\d$/.test(time)) throw badValue('startTime');
    return new Date(`${day}T${time}`);
  }
}
