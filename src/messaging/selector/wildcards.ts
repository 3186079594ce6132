const ONE = Symbol('any one');
const MANY = Symbol('any number');
type Pattern = readonly (string | typeof ONE | typeof MANY)[];

/** Goes back only to the latest MANY, so the time is at most the product of the two lengths. */
function matches(pattern: Pattern, items: readonly string[]): boolean {
  let [inPattern, inItems, afterMany, resumeAt] = [0, 0, -1, 0];
  while (inItems < items.length) {
    const wanted = pattern[inPattern];
    if (wanted === MANY) {
      afterMany = ++inPattern;
      resumeAt = inItems;
    } else if (wanted === ONE || wanted === items[inItems]) {
      inPattern++;
      inItems++;
    } else if (afterMany >= 0) {
      inPattern = afterMany;
      inItems = ++resumeAt;
    } else return false;
  }
  return pattern.slice(inPattern).every((wanted) => wanted === MANY);
}

const wildcard = (item: string, one: string, many: string) => (item === one ? ONE : item === many ? MANY : item);

/** As a whole level of `pattern`, `+` stands for one level and `#` for any number, none included. */
export function matchesTopic(pattern: string, topic: string): boolean {
  const levels = pattern.split('/').map((level) => wildcard(level, '+', '#'));
  return matches(levels, topic.split('/'));
}

/** The test that a LIKE pattern stands for, or nothing if it ends in the middle of an escape. */
export function likeTest(text: string, escapeCharacter?: string): ((value: string) => boolean) | undefined {
  const pattern: Pattern[number][] = [];
  let escaped = false;
  for (const character of text) {
    if (!escaped && character === escapeCharacter) escaped = true;
    else {
      pattern.push(escaped ? character : wildcard(character, '_', '%'));
      escaped = false;
    }
  }
  return escaped ? undefined : (value) => matches(pattern, [...value]);
}
