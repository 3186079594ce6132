import { selectorFaults } from './reasons.js';
import { SelectorError } from './selector-error.js';
import { nextToken, type Token } from './tokens.js';
import {
  type ArithmeticOperator,
  and,
  calculate,
  compare,
  not,
  or,
  type Selectable,
  type Truth,
  truthOf,
  type Value,
  valueNamed,
} from './values.js';
import { likeTest } from './wildcards.js';

/** IBM MQ's limit, kept on every broker so that a selector can move between them. */
const MAX_LENGTH = 10_240;
const MAX_DEPTH = 100;

type Type = 'condition' | 'number' | 'string';
type Evaluate = (message: Selectable) => Value;
type Test = (message: Selectable) => Truth;
interface Expression {
  /** A property's type is known only when there is a message. */
  readonly type: Type | 'property';
  readonly offset: number;
  readonly evaluate: Evaluate;
}

const typeOf = (value: Value): Type =>
  typeof value === 'string' ? 'string' : typeof value === 'boolean' ? 'condition' : 'number';

/** One method for each level of precedence, loosest first. */
class Parser {
  readonly #text: string;
  #token: Token;
  #depth = 0;

  constructor(text: string) {
    this.#text = text;
    this.#token = nextToken(text, 0);
  }

  selector(): Evaluate {
    const whole = this.#or();
    if (this.#token.kind !== 'end') this.#expected('an operator or the end');
    return this.#as('condition', whole);
  }

  #or(): Expression {
    return this.#chain(
      'condition',
      ['OR'],
      () => this.#and(),
      (_, a, b) => or(truthOf(a), truthOf(b)),
    );
  }

  #and(): Expression {
    return this.#chain(
      'condition',
      ['AND'],
      () => this.#not(),
      (_, a, b) => and(truthOf(a), truthOf(b)),
    );
  }

  #not(): Expression {
    const { offset } = this.#token;
    if (!this.#take('NOT')) return this.#comparison();
    const operand = this.#nested(() => this.#as('condition', this.#not()));
    return { type: 'condition', offset, evaluate: (message) => not(truthOf(operand(message))) };
  }

  #comparison(): Expression {
    const left = this.#sum();
    const evaluate = this.#compared(left) ?? this.#isNull(left) ?? this.#negatable(left);
    return evaluate ? { type: 'condition', offset: left.offset, evaluate } : left;
  }

  #compared(left: Expression): Test | undefined {
    const operator = this.#take('=', '<>', '<', '<=', '>', '>=');
    if (!operator) return undefined;
    const right = this.#sum();
    const ordered = operator !== '=' && operator !== '<>';
    const [a, b] = ordered ? [this.#as('number', left), this.#as('number', right)] : [left.evaluate, right.evaluate];
    return (message) => compare(operator, a(message), b(message));
  }

  #isNull(left: Expression): Test | undefined {
    if (!this.#take('IS')) return undefined;
    const property = this.#property(left, 'IS');
    const wanted = !this.#take('NOT');
    this.#require('NULL');
    return (message) => (property(message) === undefined) === wanted;
  }

  #negatable(left: Expression): Test | undefined {
    const negated = this.#take('NOT') !== undefined;
    const operator = this.#take('BETWEEN', 'IN', 'LIKE');
    if (!operator) return negated ? this.#expected('BETWEEN, IN or LIKE') : undefined;
    if (operator === 'BETWEEN') return this.#between(this.#as('number', left), negated);

    const property = this.#property(left, operator);
    const test = operator === 'IN' ? this.#in() : this.#like();
    return (message) => {
      const value = property(message);
      return value === undefined ? undefined : typeof value === 'string' && test(value) !== negated;
    };
  }

  #between(subject: Evaluate, negated: boolean): Test {
    const low = this.#as('number', this.#sum());
    this.#require('AND');
    const high = this.#as('number', this.#sum());
    return (message) => {
      const value = subject(message);
      return negated
        ? or(compare('<', value, low(message)), compare('>', value, high(message)))
        : and(compare('>=', value, low(message)), compare('<=', value, high(message)));
    };
  }

  #in(): (value: string) => boolean {
    const members = new Set<string>();
    this.#require('(');
    do members.add(this.#string());
    while (this.#take(','));
    this.#require(')');
    return (value) => members.has(value);
  }

  #like(): (value: string) => boolean {
    const { offset } = this.#token;
    const pattern = this.#string();
    const escapeCharacter = this.#take('ESCAPE') && this.#character();
    return likeTest(pattern, escapeCharacter) ?? this.#fail(offset, selectorFaults.danglingEscape);
  }

  #sum(): Expression {
    return this.#chain<ArithmeticOperator>('number', ['+', '-'], () => this.#product(), calculate);
  }

  #product(): Expression {
    return this.#chain<ArithmeticOperator>('number', ['*', '/'], () => this.#signed(), calculate);
  }

  #signed(): Expression {
    const { offset } = this.#token;
    const sign = this.#take('+', '-');
    if (!sign) return this.#primary();
    const operand = this.#nested(() => this.#as('number', this.#signed()));
    return { type: 'number', offset, evaluate: (message) => calculate(sign, 0n, operand(message)) };
  }

  #primary(): Expression {
    const { kind, text, offset, value } = this.#token;
    if (this.#take('(')) {
      const inner = this.#nested(() => this.#or());
      this.#require(')');
      return inner;
    }
    if (kind !== 'name' && kind !== 'literal') this.#expected('a name or a value');
    this.#advance();
    return kind === 'name'
      ? { type: 'property', offset, evaluate: (message) => valueNamed(message, text) }
      : { type: typeOf(value), offset, evaluate: () => value };
  }

  /** Operands joined from left to right, in a loop, so that a long chain needs no stack. */
  #chain<Operator extends string>(
    type: Type,
    operators: Operator[],
    operand: () => Expression,
    apply: (operator: Operator, a: Value, b: Value) => Value,
  ): Expression {
    const first = operand();
    const rest: [Operator, Evaluate][] = [];
    for (let operator = this.#take(...operators); operator; operator = this.#take(...operators)) {
      rest.push([operator, this.#as(type, operand())]);
    }
    if (rest.length === 0) return first;
    const start = this.#as(type, first);
    const evaluate: Evaluate = (message) =>
      rest.reduce((value, [operator, next]) => apply(operator, value, next(message)), start(message));
    return { type, offset: first.offset, evaluate };
  }

  #nested<Result>(parse: () => Result): Result {
    if (++this.#depth > MAX_DEPTH) this.#fail(this.#token.offset, selectorFaults.tooDeep(MAX_DEPTH));
    const result = parse();
    this.#depth--;
    return result;
  }

  #as(wanted: Type, { type, offset, evaluate }: Expression): Evaluate {
    if (type !== wanted && type !== 'property') this.#fail(offset, selectorFaults.wrongType(wanted, type));
    return evaluate;
  }

  #property({ type, offset, evaluate }: Expression, operator: string): Evaluate {
    return type === 'property' ? evaluate : this.#fail(offset, selectorFaults.needsName(operator));
  }

  #string(): string {
    const { value } = this.#token;
    if (typeof value !== 'string') this.#expected('a string in single quotes');
    this.#advance();
    return value;
  }

  #character(): string {
    const { offset } = this.#token;
    const text = this.#string();
    return [...text].length === 1 ? text : this.#fail(offset, selectorFaults.longEscape);
  }

  #take<Text extends string>(...symbols: Text[]): Text | undefined {
    const found = symbols.find((symbol) => this.#token.kind === 'symbol' && this.#token.text === symbol);
    if (found) this.#advance();
    return found;
  }

  #require(symbol: string): void {
    if (!this.#take(symbol)) this.#expected(symbol);
  }

  #advance(): void {
    this.#token = nextToken(this.#text, this.#token.offset + this.#token.text.length);
  }

  #expected(wanted: string): never {
    this.#fail(this.#token.offset, selectorFaults.expected(wanted, this.#token.text.slice(0, 40)));
  }

  #fail(offset: number, cause: string): never {
    throw new SelectorError(this.#text, offset, cause);
  }
}

export type Selector = (message: Selectable) => boolean;

/** Compiles a JMS message selector. A blank one selects everything. Throws a SelectorError if it is wrong. */
export function parseSelector(text = ''): Selector {
  if (text.length > MAX_LENGTH) throw new SelectorError(text, MAX_LENGTH, selectorFaults.tooLong(MAX_LENGTH));
  if (text.trim() === '') return () => true;
  const evaluate = new Parser(text).selector();
  return (message) => evaluate(message) === true;
}
