import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isSelectableName, matchesTopic, parseSelector } from '../../src/messaging/selector/index.js';

const message = {
  properties: { app: 'Bonus-1.0', n: 7, half: 0.5, big: 9007199254740993n, on: true, quote: "it's", größe: '7' },
  correlationId: 'night',
};
const truth = (text: string) =>
  parseSelector(text)(message) ? true : parseSelector(`NOT (${text})`)(message) ? false : undefined;

describe('a selector', () => {
  it.each([
    "app = 'Bonus-1.0'",
    "app <> 'bonus-1.0'",
    "quote = 'it''s'",
    "größe = '7'",
    'n = 7.0 and half = .5 AnD half = 5E-1 AND half = 0.5f',
    'n = 0x7 AND n + 1 = 010 AND n = 7L',
    'big = 9007199254740993 AND big <> 9007199254740992',
    'n / 2 = 3 AND n / 2.0 = 3.5 AND -n / 2 = -3',
    '1 + n * 2 - 3 - 2 = 10 AND (1 + n) * 2 = 16 AND - -n = +7',
    '-9223372036854775808 < n',
    'n BETWEEN 7 AND 8 AND n NOT BETWEEN 8 AND 9',
    "app IN ('a', 'Bonus-1.0') AND app NOT IN ('a')",
    "app LIKE 'B_nus%' AND app NOT LIKE 'Bonus' AND app NOT LIKE 'B.nus%'",
    "app LIKE 'Bonus!-%' ESCAPE '!' AND app NOT LIKE 'Bonus!_%' ESCAPE '!'",
    'missing IS NULL AND N IS NULL AND constructor IS NULL AND n IS NOT NULL',
    'on AND on = TRUE AND on <> false',
    'TRUE OR FALSE AND FALSE',
    'NOT n = 8',
    'missing = 1 OR on',
    "JMSPriority = 4 AND JMSCorrelationID = 'night' AND JMSDeliveryMode = 'PERSISTENT' AND JMSType IS NULL",
    '\tn\r\n=\u00a07 ',
  ])('finds true: %s', (text) => expect(truth(text)).toBe(true));

  it.each(['größe = 7', 'größe <> 7', 'app > quote', "n LIKE '7'", "n NOT IN ('8')", 'missing = 1 AND FALSE'])(
    'finds false: %s',
    (text) => expect(truth(text)).toBe(false),
  );

  it.each([
    'missing',
    'missing = missing',
    'missing + 1 > 0',
    "missing NOT LIKE '%'",
    "missing NOT IN ('a')",
    'missing NOT BETWEEN 1 AND 2',
    'missing = 1 AND on',
    'missing = 1 OR FALSE',
    'n / 0 = 1',
  ])('finds neither true nor false: %s', (text) => expect(truth(text)).toBeUndefined());

  it('selects everything when blank', () => expect(parseSelector(' ')(message)).toBe(true));

  it.each([
    ["app = 'x", 7, 'no closing quote'],
    ['app = "x"', 7, 'single quotes'],
    ['app = ‘x’', 7, 'single quotes'],
    ['app != 1', 5, '! has no meaning'],
    ['a.b = 1', 2, '. has no meaning'],
    ['app =', 6, 'found the end'],
    ['app = NULL', 7, 'found NULL'],
    ['(n = 1', 7, 'expected )'],
    ['n = 1 n = 2', 7, 'an operator or the end'],
    ['n + 1', 1, 'expected a condition but found a number'],
    ["n > 'a'", 5, 'expected a number but found a string'],
    ['n IN (1)', 7, 'a string in single quotes'],
    ["'a' LIKE 'a'", 1, 'only a property name'],
    ["app LIKE 'a' ESCAPE 'ab'", 21, 'one character'],
    ["app LIKE 'a!' ESCAPE '!'", 10, 'ends with its escape'],
    ['n = 09', 5, 'not a number'],
    ['n = 99999999999999999999', 5, 'not a number'],
    ['n NOT 1', 7, 'BETWEEN, IN or LIKE'],
  ])('refuses %s', (text, position, cause) => {
    expect(() => parseSelector(text)).toThrow(`ZBT9001E: The message selector is wrong at character ${position}:`);
    expect(() => parseSelector(text)).toThrow(cause);
  });

  it('has limits on length and depth, and none on a chain', () => {
    expect(() => parseSelector('a'.repeat(10_241))).toThrow('at most 10240');
    for (const opener of ['(', '-', 'NOT ']) expect(() => parseSelector(opener.repeat(2000))).toThrow('nests');
    expect(truth(`0${'+1'.repeat(5000)} = 5000`)).toBe(true);
  });

  it('ends on a LIKE pattern that would make a regular expression run for ever', () => {
    expect(parseSelector(`a LIKE '${'%a'.repeat(50)}b'`)({ properties: { a: 'a'.repeat(5000) } })).toBe(false);
  });

  it('agrees with a regular expression on LIKE', () => {
    const text = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });
    const property = fc.property(text('a', '😀', '%', '_'), text('a', '😀', '\n', '%'), (pattern, a) => {
      const expression = new RegExp(`^${pattern.replaceAll('%', '.*').replaceAll('_', '.')}$`, 'su');
      return parseSelector(`a LIKE '${pattern}'`)({ properties: { a } }) === expression.test(a);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it('can name Java identifiers that are not keywords', () => {
    expect(['a_1', '$x', 'é', 'a.b', 'a-b', '1a', '', 'Like', 'true'].filter(isSelectableName)).toEqual([
      'a_1',
      '$x',
      'é',
    ]);
  });
});

it.each([
  ['a/b', 'a/b', true],
  ['a/b', 'a/b/c', false],
  ['a/#', 'a', true],
  ['a/#', 'a/b/c', true],
  ['a/#', 'ab', false],
  ['#/c', 'a/b/c', true],
  ['a/#/c', 'a/c', true],
  ['a/+/c', 'a/b/c', true],
  ['a/+', 'a', false],
  ['a/+', 'a/b/c', false],
  ['a/b#', 'a/bc', false],
])('the topic pattern %s against %s is %s', (pattern, topic, matches) => {
  expect(matchesTopic(pattern, topic)).toBe(matches);
});
