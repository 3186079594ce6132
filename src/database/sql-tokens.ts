import type { Dialect } from '../job/data-source.js';
import { databaseMessages } from '../messages/catalogue/database.js';
import { SqlError } from '../messages/errors.js';
import { hidePasswords } from '../messages/hide-passwords.js';

export interface Token {
  /** A `name` is a quoted identifier, and a `word` is a keyword, a number or a plain identifier. */
  readonly kind: 'space' | 'comment' | 'string' | 'name' | 'word' | 'placeholder' | 'symbol';
  readonly text: string;
}

const WORD = String.raw`[\w\u0080-\uffff][\w$\u0080-\uffff]*`;

function lexer(patterns: Readonly<Record<'comment' | 'string' | 'name' | 'unclosed' | 'symbol', RegExp>>): RegExp {
  const groups = Object.entries(patterns).map(([kind, pattern]) => `(?<${kind}>${pattern.source})`);
  return new RegExp(String.raw`(?<space>\s+)|${groups.join('|')}|(?<placeholder>\?)|(?<word>${WORD})|[^]`, 'y');
}

const LEXERS: Record<Dialect, RegExp> = {
  sqlite: lexer({
    comment: /--[^\n]*|\/\*[\s\S]*?\*\//,
    string: /[xX]?(?:'[^']*')+/,
    name: /(?:"[^"]*")+|(?:`[^`]*`)+|\[[^\]]*\]/,
    unclosed: /['"`[]|\/\*/,
    symbol: /\|\|/,
  }),
  postgres: lexer({
    comment: /--[^\n\r]*|\/\*/,
    string:
      /[eE]'[^'\\]*(?:(?:\\[\s\S]|'')[^'\\]*)*'|(?:[bBxXnN]|[uU]&)?(?:'[^']*')+|(?<tag>\$(?:[A-Za-z_]\w*)?\$)[\s\S]*?\k<tag>/,
    name: /(?:"[^"]*")+/,
    unclosed: /[eE]?'|"|\$(?:[A-Za-z_]\w*)?\$/,
    // A doubled ? is PostgreSQL's own ? operator.
    symbol: /\|\||::|\?\?/,
  }),
  db2: lexer({
    comment: /--[^\n\r]*|\/\*/,
    string: /(?:[bBgGuU]?[xX]|[gGnN])?(?:'[^']*')+/,
    name: /(?:"[^"]*")+/,
    unclosed: /['"]/,
    symbol: /\|\|/,
  }),
};

const KINDS = ['space', 'comment', 'string', 'name', 'placeholder', 'word'] as const;

/** SQL as a message shows it. */
export function excerpt(sql: string): string {
  const line = hidePasswords(sql.slice(0, 2000))
    .replace(/(\bpassword\s+)'.*/gis, "$1'***'")
    .replace(/\s+/g, ' ')
    .trim();
  return line.length > 300 ? `${line.slice(0, 300)}…` : line;
}

/** Comments nest, except in SQLite. */
function nestedComment(sql: string, start: number): string | undefined {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(sql); mark; mark = marks.exec(sql)) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return sql.slice(start, marks.lastIndex);
  }
  return undefined;
}

/** The tokens' texts add up to `sql`. */
export function tokenize(sql: string, dialect: Dialect): Token[] {
  const pattern = LEXERS[dialect];
  const tokens: Token[] = [];
  for (let match = pattern.exec(sql); match; match = pattern.exec(sql)) {
    const { groups = {}, index } = match;
    const text = groups.comment === '/*' ? nestedComment(sql, index) : match[0];
    if (text === undefined || groups.unclosed) {
      pattern.lastIndex = 0;
      throw new SqlError(databaseMessages.unclosed(match[0], excerpt(sql)), '42601');
    }
    tokens.push({ kind: KINDS.find((kind) => groups[kind]) ?? 'symbol', text });
    pattern.lastIndex = index + text.length;
  }
  return tokens;
}

export const isCode = ({ kind }: Token): boolean => kind !== 'space' && kind !== 'comment';

export const textOf = (tokens: readonly Token[]): string => tokens.map(({ text }) => text).join('');

/** Cuts a script at its semicolons, except those in parentheses or in the body of a trigger or function. */
export function splitStatements<T extends Token>(tokens: readonly T[]): T[][] {
  const statements: T[][] = [];
  let current: T[] = [];
  let words: string[] = [];
  let depth = 0;
  let inBody = false;
  for (const token of tokens) {
    if (token.text === ';' && depth <= 0 && !inBody) {
      if (words.length > 0) statements.push(current);
      [current, words] = [[], []];
      continue;
    }
    current.push(token);
    if (!isCode(token)) continue;
    const word = token.text.toUpperCase();
    if (word === '(') depth++;
    else if (word === ')') depth--;
    else if (word === 'END' && [';', 'ATOMIC'].includes(words.at(-1) ?? '')) inBody = false;
    else if (words[0] === 'CREATE' && opensBody(words, word)) inBody = true;
    words.push(word);
  }
  if (words.length > 0) statements.push(current);
  return statements;
}

function opensBody(before: readonly string[], word: string): boolean {
  return before.at(-1) === 'BEGIN' && /^(ATOMIC|SELECT|INSERT|UPDATE|DELETE|REPLACE|WITH|VALUES)$/.test(word);
}
