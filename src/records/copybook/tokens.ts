import { copybookMessages } from '../../messages/catalogue/records.js';
import { CopybookError } from '../errors.js';
import { type SourceLine, sourceLines } from './source-lines.js';

export interface Token {
  readonly kind: 'word' | 'literal' | 'period' | 'pseudo-text';
  readonly text: string;
  /** `file:line` */
  readonly where: string;
  /** No space comes before it. Parentheses and colons are words of their own until replacing is done. */
  readonly glued: boolean;
}

const TOKEN = new RegExp(
  [
    /(?<space>\s+|[,;](?=\s|$)|\*>.*)/,
    /(?<pseudo>==)/,
    /(?<period>\.(?=\s|==|\*>|$))/,
    /(?<literal>(?:[NU]X|[XNZGU])?(?:'[^']*(?:''[^']*)*'|"[^"]*(?:""[^"]*)*"))/,
    /[():]|(?:[^\s():'".,;=]|[.,;](?!\s|==|\*>|$)|=(?!=))+|[,;]/,
  ]
    .map((part) => part.source)
    .join('|'),
  'iy',
);

/** Longer than any line of COBOL with its continuations, and short enough for the pattern's stack. */
const MAX_LINE = 16_384;

export function tokenize(source: string, file: string, linesOf = sourceLines): Token[] {
  const tokens: Token[] = [];
  for (const { number, text } of joinContinuations(linesOf(source))) {
    const where = `${file}:${number}`;
    if (text.length > MAX_LINE)
      throw new CopybookError(copybookMessages.limit(where, 'characters in a line', MAX_LINE));
    let glued = false;
    for (TOKEN.lastIndex = 0; TOKEN.lastIndex < text.length; ) {
      const match = TOKEN.exec(text);
      if (!match) throw new CopybookError(copybookMessages.unclosed(where, 'A literal', 'quote'));
      const { space, pseudo, period, literal } = match.groups ?? {};
      const kind = pseudo ? 'pseudo-text' : period ? 'period' : literal ? 'literal' : 'word';
      if (!space) tokens.push({ kind, text: match[0], where, glued });
      glued = !space;
    }
  }
  return tokens;
}

function joinContinuations(lines: readonly SourceLine[]): { number: number; text: string }[] {
  const joined: { number: number; text: string }[] = [];
  for (const { number, text, continues } of lines) {
    const last = joined.at(-1);
    if (!continues || !last) joined.push({ number, text });
    else if (last.text.length > MAX_LINE) break;
    else {
      const rest = text.trimStart();
      const inLiteral = /['"]/.test(last.text.replace(/'[^']*'|"[^"]*"/g, ''));
      const resumesLiteral = /^['"]/.test(rest) && (inLiteral || /^(''|"")/.test(rest));
      last.text = resumesLiteral ? last.text + rest.slice(1) : last.text.trimEnd() + rest;
    }
  }
  return joined;
}

/** Joins the pieces of names and pictures again. */
export function glue(tokens: readonly Token[]): Token[] {
  const joined: Token[] = [];
  for (const token of tokens) {
    const last = joined.at(-1);
    if (token.glued && token.kind === 'word' && last?.kind === 'word') {
      joined[joined.length - 1] = { ...last, text: last.text + token.text };
    } else joined.push(token);
  }
  return joined;
}

/** A position in a list of tokens. Keywords match in any letter case. */
export class TokenReader {
  readonly #tokens: readonly Token[];
  #index = 0;

  constructor(tokens: readonly Token[]) {
    this.#tokens = tokens;
  }

  peek(ahead = 0): Token | undefined {
    return this.#tokens[this.#index + ahead];
  }

  /** The next token in capitals, or nothing at the end. */
  get word(): string {
    return this.peek()?.text.toUpperCase() ?? '';
  }

  get where(): string {
    return (this.peek() ?? this.#tokens.at(-1))?.where ?? '';
  }

  get atPeriod(): boolean {
    return (this.peek()?.kind ?? 'period') === 'period';
  }

  take(expected: string): Token {
    const token = this.peek();
    if (!token) throw this.unexpected(expected);
    this.#index++;
    return token;
  }

  /** Takes the next token if it is one of `words`. */
  accept(...words: string[]): string | undefined {
    const { word } = this;
    if (!words.includes(word)) return undefined;
    this.#index++;
    return word;
  }

  expect(...words: string[]): string {
    const word = this.accept(...words);
    if (word === undefined) throw this.unexpected(words.join(' or '));
    return word;
  }

  unexpected(expected: string, hint = ''): CopybookError {
    return new CopybookError(copybookMessages.unexpected(this.where, expected, this.peek()?.text, hint));
  }
}
