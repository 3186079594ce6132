const [LAST_COLUMN, RESUME] = [71, '//'.padEnd(15)];

export const quoted = (text: string): string => `'${text.replace(/['&]/g, '$&$&')}'`;

/** A statement with an operand to a card. Quoted text that is too long runs to column 71, and goes on in column 16. */
export function statementCards(name: string, operation: string, operands: readonly string[]): string[] {
  return operands.flatMap((operand, index) => {
    const lead = index === 0 ? `//${name.padEnd(8)} ${operation} ` : '//  ';
    const text = operand + (index < operands.length - 1 ? ',' : '');
    const cards: string[] = [];
    // A quote must not fall in column 71, and more blanks in front move it.
    for (
      let blanks = 0;
      blanks === 0 || cards.some((card) => card[LAST_COLUMN - 1] === "'" || card.endsWith(' '));
      blanks++
    ) {
      if (blanks > 11) throw new RangeError(`${operand} cannot be written as JCL.`);
      cards.length = 0;
      let rest = lead + ' '.repeat(blanks) + text;
      for (; rest.length > LAST_COLUMN; rest = RESUME + rest.slice(LAST_COLUMN)) cards.push(rest.slice(0, LAST_COLUMN));
      cards.push(rest);
      if (cards.length > 1 && rest === `${RESUME},`) cards.push(' ');
    }
    return cards;
  });
}
