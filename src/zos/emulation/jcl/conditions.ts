// Whether a step runs: COND, and the expressions of IF.
import { splitList, withoutParentheses } from './operands.js';
import { jclFault } from './statements.js';

/** Of a step that ran. */
export interface StepEnd {
  readonly name: string;
  readonly returnCode?: number;
  readonly abend?: string;
}

export type Condition = (earlier: readonly StepEnd[]) => boolean;

const COMPARISONS = new Map(
  Object.entries<(a: number, b: number) => boolean>({
    'GT >': (a, b) => a > b,
    'GE >= NL': (a, b) => a >= b,
    'EQ =': (a, b) => a === b,
    'NE ¬= ^=': (a, b) => a !== b,
    'LE <= NG': (a, b) => a <= b,
    'LT <': (a, b) => a < b,
  }).flatMap(([names, compare]) => names.split(' ').map((name) => [name, compare] as const)),
);

const stepsNamed = (earlier: readonly StepEnd[], step: string | undefined) =>
  earlier.filter(({ name }) => !step || name === step || name.endsWith(`.${step}`));

const hasAbended: Condition = (earlier) => earlier.some(({ abend }) => abend);

/** `mindsAbend` is false inside an IF that asks about abends. */
export function readCond(text: string, place: string, mindsAbend = true): Condition {
  const items = splitList(withoutParentheses(text), place);
  const isSingle = /^\d/.test(items[0] ?? '');
  const tests = (isSingle ? [text] : items)
    .filter((item) => item !== 'EVEN' && item !== 'ONLY')
    .map((item): Condition => {
      const [code = '', operator = '', step] = splitList(withoutParentheses(item), place);
      const compare = COMPARISONS.get(operator);
      if (!compare || !/^\d{1,4}$/.test(code)) throw jclFault(place, `COND has ${item}, which is not like (4,LT)`);
      return (earlier) =>
        stepsNamed(earlier, step).some(
          ({ returnCode }) => returnCode !== undefined && compare(Number(code), returnCode),
        );
    });
  return (earlier) => {
    const fits = items.includes('ONLY')
      ? hasAbended(earlier)
      : items.includes('EVEN') || !mindsAbend || !hasAbended(earlier);
    return fits && !tests.some((test) => test(earlier));
  };
}

/** AND and OR bind alike, from the left. */
export function readIf(text: string, place: string): Condition {
  const tokens = Array.from(text.matchAll(/[A-Z0-9@#$.]+|[<>¬^]=|\S/g), ([token]) => token);
  const fault = () => jclFault(place, 'IF takes RC, ABEND and RUN, with comparisons, NOT, AND, OR and parentheses');
  const takes = (...words: string[]) => words.includes(tokens[0] ?? '') && tokens.shift();

  function term(): Condition {
    if (takes('NOT', '¬', '^')) {
      const inner = term();
      return (earlier) => !inner(earlier);
    }
    if (takes('(')) {
      const inner = expression();
      if (!takes(')')) throw fault();
      return inner;
    }
    const [, step, what] = /^(?:(.+)\.)?(RC|ABEND|RUN)$/.exec(tokens.shift() ?? '') ?? [];
    if (what === 'ABEND' || what === 'RUN') {
      const wanted = takes('=', 'EQ') ? takes('TRUE', 'FALSE') : 'TRUE';
      if (!wanted) throw fault();
      return (earlier) =>
        stepsNamed(earlier, step).some(({ abend }) => what === 'RUN' || abend) === (wanted === 'TRUE');
    }
    const [compare, number] = [COMPARISONS.get(tokens.shift() ?? ''), Number(tokens.shift())];
    if (!what || !compare || Number.isNaN(number)) throw fault();
    return (earlier) => {
      const codes = stepsNamed(earlier, step).flatMap(({ returnCode }) => returnCode ?? []);
      return (!step || codes.length > 0) && compare(Math.max(0, ...codes), number);
    };
  }

  function expression(): Condition {
    let whole = term();
    for (let word = takes('AND', '&', 'OR', '|'); word; word = takes('AND', '&', 'OR', '|')) {
      const [left, right, isAnd] = [whole, term(), word === 'AND' || word === '&'];
      whole = (earlier) => (isAnd ? left(earlier) && right(earlier) : left(earlier) || right(earlier));
    }
    return whole;
  }

  const condition = expression();
  if (tokens.length > 0) throw fault();
  return condition;
}
