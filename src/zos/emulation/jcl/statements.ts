// From 80-column cards to statements, by JCL's rules for columns and continuation.
import { jclMessages } from '../../../messages/catalogue/zos.js';
import { InvalidInputError } from '../../../messages/errors.js';
import { perhaps } from '../perhaps.js';

export interface Statement {
  /** The file and the statement's first line. */
  readonly place: string;
  readonly name: string;
  readonly operation: string;
  /** Continuations joined, comments dropped, and symbols still in place. */
  readonly operands: string;
  /** The cards after `DD *` or `DD DATA`. */
  readonly data?: readonly string[];
}

export const JCL_NAME = /^[A-Z@#$][A-Z0-9@#$]{0,7}$/;
const OPERATIONS = 'JOB EXEC DD PROC PEND SET EXPORT INCLUDE JCLLIB OUTPUT IF ELSE ENDIF'.split(' ');
const [LAST_COLUMN, RESUME_COLUMN] = [71, 16];

export const jclFault = (place: string, cause: string) => new InvalidInputError(jclMessages.invalid(place, cause));

/** Without the blank ones at the end, which editors add. */
export function cardsIn(text: string, source: string): string[] {
  if (text.trim() === '') throw jclFault(source, 'the file is empty');
  const cards = text
    .replaceAll('\x1a', '')
    .trimEnd()
    .split(/\r\n|[\n\r\u0085]/);
  return cards.map((written, index) => {
    const [card, place] = [written.trimEnd(), `${source}:${index + 1}`];
    const [odd] = /[^\x20-\x7e\xa1-\xff]/u.exec(card) ?? [];
    if (odd) {
      const code = odd.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
      throw jclFault(
        place,
        `column ${card.indexOf(odd) + 1} has ${odd === '\t' ? 'a tab' : `U+${code}`}, which JCL cannot hold`,
      );
    }
    if (card.length > 80) throw jclFault(place, `the line has ${card.length} columns, and a card has 80`);
    return card;
  });
}

class Deck {
  readonly #cards: readonly string[];
  readonly #source: string;
  #next = 0;

  constructor(text: string, source: string) {
    this.#cards = cardsIn(text, source);
    this.#source = source;
  }

  /** Of the card that was taken last. */
  get place(): string {
    return `${this.#source}:${this.#next}`;
  }

  peek(): string | undefined {
    return this.#cards[this.#next];
  }

  take(): string {
    return this.#cards[this.#next++] ?? '';
  }

  /** Columns 1 to 71. Column 72 can mark a continuation, and the rest can hold a sequence number. */
  takeStatementCard(): { text: string; isMarked: boolean } {
    const card = this.take();
    const isMarked = (card[LAST_COLUMN] ?? ' ') !== ' ';
    const [text, tail] = [card.slice(0, LAST_COLUMN), card.slice(LAST_COLUMN + 1)];
    if (!/^([A-Z0-9]{5}\d{3})?$/.test(tail) || (isMarked && !/^\/\/ +\S/.test(this.peek() ?? '')))
      throw jclFault(this.place, `the statement goes past column ${LAST_COLUMN}`);
    return { text, isMarked };
  }
}

const isComment = (card: string) => card.startsWith('//*');

function takeOperands(deck: Deck, first: string, firstIsMarked: boolean, endsAtColumn71: boolean): string {
  let [operands, rest, isMarked, isFull] = ['', first, firstIsMarked, endsAtColumn71];
  for (;;) {
    const inQuotes = operands.split("'").length % 2 === 0;
    const [field = ''] = /^(?:[^' ]|'[^']*(?:'|$))*/.exec(inQuotes ? `'${rest}` : rest) ?? [];
    operands += inQuotes ? field.slice(1) : field;
    const isOpen = operands.split("'").length % 2 === 0;
    if (!isOpen && !operands.endsWith(',')) break;
    if (isOpen && !isFull)
      throw jclFault(deck.place, 'a quote is not closed. Quoted text that is continued must reach column 71');
    while (!isOpen && isComment(deck.peek() ?? '')) deck.take();
    const card = deck.takeStatementCard();
    const column = /^\/\/ +(?=\S)/.exec(card.text)?.[0].length ?? Infinity;
    if (isOpen ? column < RESUME_COLUMN - 1 || column === Infinity : column >= RESUME_COLUMN)
      throw jclFault(
        deck.place,
        `the line before is continued, so this needs // and then text from column ${isOpen ? 16 : '4 to 16'}`,
      );
    [rest, isMarked] = [card.text.slice(isOpen ? RESUME_COLUMN - 1 : column), card.isMarked];
    isFull = card.text.length === LAST_COLUMN;
  }
  // z/OS would take the next card for more of a comment, and drop its operands in silence.
  if (isMarked) throw jclFault(deck.place, `the statement goes past column ${LAST_COLUMN}`);
  return operands;
}

function takeData(deck: Deck, operands: string): string[] {
  const delimiter = /\bDLM='?([^',]{2})/.exec(operands)?.[1];
  const endsAtStatement = operands.startsWith('*') && !delimiter;
  const data: string[] = [];
  for (let card = deck.peek(); card !== undefined && !(endsAtStatement && card.startsWith('//')); card = deck.peek()) {
    if (deck.take().startsWith(delimiter ?? '/*')) break;
    data.push(card);
  }
  return data;
}

export function readStatements(text: string, source: string): Statement[] {
  const [deck, statements] = [new Deck(text, source), [] as Statement[]];
  for (let card = deck.peek(); card !== undefined; card = deck.peek()) {
    if (isComment(card) || card.startsWith('/*')) {
      deck.take();
      continue;
    }
    const { text: line, isMarked } = deck.takeStatementCard();
    const { place } = deck;
    if (!line.startsWith('//')) throw jclFault(place, 'a statement begins with // in column 1, and a comment with //*');
    if (line.trimEnd() === '//') {
      if (deck.peek() !== undefined) throw jclFault(place, 'a bare // ends the job, so what follows would not run');
      break;
    }
    const [, name = '', operation = '', rest = ''] = /^\/\/(\S*) *(\S*) *(.*)$/.exec(line) ?? [];
    if (name && !name.split('.').every((part) => JCL_NAME.test(part)))
      throw jclFault(place, `the name ${name} is not 1 to 8 capitals, digits or @ # $, with no digit first`);
    if (!OPERATIONS.includes(operation)) {
      const hint = perhaps(operation, OPERATIONS) || '. To continue a statement, end the line before with a comma';
      throw jclFault(place, `"${operation}" is not a JCL operation${hint}`);
    }
    if (['IF', 'ELSE', 'ENDIF', 'PEND'].includes(operation)) {
      let words = rest;
      while (operation === 'IF' && !/\bTHEN\b/.test(words) && deck.peek()?.startsWith('// '))
        words += deck.takeStatementCard().text.slice(2);
      if (operation === 'IF' && !/\bTHEN\b/.test(words)) throw jclFault(place, 'IF has no THEN');
      statements.push({ place, name, operation, operands: operation === 'IF' ? words.replace(/\bTHEN\b.*/, '') : '' });
      continue;
    }
    const operands = takeOperands(deck, rest, isMarked, line.length === LAST_COLUMN);
    const hasData = operation === 'DD' && /^(\*|DATA)(,|$)/.test(operands);
    statements.push({ place, name, operation, operands, ...(hasData && { data: takeData(deck, operands) }) });
  }
  return statements;
}
