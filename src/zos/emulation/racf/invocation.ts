import { racfMessages } from '../../../messages/catalogue/zos.js';
import type { Message } from '../../../messages/message.js';
import { perhaps } from '../perhaps.js';
import { type Operand, type RacfCommand, racfFault } from './commands.js';
import type { RacfDatabase } from './database.js';
import { Keywords } from './keywords.js';

/** One command at work on the database. */
export class Invocation {
  readonly database: RacfDatabase;
  readonly #command: RacfCommand;
  readonly #warnings: Message[];
  readonly #rest: Operand[];

  constructor(database: RacfDatabase, command: RacfCommand, warnings: Message[]) {
    this.database = database;
    this.#command = command;
    this.#warnings = warnings;
    this.#rest = [...command.operands];
  }

  /** Takes the next operand, which is a name or a list of them. */
  positional(what: string): string[] {
    const next = this.#rest.shift();
    const names = next?.list ? (next.text ? [] : next.list.map(({ text }) => text)) : next ? [next.text] : [];
    if (names.length === 0) throw this.fault(`${this.#command.verb} needs ${what} here`);
    return names;
  }

  /** Takes user ids or group names. */
  ids(what: string): string[] {
    return this.positional(what).map((name) => {
      if (/^[A-Z0-9@#$]{1,8}$/i.test(name)) return name.toUpperCase();
      throw this.fault(`${name.slice(0, 20)} cannot be ${what}, which is 1 to 8 letters, digits or @ # $`);
    });
  }

  /** Takes the operands that are left. */
  keywords(known: string): Keywords {
    return new Keywords(this.#command.place, this.#rest.splice(0), known);
  }

  find<Entry>(kind: string, entries: Readonly<Record<string, Entry>>, name: string): Entry {
    if (Object.hasOwn(entries, name)) return entries[name] as Entry;
    throw this.fault(`${kind} ${name} is not defined${perhaps(name, Object.keys(entries))}`);
  }

  fault(cause: string): Error {
    return racfFault(this.#command.place, cause);
  }

  warn(cause: string): void {
    this.#warnings.push(racfMessages.noEffect(this.#command.place, cause));
  }
}
