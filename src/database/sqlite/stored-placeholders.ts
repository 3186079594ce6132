import { quoteName, unquoteName } from '../names.js';
import { isCode, type Token } from '../sql-tokens.js';

export interface StoredPlaceholders {
  readonly table: string;
  /** By placeholder index: the column's name, or its position where an INSERT names none. */
  readonly columns: ReadonlyMap<number, string | number>;
}

/** Finds the placeholders that an INSERT or UPDATE stores as they are: `VALUES (?, ?)` and `SET amount = ?`. */
export function storedPlaceholders(tokens: readonly Token[]): StoredPlaceholders | undefined {
  const texts = tokens.filter(isCode).map(({ text }) => text);
  const words = texts.map((text) => text.toUpperCase());
  let at = words.findIndex((word) => word === 'INTO' || word === 'UPDATE') + 1;
  if (at === 0) return undefined;
  if (words[at] === 'OR') at += 2;
  const nameEnd = at + (words[at + 1] === '.' ? 3 : 1);
  const listed = words[nameEnd] === '(' ? texts.slice(nameEnd + 1, words.indexOf(')', nameEnd)) : undefined;

  const columns = new Map<number, string | number>();
  let [placeholder, depth, position, clause] = [-1, 0, 0, ''];
  for (const [index, word] of words.entries()) {
    if (word === '(' && ++depth === 1) position = 0;
    else if (word === ')') depth--;
    else if (word === ',' && depth === 1) position++;
    else if (depth === 0 && /^(VALUES|SET|WHERE|FROM|ON|RETURNING)$/.test(word)) clause = word;
    if (word !== '?') continue;
    placeholder++;
    if (!/^(,|\)|WHERE|FROM|RETURNING|)$/.test(words[index + 1] ?? '')) continue;
    const before = words[index - 1];
    if (clause === 'SET' && depth === 0 && before === '=') columns.set(placeholder, texts[index - 2] ?? '');
    if (clause === 'VALUES' && depth === 1 && (before === '(' || before === ',')) {
      columns.set(placeholder, listed?.[position * 2] ?? position);
    }
  }
  const parts = texts.slice(at, nameEnd).filter((text) => text !== '.');
  return { table: parts.map((part) => quoteName(unquoteName(part, 'sqlite'))).join('.'), columns };
}
