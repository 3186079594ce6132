import { expect, test } from 'vitest';
import { Scope } from '../../src/job/substitution.js';

const parameter = (name: string) => `#{jobParameters['${name}']}`;
const property = (name: string) => `#{jobProperties['${name}']}`;
const list = (values: object) => Object.entries(values).map(([name, value]) => ({ name, value }));

const scope = new Scope({
  jobParameters: { b: 'B', d: 'D', empty: '', tricky: `${parameter('b')};` },
  systemProperties: { home: '/u/batch' },
});

test.each([
  ['text and expressions mix', `#{systemProperties['home']}/${parameter('b')}.txt`, '/u/batch/B.txt'],
  ['an unknown name is empty', `[${parameter('a')}]`, '[]'],
  ['a name that every object has is unknown too', parameter('constructor'), ''],
  ['a default is used for a missing value', `${parameter('a')}?:x;y`, 'xy'],
  ['a default is used for an empty value', `${parameter('empty')}?:x;`, 'x'],
  ['a default is dropped for a value', `${parameter('b')}?:x;y`, 'By'],
  [
    'defaults hold expressions',
    `${parameter('a')}?:${parameter('b')};${parameter('c')}?:${parameter('d')};.txt`,
    'BD.txt',
  ],
  ['defaults hold defaults', `${parameter('a')}?:${parameter('c')}?:last;!`, 'last!'],
  ['a default with no semicolon runs to the end', `${parameter('a')}?:x y`, 'x y'],
  ['what only looks like an expression stays', "#{other['b']} #{ a?:b;", "#{other['b']} #{ a?:b;"],
  ["a parameter's value is not read for expressions", parameter('tricky'), `${parameter('b')};`],
])('%s', (_, text, expected) => {
  expect(scope.resolve(text)).toBe(expected);
});

test('defaults nested without end do not overflow the stack', () => {
  expect(scope.resolve(`${parameter('b')}?:`.repeat(50_000))).toBe('B');
});

test('a property sees earlier ones of its list, then those around it, and never later ones', () => {
  const job = scope.enter(list({ name: 'job', outer: 'O' }));
  const step = job.scope.enter(
    list({
      before: property('name'),
      name: 'step',
      after: property('name'),
      forward: property('last'),
      last: property('outer'),
    }),
  );
  expect(step.properties).toEqual({ before: 'job', name: 'step', after: 'step', last: 'O' });
  expect(job.scope.resolve(property('name'))).toBe('job');
});

test("a partition's plan is seen only inside the partition", () => {
  const text = "#{partitionPlan['from']}";
  expect([scope.attribute(text), scope.inPartition({ from: '7' }).attribute(text)]).toEqual([undefined, '7']);
});

test('a value remembers where each piece came from, through properties and defaults', () => {
  const job = scope.enter(list({ region: parameter('b') }));
  const { segments } = job.scope.enter(list({ query: `where ${property('region')} > ${parameter('a')}?:0;` }));
  expect(segments.query).toEqual([
    { text: 'where ', origin: 'definition' },
    { text: 'B', origin: 'jobParameters', name: 'b' },
    { text: ' > ', origin: 'definition' },
    { text: '0', origin: 'jobParameters', name: 'a' },
  ]);
});
