import { sortMessages } from '../../messages/catalogue/batchlets.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { ControlStatement } from './control-cards.js';
import { FORMAT_NAMES, type SortField } from './field-formats.js';
import { readOperands, show, type Term } from './operands.js';

export const COMPARISONS = ['EQ', 'NE', 'GT', 'GE', 'LT', 'LE'] as const;

export interface Comparison {
  readonly place: string;
  readonly field: SortField;
  readonly test: (typeof COMPARISONS)[number];
  /** Another field, or a constant as it was written. */
  readonly other: SortField | string;
}

export type Condition = Comparison | { readonly all: readonly Condition[] } | { readonly any: readonly Condition[] };

export interface SortControl {
  /** None for a copy. */
  readonly keys: readonly (SortField & { readonly descending: boolean })[];
  readonly filter: { readonly condition: Condition; readonly omits: boolean } | undefined;
  /** Every field that a statement names. */
  readonly fields: readonly (SortField & { readonly place: string })[];
  /** SUM FIELDS=NONE: only the first record with each key is kept. */
  readonly dropsDuplicates: boolean;
  readonly skip: number;
  readonly stopAfter: number;
  readonly allowsShortRecords: boolean;
  readonly padsShortComparisons: boolean;
}

/** The sort is always stable, and sizes its own work space. */
const NO_EFFECT = ['EQUALS', 'NOEQUALS', 'DYNALLOC', 'FILSZ', 'SIZE', 'MAINSIZE'];
const OPERANDS: Readonly<Record<string, readonly string[]>> = {
  SORT: ['FIELDS', 'FORMAT', 'SKIPREC', 'STOPAFT', ...NO_EFFECT],
  MERGE: ['FIELDS', 'FORMAT', ...NO_EFFECT],
  SUM: ['FIELDS'],
  INCLUDE: ['COND', 'FORMAT'],
  OMIT: ['COND', 'FORMAT'],
  OPTION: ['COPY', 'SKIPREC', 'STOPAFT', 'VLSHRT', 'VLSCMP', 'NOSZERO', ...NO_EFFECT],
};
const LAST_POSITION = 32_760;

const isConnective = (term: Term | undefined) => typeof term === 'string' && /^(AND|OR|&|\|)$/.test(term);

/** Walks one list in parentheses. */
class Terms {
  readonly #terms: readonly Term[];
  readonly #place: string;
  #at = 0;

  constructor(term: Term | undefined, place: string) {
    this.#place = place;
    this.#terms = typeof term === 'string' ? [term] : (term ?? []);
  }

  peek(ahead = 0): Term | undefined {
    return this.#terms[this.#at + ahead];
  }

  next(): Term | undefined {
    return this.#terms[this.#at++];
  }

  oneOf<Word extends string>(words: readonly Word[]): Word {
    const word = words.find((each) => each === this.peek());
    if (!word) throw this.expected(`one of ${words.join(', ')}`);
    this.#at++;
    return word;
  }

  number(what: string, most: number, least = 1): number {
    const term = this.peek();
    const value = typeof term === 'string' && /^\d+\.?$/.test(term) ? Number(term) : Number.NaN;
    if (!(value >= least && value <= most)) throw this.expected(`${what} from ${least} to ${most}`);
    this.#at++;
    return value;
  }

  expected(wanted: string): InvalidInputError {
    return new InvalidInputError(sortMessages.expected(this.#place, wanted, show(this.peek())));
  }
}

class StatementReader {
  readonly fields: (SortField & { place: string })[] = [];
  readonly operands: ReadonlyMap<string, Term>;
  readonly place: string;

  constructor(statement: ControlStatement) {
    const { place, verb } = statement;
    const known = OPERANDS[verb];
    this.place = place;
    if (!known) throw this.#unsupported(`the statement ${verb.slice(0, 40)}`, Object.keys(OPERANDS));
    this.operands = readOperands(statement);
    const unknown = [...this.operands.keys()].find((name) => !known.includes(name));
    if (unknown) throw this.#unsupported(`${unknown} on ${verb}`, known);
  }

  keys(): SortControl['keys'] {
    const terms = new Terms(this.operands.get('FIELDS'), this.place);
    if (terms.peek() === 'COPY' && terms.peek(1) === undefined) return [];
    const keys = [];
    do {
      const field = this.#field(terms, (term) => term === 'A' || term === 'D');
      if (field.format === 'SS')
        throw new InvalidInputError(sortMessages.invalid(this.place, 'SS is no format to sort by'));
      keys.push({ ...field, descending: terms.oneOf(['A', 'D']) === 'D' });
    } while (terms.peek() !== undefined);
    return keys;
  }

  /** AND binds closer than OR. */
  condition(term = this.operands.get('COND')): Condition {
    const terms = new Terms(term, this.place);
    if (terms.peek(1) === undefined && terms.peek() === 'ALL') return { all: [] };
    if (terms.peek(1) === undefined && terms.peek() === 'NONE') return { any: [] };
    const any: { all: Condition[] }[] = [];
    for (let connective = 'OR'; ; connective = terms.oneOf(['AND', 'OR', '&', '|'])) {
      if (connective === 'OR' || connective === '|') any.push({ all: [] });
      any.at(-1)?.all.push(Array.isArray(terms.peek()) ? this.condition(terms.next()) : this.#comparison(terms));
      if (terms.peek() === undefined) return { any };
    }
  }

  #comparison(terms: Terms): Comparison {
    const field = this.#field(terms, (term) => COMPARISONS.some((test) => test === term));
    const test = terms.oneOf(COMPARISONS);
    const ends = (term: Term | undefined) => term === undefined || isConnective(term);
    const constant = terms.peek();
    if (typeof constant !== 'string') throw terms.expected('a constant or a field');
    const isField = /^\d+$/.test(constant) && !ends(terms.peek(1));
    if (!isField) terms.next();
    return { place: this.place, field, test, other: isField ? this.#field(terms, ends) : constant };
  }

  #field(terms: Terms, followsField: (term: Term | undefined) => boolean): SortField {
    const offset = terms.number('a position', LAST_POSITION) - 1;
    const length = terms.number('a length', LAST_POSITION - offset);
    const name = followsField(terms.peek()) ? this.operands.get('FORMAT') : terms.next();
    if (typeof name !== 'string') throw terms.expected('a format, or FORMAT= for all fields');
    const format = FORMAT_NAMES.get(name);
    if (!format) throw this.#unsupported(`the format ${name}`, [...FORMAT_NAMES.keys()]);
    this.fields.push({ offset, length, format, place: this.place });
    return { offset, length, format };
  }

  #unsupported(what: string, supported: readonly string[]): InvalidInputError {
    return new InvalidInputError(sortMessages.unsupported(this.place, what, supported));
  }
}

export function readControl(statements: readonly ControlStatement[], source: string): SortControl {
  const readers = statements.map((statement) => ({ verb: statement.verb, reader: new StatementReader(statement) }));
  const only = (...verbs: string[]) => {
    const [first, second] = readers.filter(({ verb }) => verbs.includes(verb));
    if (!second) return first;
    throw new InvalidInputError(sortMessages.invalid(second.reader.place, `only one ${verbs.join(' or ')} is allowed`));
  };
  const holderOf = (operand: string) => readers.findLast(({ reader }) => reader.operands.has(operand))?.reader;
  const count = (operand: string) => {
    const holder = holderOf(operand);
    return (
      holder && new Terms(holder.operands.get(operand), holder.place).number('a count', Number.MAX_SAFE_INTEGER, 0)
    );
  };

  const keys = only('SORT', 'MERGE')?.reader.keys();
  if (holderOf('COPY') ? keys?.length : !keys) {
    const cause = 'there must be either SORT FIELDS=(…), or SORT FIELDS=COPY or OPTION COPY';
    throw new InvalidInputError(sortMessages.invalid(`In ${source}`, cause));
  }
  const sum = only('SUM')?.reader;
  if (sum && `${sum.operands.get('FIELDS')}` !== 'NONE') {
    throw new InvalidInputError(sortMessages.unsupported(sum.place, 'fields to add up on SUM', ['FIELDS=NONE']));
  }
  if (sum && !keys?.length)
    throw new InvalidInputError(sortMessages.invalid(sum.place, 'SUM needs keys, and a copy has none'));
  const filter = only('INCLUDE', 'OMIT');
  return {
    keys: keys ?? [],
    filter: filter && { condition: filter.reader.condition(), omits: filter.verb === 'OMIT' },
    fields: readers.flatMap(({ reader }) => reader.fields),
    dropsDuplicates: sum !== undefined,
    skip: count('SKIPREC') ?? 0,
    stopAfter: count('STOPAFT') ?? Number.POSITIVE_INFINITY,
    allowsShortRecords: holderOf('VLSHRT') !== undefined,
    padsShortComparisons: holderOf('VLSCMP') !== undefined,
  };
}
