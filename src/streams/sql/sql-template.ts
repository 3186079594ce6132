// Turns a property that holds SQL into statements in which no substituted text is SQL. Each substituted piece is
// swapped for a mark before the text is read, so it cannot change how the text around it is understood.

import { formatName, parseName, quoteName, unquoteName } from '../../database/names.js';
import { excerpt, isCode, splitStatements, type Token, tokenize } from '../../database/sql-tokens.js';
import type { Segment } from '../../job/context.js';
import type { Dialect, SqlValue } from '../../job/data-source.js';
import { requireDeployed } from '../../job/supplied-text.js';
import { databaseMessages, sqlStreamMessages } from '../../messages/catalogue/database.js';
import { InvalidInputError } from '../../messages/errors.js';
import { hidePasswords } from '../../messages/hide-passwords.js';
import { namePositions } from './name-positions.js';
import { refuseOwnTable } from './own-tables.js';

/** A placeholder that stands for a substituted piece has its `value`. */
export interface TemplateToken extends Token {
  readonly value?: SqlValue;
}

export interface BoundSql {
  readonly sql: string;
  readonly values: readonly SqlValue[];
}

const MARKS = /\uFDD0(\d+)\uFDD1/g;
const PLAIN_NAME = /^[\p{L}_][\p{L}\p{N}_$]*(\.[\p{L}_][\p{L}\p{N}_$]*)?$/u;
const COMMENT_OVER_SQL = /^--.*(\S\s{2,}\S|;\s*\S|\b(WHERE|AND|OR|FROM|JOIN|LIMIT|UNION|HAVING|BY|ON)\b)/i;
const LITERAL_TYPE = /^(DATE|TIME|TIMESTAMP|TIMESTAMPTZ|INTERVAL|NUMERIC|UUID|JSONB?)$/i;

const symbol = (text: string): TemplateToken => ({ kind: 'symbol', text });
const bound = (value: SqlValue): TemplateToken => ({ kind: 'placeholder', text: '?', value });
const cast = (value: SqlValue, type: string) => [symbol('CAST('), bound(value), symbol(` AS ${type})`)];

export class SqlTemplate {
  readonly #owner: string;
  readonly #segments: readonly Segment[];
  readonly #dialect: Dialect;

  constructor(owner: string, segments: readonly Segment[] | undefined, dialect: Dialect) {
    this.#owner = owner;
    this.#segments = segments ?? [];
    this.#dialect = dialect;
    requireDeployed(owner, this.#segments);
  }

  statements(): TemplateToken[][] {
    const marked = this.#segments.map(({ text, origin }, at) => (origin === 'definition' ? text : `\uFDD0${at}\uFDD1`));
    const tokens = tokenize(marked.join(''), this.#dialect);
    // XML has turned an attribute's line ends into blanks, so such a comment may have swallowed a WHERE.
    if (!marked.join('').includes('\n') && tokens.some(({ text }) => COMMENT_OVER_SQL.test(text))) {
      throw new InvalidInputError(sqlStreamMessages.endlessComment(this.#owner));
    }
    return splitStatements(tokens).map((statement) => this.#fill(statement));
  }

  onlyStatement(): TemplateToken[] {
    const [first, ...rest] = this.statements();
    if (first && rest.length === 0) return first;
    const sql = excerpt(this.#segments.map(({ text }) => text).join(''));
    throw new InvalidInputError(databaseMessages.notOneStatement(first ? rest.length + 1 : 0, sql));
  }

  /** For a statement that has no placeholders of its own. */
  bind(tokens: readonly TemplateToken[]): BoundSql {
    const values = tokens.filter(({ kind }) => kind === 'placeholder').map(({ value }) => value);
    if (values.includes(undefined)) throw new InvalidInputError(sqlStreamMessages.strayPlaceholder(this.#owner));
    return { sql: tokens.map(({ text }) => text).join(''), values };
  }

  #fill(tokens: readonly Token[]): TemplateToken[] {
    const code = tokens.filter(isCode);
    const isNameAt = namePositions(code.map(({ text }) => text.toUpperCase()));
    const filled: TemplateToken[] = [];
    let at = -1;
    for (const token of tokens) {
      if (!isCode(token)) {
        filled.push({ kind: 'space', text: token.kind === 'space' ? token.text : ' ' });
        continue;
      }
      at++;
      const near = (offset: number) => code[at + offset]?.text.toUpperCase() ?? '';
      if (!token.text.includes('\uFDD0')) filled.push(token);
      else if (at === 0) throw this.#refuse(token, 'as the statement');
      else if (token.kind === 'string') this.#fillLiteral(token, near(-1), filled);
      else if (token.kind === 'name') filled.push(this.#quotedName(token));
      else filled.push(...this.#fillWord(token, isNameAt[at] === true, near));
    }
    return filled;
  }

  #fillLiteral(token: Token, before: string, filled: TemplateToken[]): void {
    if (!token.text.startsWith("'")) throw this.#refuse(token, 'in a $$ body or a prefixed string');
    const value = this.#substitute(token.text.slice(1, -1).replaceAll("''", "'"));
    if (this.#dialect !== 'sqlite' && LITERAL_TYPE.test(before)) {
      filled.splice(filled.findLastIndex(isCode), Infinity, ...cast(value, before));
    } else {
      filled.push(bound(value));
    }
  }

  #quotedName(token: Token): TemplateToken {
    const name = this.#substitute(unquoteName(token.text, this.#dialect));
    if (!/^[\p{L}\p{N}_$#@ -]+$/u.test(name)) throw this.#notName(token, name);
    refuseOwnTable(name);
    return { kind: 'name', text: quoteName(name) };
  }

  #fillWord(token: Token, isName: boolean, near: (offset: number) => string): TemplateToken[] {
    const text = this.#substitute(token.text);
    if (text === '') throw new InvalidInputError(sqlStreamMessages.parameterMissing(this.#owner, this.#nameIn(token)));
    if (
      !isName &&
      /^(ASC|DESC)$/i.test(text) &&
      /^([\p{L}\p{N}_]+|".*")$/u.test(near(-1)) &&
      /^(BY|,|\.)$/.test(near(-2))
    ) {
      return [{ kind: 'word', text: text.toUpperCase() === 'ASC' ? 'ASC' : 'DESC' }];
    }
    if (isName || /\D/.test(token.text.replace(MARKS, ''))) {
      if (!PLAIN_NAME.test(text)) throw this.#notName(token, text);
      const qualified = parseName(text, this.#dialect);
      refuseOwnTable(qualified.name);
      return [{ kind: 'name', text: formatName(qualified) }];
    }
    if (near(-2) === 'IN' && near(-1) === '(' && near(1) === ')') {
      return text.split(',').flatMap((entry, index) => [symbol(index > 0 ? ', ' : ''), ...this.#value(entry.trim())]);
    }
    return this.#value(text, /^[-+*/%]$/.test(near(-1)) || /^[-+*/%]$/.test(near(1)));
  }

  /** An unquoted number must count as one. PostgreSQL and Db2 infer that, except in arithmetic; SQLite never does. */
  #value(text: string, inArithmetic = false): TemplateToken[] {
    const [, whole, fraction] = /^(-?(?:0|[1-9]\d*))(\.\d+)?$/.exec(text) ?? [];
    if (whole === undefined) return [bound(text)];
    if (this.#dialect !== 'sqlite') {
      const decimal =
        this.#dialect === 'db2'
          ? `DECIMAL(${text.replace(/\D/g, '').length}, ${(fraction?.length ?? 1) - 1})`
          : 'NUMERIC';
      const type = fraction || whole.length > 18 ? decimal : whole.length > 9 ? 'BIGINT' : 'INTEGER';
      return inArithmetic ? cast(text, type) : [bound(text)];
    }
    if (!fraction) return [bound(BigInt(whole))];
    return text.replace(/\D/g, '').length <= 15 ? cast(text, 'REAL') : [bound(text)];
  }

  #substitute(text: string): string {
    return text.replace(MARKS, (_, index: string) => this.#segments[Number(index)]?.text ?? '');
  }

  #nameIn({ text }: Token): string {
    return Array.from(text.matchAll(MARKS), ([, index]) => this.#segments[Number(index)]?.name).join('", "');
  }

  #notName(token: Token, text: string): InvalidInputError {
    const shown = hidePasswords(text);
    return new InvalidInputError(sqlStreamMessages.parameterNotName(this.#owner, this.#nameIn(token), shown));
  }

  #refuse(token: Token, where: string): InvalidInputError {
    return new InvalidInputError(sqlStreamMessages.parameterAsSql(this.#owner, this.#nameIn(token), where));
  }
}
