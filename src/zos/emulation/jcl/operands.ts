import { jclFault } from './statements.js';

export type Symbols = ReadonlyMap<string, string>;

export interface Operands {
  readonly positional: readonly string[];
  /** As written, with their quotes and parentheses. */
  readonly keywords: ReadonlyMap<string, string>;
}

const SYMBOL = /&&|&([A-Z@#$][A-Z0-9@#$]{0,7})\.?/g;
const FILLED_IN_QUOTES = /^(PARM|PATH|ACCT|AMP|SUBSYS)(\.\w+)?=/;

/** At the commas outside quotes and parentheses. */
export function splitList(text: string, place: string): string[] {
  const items = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/'[^']*'|./g)) {
    depth += token === '(' ? 1 : token === ')' ? -1 : 0;
    if (depth < 0 || token === "'") break;
    items.push(token === ',' && depth === 0 ? '' : items.pop() + token);
  }
  if (depth !== 0 || items.join(',') !== text) throw jclFault(place, 'its parentheses or quotes do not pair up');
  return text === '' ? [] : items;
}

export const withoutParentheses = (value: string): string => /^\((.*)\)$/.exec(value)?.[1] ?? value;

export const unquoted = (value: string): string =>
  /^'(.*)'$/.exec(value)?.[1]?.replaceAll("''", "'").replaceAll('&&', '&') ?? value;

/** In in-stream data, what is not a symbol stays as it is. */
export const fillData = (card: string, symbols: Symbols): string =>
  card.replace(SYMBOL, (written, name = '') => symbols.get(name) ?? written);

function fill(operand: string, symbols: Symbols, place: string): string {
  return operand.replace(/'[^']*'|[^']+/g, (part) => {
    const isQuoted = part.startsWith("'");
    if (!isQuoted && /[a-z]/.test(part))
      throw jclFault(place, `${part} has lower case, which JCL takes only in quotes`);
    if (isQuoted && !FILLED_IN_QUOTES.test(operand)) return part;
    return part.replace(SYMBOL, (written, name?: string) => {
      const value = name === undefined ? written : symbols.get(name);
      // z/OS would leave it as it is, and the program would get a wrong path.
      if (value === undefined) throw jclFault(place, `the symbol &${name} has no value. For an ampersand write &&`);
      if (!isQuoted && value.includes(' ')) throw jclFault(place, `the blank in &${name} would end the operands`);
      return value;
    });
  });
}

export function readOperands(text: string, symbols: Symbols, place: string): Operands {
  const [positional, keywords] = [[] as string[], new Map<string, string>()];
  const filled = splitList(text, place).map((operand) => fill(operand, symbols, place));
  for (const operand of splitList(filled.join(','), place)) {
    const [, name, value = ''] = /^([A-Z0-9@#$.]+)=(.*)$/.exec(operand) ?? [];
    if (name === undefined && keywords.size > 0)
      throw jclFault(place, `"${operand}" comes after a keyword, and has no =`);
    if (name === undefined) positional.push(operand);
    else if (keywords.has(name)) throw jclFault(place, `${name} is given twice`);
    else keywords.set(name, value);
  }
  return { positional, keywords };
}
