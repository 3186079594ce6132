const BEFORE_NAME =
  /^(JOIN|INTO|UPDATE|TABLE|INDEX|VIEW|SCHEMA|SEQUENCE|EXISTS|TRUNCATE|ANALYZE|CALL|AS|COLUMN|ADD|RENAME|REFERENCES|\.)$/;
const CLAUSE = /^(SELECT|FROM|WHERE|BY|HAVING|LIMIT|OFFSET|SET|VALUES|RETURNING|INTO|TABLE|TRUNCATE|CONFLICT)$/;
const LIST_OF_NAMES = /^(FROM|BY|SET|TABLE|TRUNCATE|NAMES)$/;

interface Level {
  clause: string;
  /** False in a function's arguments, where FROM comes before a value: `extract(year FROM ?)`. */
  isStatement: boolean;
}

/** For each of a statement's words, in upper case, whether SQL wants a name there and not a value. */
export function namePositions(words: readonly string[]): boolean[] {
  const outer: Level[] = [];
  let level: Level = { clause: '', isStatement: true };
  return words.map((word, at) => {
    const before = words[at - 1] ?? '';
    const startsEntry = before === level.clause || before === ',' || before === '(';
    const isName =
      BEFORE_NAME.test(before) ||
      (before === 'TO' && words[0] === 'ALTER') ||
      (LIST_OF_NAMES.test(level.clause) && startsEntry) ||
      /^[.(]$/.test(words[at + 1] ?? '');

    if (word === '(') {
      outer.push(level);
      level = { clause: /^(INTO|TABLE|CONFLICT)$/.test(level.clause) ? 'NAMES' : '', isStatement: false };
    } else if (word === ')') {
      level = outer.pop() ?? level;
    } else if (word === 'SELECT' || word === 'DELETE' || word === 'UPDATE') {
      level = { clause: word, isStatement: true };
    } else if (CLAUSE.test(word) && (word !== 'FROM' || (level.isStatement && before !== 'DISTINCT'))) {
      level.clause = word;
    }
    return isName;
  });
}
