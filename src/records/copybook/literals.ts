import type { Literal } from './model.js';
import type { TokenReader } from './tokens.js';

const FIGURATIVE: readonly (readonly [RegExp, Literal])[] = [
  [/^SPACES?$/, { kind: 'text', text: ' ', repeats: true }],
  [/^ZERO(E?S)?$/, { kind: 'number', text: '0', repeats: true }],
  [/^QUOTES?$/, { kind: 'text', text: '"', repeats: true }],
  [/^(LOW-VALUES?|NULLS?)$/, { kind: 'hex', text: '00', repeats: true }],
  [/^HIGH-VALUES?$/, { kind: 'hex', text: 'FF', repeats: true }],
];
/** Also takes a list such as `1,2,3`, which is one word for lack of spaces. */
const NUMBER = /^,?[+-]?[.,]?\d[\d.,]*(E[+-]?\d+)?$/;

const figurative = (word: string) => FIGURATIVE.find(([spelling]) => spelling.test(word))?.[1];

export function startsLiteral(reader: TokenReader): boolean {
  const { word } = reader;
  return reader.peek()?.kind === 'literal' || word === 'ALL' || NUMBER.test(word) || figurative(word) !== undefined;
}

export function parseLiteral(reader: TokenReader): Literal {
  const repeats = reader.accept('ALL') !== undefined;
  if (!startsLiteral(reader) || reader.word === 'ALL') throw reader.unexpected('a literal');
  if (/^[NU]?X['"]/.test(reader.word) && !/^[NU]?X.([\dA-F]{2})*.$/.test(reader.word)) {
    throw reader.unexpected('pairs of hexadecimal digits');
  }
  const { kind, text } = reader.take('a literal');
  if (kind !== 'literal') return figurative(text.toUpperCase()) ?? { kind: 'number', text, repeats };
  const quote = text.slice(-1);
  const start = text.indexOf(quote);
  const content = text.slice(start + 1, -1).replaceAll(quote + quote, quote);
  return { kind: /x/i.test(text.slice(0, start)) ? 'hex' : 'text', text: content, repeats };
}

export function showLiteral({ kind, text, repeats }: Literal): string {
  if (kind === 'number') return text;
  return `${repeats ? 'ALL ' : ''}${kind === 'hex' ? 'X' : ''}'${text.replaceAll("'", "''")}'`;
}
