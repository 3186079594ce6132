import type { Logger } from '../../job/context.js';
import { DEFERRED, type DeferringSource } from '../../job/deferrable-writes.js';
import { sqlStreamMessages } from '../../messages/catalogue/database.js';
import { BadRecordError, InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { type Field, isPositional, requireField, toJson } from './item-fields.js';
import { ShapePlans } from './shape-plans.js';
import type { TemplateToken } from './sql-template.js';

/** What fills one placeholder: a substituted value, a field by name, or with neither the item's next value. */
interface Slot {
  readonly value?: unknown;
  readonly field?: string;
}

/** Runs one statement for each item, with `:name` standing for the item's field. */
export class StatementWriter {
  readonly #source: DeferringSource;
  readonly #sql: string;
  readonly #mustChange: boolean;
  readonly #log: Logger;
  #mustWarnOfMisses: boolean;
  readonly #slots: Slot[] = [];
  readonly #plans = new ShapePlans((fields) => ({ chosen: this.#choose(fields) }));

  constructor(source: DeferringSource, tokens: readonly TemplateToken[], mustChange: boolean | undefined, log: Logger) {
    this.#mustChange = mustChange ?? false;
    this.#log = log;
    this.#source = source;
    let sql = '';
    for (let at = 0; at < tokens.length; at++) {
      const name = namedPlaceholderAt(tokens, at);
      const token = tokens[at];
      if (name.length > 0) this.#slots.push({ field: name.join('').replaceAll('"', '') });
      else if (token?.kind === 'placeholder') this.#slots.push({ value: token.value });
      sql += name.length > 0 ? '?' : token?.text;
      at += name.length;
    }
    this.#sql = sql;
    const verb = tokens.find(({ kind }) => kind === 'word')?.text.toUpperCase();
    this.#mustWarnOfMisses = mustChange === undefined && verb === 'UPDATE';
  }

  async write(items: readonly unknown[]): Promise<void> {
    const fromItems = this.#plans.runsOf(items).flatMap(({ rows }) => rows);
    const rows = fromItems.map((row) => {
      let next = 0;
      return this.#slots.map(({ value }) => (value === undefined ? row[next++] : value));
    });
    if (this.#mustChange) return this.#changeEach(rows);
    const count = (changed: number) => this.#warnOfMisses(rows.length, changed);
    const changed = await this.#source.executeMany(this.#sql, rows, count);
    if (changed !== DEFERRED) count(changed);
  }

  #warnOfMisses(items: number, changed: number): void {
    if (!this.#mustWarnOfMisses || changed >= items) return;
    this.#mustWarnOfMisses = false;
    this.#log.warn(formatMessage(sqlStreamMessages.fewerChanged(items, changed)));
  }

  /** A total would let an item that changes two rows hide one that changes none. */
  async #changeEach(rows: readonly unknown[][]): Promise<void> {
    for (const row of rows) {
      if ((await this.#source.execute(this.#sql, row)) === 0)
        throw new BadRecordError(sqlStreamMessages.nothingChanged(toJson(row)));
    }
  }

  #choose(fields: readonly Field[]): Field[] {
    const open = this.#slots.filter(({ value }) => value === undefined);
    const names = open.flatMap(({ field }) => field ?? []);
    if (names.length === open.length) return names.map((name) => requireField(fields, name));
    if (names.length === 0 && isPositional(fields) && fields.length === open.length) return [...fields];
    throw new InvalidInputError(sqlStreamMessages.needsList(open.length));
  }
}

/** The tokens after the colon of `:name`, `:GROUP.ACCT-ID` or `:"Account name"`. None for the colon of `a[1:n]`. */
function namedPlaceholderAt(tokens: readonly TemplateToken[], at: number): string[] {
  const isName = (index: number) => tokens[index]?.kind === 'word' || tokens[index]?.kind === 'name';
  if (tokens[at]?.text !== ':' || !isName(at + 1) || isName(at - 1)) return [];
  let end = at + 2;
  while (/^[-.]$/.test(tokens[end]?.text ?? '') && isName(end + 1)) end += 2;
  return tokens.slice(at + 1, end).map(({ text }) => text);
}
