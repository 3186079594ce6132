import { sortMessages } from '../../messages/catalogue/batchlets.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { ControlStatement } from './control-cards.js';

/** A word or constant, or a list in parentheses. */
export type Term = string | readonly Term[];

const TOKEN = /[(),=]|(?:(?:'[^']*')+|[^(),='])+/g;
const DEEPEST_NESTING = 100;

export const show = (term: Term | undefined): string =>
  term === undefined ? 'the end' : typeof term === 'string' ? `"${term.slice(0, 60)}"` : 'a list in parentheses';

/** Reads `NAME=value,FLAG,NAME(value)`. Everything outside quotes is made upper case, and a flag's value is empty. */
export function readOperands({ place, operands }: ControlStatement): Map<string, Term> {
  const tokens = (operands.match(TOKEN) ?? []).map((token) => token.replace(/^[^']+/, (start) => start.toUpperCase()));
  let at = 0;
  const expected = (wanted: string) => new InvalidInputError(sortMessages.expected(place, wanted, show(tokens[at])));
  const accept = (token: string) => tokens[at] === token && ++at > 0;

  function word(): string {
    const token = tokens[at];
    if (token === undefined || '(),='.includes(token)) throw expected('an operand');
    at++;
    return token;
  }

  function term(depth: number): Term {
    if (!accept('(')) return word();
    if (depth > DEEPEST_NESTING) throw expected(`at most ${DEEPEST_NESTING} levels of parentheses`);
    const list = [term(depth + 1)];
    while (accept(',')) list.push(term(depth + 1));
    if (!accept(')')) throw expected('a comma or )');
    return list;
  }

  const values = new Map<string, Term>();
  do {
    const name = word();
    if (values.has(name)) throw new InvalidInputError(sortMessages.invalid(place, `${name} is given twice`));
    values.set(name, accept('=') || tokens[at] === '(' ? term(0) : '');
  } while (accept(','));
  if (at < tokens.length) throw expected('a comma');
  return values;
}
