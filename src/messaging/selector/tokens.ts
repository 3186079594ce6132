import { selectorFaults } from './reasons.js';
import { SelectorError } from './selector-error.js';

export interface Token {
  /** A symbol is an operator or a keyword, in upper case. */
  readonly kind: 'name' | 'symbol' | 'literal' | 'end';
  readonly text: string;
  readonly offset: number;
  /** Exact numbers are bigints and approximate ones are numbers. */
  readonly value?: string | bigint | number | boolean;
}

const KEYWORD = /^(?:NULL|NOT|AND|OR|BETWEEN|LIKE|IN|IS|ESCAPE)$/i;
const BOOLEAN = /^(?:TRUE|FALSE)$/i;
const NAME = /[\p{L}\p{Nl}\p{Sc}\p{Pc}][\p{L}\p{Nl}\p{Sc}\p{Pc}\p{Nd}\p{Mn}\p{Mc}]*/uy;
const STRING = /'(?:[^']|'')*'(?!')/y;
const NUMBER = /0x\w*|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\w*/iy;
const OPERATOR = /<>|<=|>=|[-+*/=<>(),]/y;
const SPACE = /\s*/y;

function matchAt(pattern: RegExp, text: string, offset: number): string {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0] ?? '';
}

/** Whether a selector can name a property called this. */
export function isSelectableName(name: string): boolean {
  return name !== '' && matchAt(NAME, name, 0) === name && !KEYWORD.test(name) && !BOOLEAN.test(name);
}

/** Reads a number as Java does, so 010 is eight. */
function numberOf(text: string): bigint | number | undefined {
  const exact = /^(0x[\da-f]+|0[0-7]*|[1-9]\d*)l?$/i.exec(text)?.[1];
  if (exact !== undefined) {
    const value = BigInt(exact.replace(/^0(?=\d)/, '0o'));
    return value <= 2n ** 63n ? value : undefined;
  }
  if (/^\d+$/.test(text)) return undefined;
  const value = Number(text.replace(/[fd]$/i, ''));
  return /^[\d.]+(e[+-]?\d+)?[fd]?$/i.test(text) && Number.isFinite(value) ? value : undefined;
}

function tokenAt(selector: string, offset: number): Token {
  if (offset === selector.length) return { kind: 'end', text: '', offset };

  const word = matchAt(NAME, selector, offset);
  if (KEYWORD.test(word)) return { kind: 'symbol', text: word.toUpperCase(), offset };
  if (BOOLEAN.test(word)) return { kind: 'literal', text: word, offset, value: word.toUpperCase() === 'TRUE' };
  if (word) return { kind: 'name', text: word, offset };

  const quoted = matchAt(STRING, selector, offset);
  if (quoted) return { kind: 'literal', text: quoted, offset, value: quoted.slice(1, -1).replaceAll("''", "'") };

  const digits = matchAt(NUMBER, selector, offset);
  if (digits) {
    const value = numberOf(digits);
    if (value === undefined) throw new SelectorError(selector, offset, selectorFaults.badNumber(digits));
    return { kind: 'literal', text: digits, offset, value };
  }

  const operator = matchAt(OPERATOR, selector, offset);
  if (operator) return { kind: 'symbol', text: operator, offset };

  const [stray = ''] = selector.slice(offset, offset + 2);
  throw new SelectorError(selector, offset, stray === "'" ? selectorFaults.openString : selectorFaults.stray(stray));
}

/** The first token at or after `offset`. */
export function nextToken(selector: string, offset: number): Token {
  return tokenAt(selector, offset + matchAt(SPACE, selector, offset).length);
}

/** The properties that a selector names. */
export function namesIn(selector: string): string[] {
  const names: string[] = [];
  for (
    let token = nextToken(selector, 0);
    token.kind !== 'end';
    token = nextToken(selector, token.offset + token.text.length)
  ) {
    if (token.kind === 'name') names.push(token.text);
  }
  return names;
}
