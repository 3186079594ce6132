import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BadRecordError, Decimal } from '../../src/records/index.js';
import { thrownBy } from '../support/records.js';

const d = Decimal.from;

test.each([
  ['1.50', '1.50'],
  ['-0.00', '0.00'],
  [' +.5 ', '0.5'],
  ['-0.07', '-0.07'],
  ['1.5e3', '1500'],
  [1e-7, '0.0000001'],
  [0.1, '0.1'],
  [-0, '0'],
  [10n ** 30n, `1${'0'.repeat(30)}`],
  ['-1234567890123456789012345678.901', '-1234567890123456789012345678.901'],
])('%s is read as %s', (given, text) => {
  expect(`${d(given)}`).toBe(text);
});

test.each(['', '-', '.', '1,5', '1.2.3', '0x10', '1e999999999', Number.NaN, null])('%s is a bad record', (given) => {
  expect(() => d(given)).toThrow(BadRecordError);
});

test('a missing value is not one that a job may skip', () => {
  expect(thrownBy(() => d(undefined)).blamesRecord).toBe(false);
});

test('arithmetic agrees with bigints on both sides of the largest safe integer', () => {
  const edge = fc.bigInt({ min: -5n, max: 5n }).map((step) => 2n ** 53n + step);
  const units = fc.oneof(
    fc.bigInt({ min: -(10n ** 8n), max: 10n ** 8n }),
    edge,
    edge.map((n) => -n),
    fc.bigInt(),
  );
  const property = fc.property(units, fc.nat(20), units, fc.nat(20), (x, xScale, y, yScale) => {
    const [a, b, scale] = [Decimal.fromUnits(x, xScale), Decimal.fromUnits(y, yScale), Math.max(xScale, yScale)];
    const [left, right] = [x * 10n ** BigInt(scale - xScale), y * 10n ** BigInt(scale - yScale)];
    expect(a.plus(b)).toEqual(Decimal.fromUnits(left + right, scale));
    expect(a.minus(b)).toEqual(Decimal.fromUnits(left - right, scale));
    expect(a.times(b)).toEqual(Decimal.fromUnits(x * y, xScale + yScale));
    expect(a.compare(b)).toBe(Math.sign(Number(left - right)));
    expect(d(`${a}`)).toEqual(a);
    if (y !== 0n) expect(a.times(b).dividedBy(b, xScale, 'prohibited')).toEqual(a);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each([
  ['nearest-away-from-zero', '2 3 4 -3 -3'],
  ['nearest-even', '2 2 4 -2 -3'],
  ['nearest-toward-zero', '2 2 3 -2 -3'],
  ['away-from-zero', '3 3 4 -3 -3'],
  ['toward-greater', '3 3 4 -2 -2'],
  ['toward-lesser', '2 2 3 -3 -3'],
  ['truncation', '2 2 3 -2 -2'],
])('rounding %s', (mode, results) => {
  expect(['2.49', '2.5', '3.5', '-2.5', '-2.51'].map((text) => d(text).round(0, mode)).join(' ')).toBe(results);
});

test('rounding gives what division by one does, which has no fast path', () => {
  const modes = fc.constantFrom('nearest-away-from-zero', 'nearest-even', 'toward-lesser', 'truncation');
  const units = fc.oneof(fc.integer({ min: -3000, max: 3000 }), fc.maxSafeInteger());
  const property = fc.property(units, fc.nat(18), fc.nat(4), modes, (digits, scale, places, mode) => {
    const value = Decimal.fromUnits(digits, scale);
    expect(value.round(places, mode)).toEqual(value.dividedBy(1, places, mode));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('division rounds as ROUNDED does, and refuses what has no answer', () => {
  expect(`${d(2).dividedBy(-3, 2)} ${d('1.999').truncate(2)} ${d(1).round(2)}`).toBe('-0.67 1.99 1.00');
  expect(() => d(1).dividedBy('0.0', 2)).toThrow('ZBT1003E');
  expect(() => d(1).dividedBy(3, 2, 'prohibited')).toThrow('ZBT1004E');
  expect(() => d(1).dividedBy(3)).toThrow('ZBT1005E');
  expect(() => d(1).round(0, 'up')).toThrow('ZBT1006E');
});

test('it shows itself, compares deeply, and cannot slip into a double', () => {
  expect(JSON.stringify([d('1.50')]) + inspect(d('1.50'))).toBe('["1.50"]Decimal(1.50)');
  expect(d('1.50')).not.toEqual(d('1.51'));
  expect(d('1.50').equals(1.5)).toBe(true);
  expect(() => d(1) + d(2)).toThrow('ZBT1007E');
  expect(() => d(1) < d(2)).toThrow('ZBT1007E');
});
