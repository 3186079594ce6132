import { describe, expect, test } from 'vitest';
import { Settings } from '../../src/job/settings.js';
import { deadlineFrom, deadlineTermOf } from '../../src/operator/workload/deadline.js';
import { Projection } from '../../src/operator/workload/projection.js';

const termOf = (text: string) => deadlineTermOf(new Settings('job post', { 'zbatch.deadline': text }));

describe('a deadline', () => {
  // The clocks in Berlin go forward in the night after it.
  const due = Date.parse('2031-03-29T22:00+01:00');

  test.each([
    ['2h30m', '2031-03-29T23:30Z'],
    ['23:00 Europe/Berlin', '2031-03-29T22:00Z'],
    ['6:00 Europe/Berlin', '2031-03-30T04:00Z'],
    ['02:30 Europe/Berlin', '2031-03-30T01:00Z'],
    ['2031-04-01T06:00:30-05:00', '2031-04-01T11:00:30Z'],
    ['2031-04-01T06:00:00.250Z', '2031-04-01T06:00:00.250Z'],
    ['2031-04-01 06:00 Asia/Tokyo', '2031-03-31T21:00Z'],
    ['2031-04-01 06:00', '2031-04-01T06:00'],
  ])('of %s is %s', (text, time) => {
    expect(new Date(deadlineFrom(termOf(text), due))).toEqual(new Date(time));
  });

  test.each(['6', 'dawn', '25:00', '06:00Z', '2031-02-30 06:00', '2031-13-01 06:00', '2031-01-31', '999999999d'])(
    'of %s is refused',
    (text) => expect(() => termOf(text)).toThrow(/zbatch.deadline.*06:00/),
  );

  test('in an unknown zone is refused', () => expect(() => termOf('06:00 Mars/Base')).toThrow(/Mars\/Base/));
});

describe('the projected end', () => {
  const steps = new Map([
    ['post', { tookMs: 50_000, afterMs: 20_000 }],
    ['report', { tookMs: 20_000, afterMs: 0 }],
  ]);
  const precedent = { totalMs: 70_000, steps };
  /** Looks once a second, and gives the last answer. */
  function follow(projection: Projection, from: number, to: number, fractionAt: (second: number) => number | null) {
    let end: number | null = null;
    for (let second = from; second <= to; second++)
      end = projection.endAt([{ stepName: 'post', fraction: fractionAt(second) }], second * 1000);
    return end && Math.round(end / 1000);
  }

  test('is unknown until there is a speed, and then follows from it', () => {
    const projection = new Projection(undefined, false);
    expect(follow(projection, 0, 1, (second) => second / 100)).toBeNull();
    expect(follow(projection, 2, 3, (second) => second / 100)).toBe(100);
  });

  test('counts only what this execution has done', () => {
    expect(follow(new Projection(undefined, true), 0, 5, (second) => 0.9 + second / 100)).toBe(10);
  });

  test('follows a change of pace, and a standstill', () => {
    const projection = new Projection(undefined, false);
    follow(projection, 0, 50, (second) => second / 100);
    expect(follow(projection, 51, 90, (second) => 0.5 + (second - 50) / 1000)).toBe(550);
    expect(follow(projection, 91, 120, () => 0.54)).toBeGreaterThan(2000);
  });

  test('does not swing between the commits of large chunks', () => {
    const projection = new Projection(undefined, false);
    const fractionAt = (second: number) => Math.floor(second / 60) / 10;
    expect([follow(projection, 0, 120, fractionAt), follow(projection, 121, 179, fractionAt)]).toEqual([600, 659]);
  });

  test('takes from the last run what cannot be measured', () => {
    expect(new Projection(precedent, false).endAt([], 1000)).toBe(71_000);
    expect(new Projection(precedent, true).endAt([], 1000)).toBeNull();
    expect(follow(new Projection(precedent, false), 0, 10, (second) => second / 100)).toBe(120);
    expect(follow(new Projection(precedent, false), 0, 10, () => null)).toBe(70);
    expect(follow(new Projection(precedent, false), 0, 60, () => null)).toBe(80);
  });
});
