/** Why a selector is wrong. */
export const selectorFaults = {
  tooLong: (limit: number) => `a selector has at most ${limit} characters`,
  tooDeep: (limit: number) => `it nests more than ${limit} deep`,
  openString: 'this string has no closing quote',
  stray: (character: string) =>
    /["‘’“”]/.test(character) ? `strings go in plain single quotes, not ${character}` : `${character} has no meaning`,
  badNumber: (text: string) => `${text} is not a number that a selector can hold`,
  expected: (wanted: string, found: string) => `expected ${wanted} but found ${found === '' ? 'the end' : found}`,
  wrongType: (wanted: string, found: string) => `expected a ${wanted} but found a ${found}`,
  needsName: (operator: string) => `only a property name can come before ${operator}`,
  longEscape: 'ESCAPE takes one character',
  danglingEscape: 'the pattern ends with its escape character',
};
