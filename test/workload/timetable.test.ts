import { describe, expect, test } from 'vitest';
import { restMs } from '../../src/engine/chunk/pacer.js';
import { compileTimetable, describePace } from '../../src/operator/workload/timetable.js';

describe('a timetable', () => {
  const rules = [
    'mon-fri 08:00-18:00=200/s',
    'FRI,SAT 22:00-06:00=none',
    'SAT-SUN=10/s + 50%',
    '18:00-24:00=0%',
    '25%',
  ];
  const paceAt = compileTimetable({ rules, timeZone: 'Europe/Berlin' });

  // The 6th of January 2031 is a Monday.
  test.each([
    ['2031-01-06T07:59+01:00', '25%'],
    ['2031-01-06T08:00+01:00', '200/s'],
    ['2031-01-06T18:00+01:00', '0%'],
    ['2031-01-07T00:00+01:00', '25%'],
    ['2031-01-10T05:00+01:00', '25%'],
    ['2031-01-10T23:00+01:00', 'unlimited'],
    ['2031-01-12T05:59+01:00', 'unlimited'],
    ['2031-01-12T06:00+01:00', '10/s+50%'],
    ['2031-07-07T06:00Z', '200/s'],
  ])('at %s gives %s', (time, limit) => {
    expect(describePace(paceAt(Date.parse(time)))).toBe(limit);
  });

  test.each([
    [['500'], /its limit/],
    [['1/s+2/s'], /its limit/],
    [['101%'], /at most 100%/],
    [['MONDAY=5%'], /the days are/],
    [['08:00=5%'], /its hours/],
    [['08:00-25:00=5%'], /its hours/],
    [['5%', '08:00-09:00=1%'], /always applies/],
    [[], /1 to 48 rules/],
  ])('%j is refused', (wrong, cause) => {
    expect(() => compileTimetable({ rules: wrong, timeZone: 'UTC' })).toThrow(cause);
  });
});

test.each([
  [{ rate: 100 }, 460],
  [{ rate: 10_000 }, 0],
  [{ dutyCycle: 25 }, 120],
  [{ dutyCycle: 100 }, 0],
  [{ rate: 1000, dutyCycle: 50 }, 40],
  [{ rate: 0 }, Infinity],
  [{ dutyCycle: 0 }, Infinity],
])('at %j, 50 records that took 40 ms are followed by a rest of %d ms', (pace, rest) => {
  expect(restMs(pace, 50, 40)).toBe(rest);
});
