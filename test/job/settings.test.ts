import { expect, test } from 'vitest';
import { Settings } from '../../src/job/settings.js';
import { InvalidInputError } from '../../src/messages/errors.js';

const holding = (value: string) => new Settings('csvReader', { size: value });

test('values are read whatever their case and surrounding spaces', () => {
  expect(holding(' 007 ').integer('size')).toBe(7);
  expect(holding('1.5').number('size')).toBe(1.5);
  expect([holding('TRUE').boolean('size'), holding('False').boolean('size')]).toEqual([true, false]);
  expect(holding('vb').choice('size', ['F', 'VB'])).toBe('VB');
  expect(holding('a, b,,c ').list('size')).toEqual(['a', 'b', 'c']);
});

test('an empty value is not set, and neither is a name that every object has', () => {
  expect([holding('').integer('size'), holding('1').optional('toString')]).toEqual([undefined, undefined]);
  expect(() => holding('').required('size')).toThrow(/csvReader needs a value for "size"/);
});

test.each(['0', '-1', '1.5', '1e3', '0x10', '1,000', 'ten', '9'.repeat(16)])('%s is no count', (text) => {
  const read = () => holding(text).integer('size', 1);
  expect(read).toThrow(InvalidInputError);
  expect(read).toThrow(`"size" of csvReader is "${text}", but must be a whole number, 1 or more.`);
});

test('only true and false are booleans', () => {
  expect(() => holding('yes').boolean('size')).toThrow(/one of true, false/);
});

test('a misspelt name is refused with the near one', () => {
  expect(holding('1').allowOnly(['size', 'path']).integer('size')).toBe(1);
  expect(() => holding('1').allowOnly(['sizes', 'path'])).toThrow(/no property "size". Did you mean "sizes"/);
});
