import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DueTimes } from '../../src/operator/scheduler/cron.js';

const timesOf = (cron: string, timeZone = 'Europe/Berlin', startAt = null) =>
  new DueTimes({ cron, timeZone, missed: 'once', startAt });

function following(times: DueTimes, from: string, count: number): string[] {
  let due = Date.parse(from);
  return Array.from({ length: count }, () => {
    due = times.after(due);
    return new Date(due).toISOString().slice(5, 16);
  });
}

// Berlin's clocks go forward at 01:00 UTC on 28 March 2027, and back at 01:00 UTC on 31 October.
test.each([
  [
    'a skipped time is due when the clocks change',
    '30 2 * * *',
    '03-27T00:00',
    ['03-27T01:30', '03-28T01:00', '03-29T00:30'],
  ],
  ['a repeated time is due once', '30 2 * * *', '10-30T00:00', ['10-30T00:30', '10-31T00:30', '11-01T01:30']],
  ['and not again from within the repeated hour', '30 2 * * *', '10-31T01:10', ['11-01T01:30']],
  [
    'a list of hours is due once for each',
    '30 1,2,3 * * *',
    '10-30T23:00',
    ['10-30T23:30', '10-31T00:30', '10-31T02:30'],
  ],
  [
    'an hourly time goes on through both hours',
    '30 * * * *',
    '10-30T23:00',
    ['10-30T23:30', '10-31T00:30', '10-31T01:30'],
  ],
  [
    'an hourly time is not doubled in spring',
    '0 * * * *',
    '03-27T23:30',
    ['03-28T00:00', '03-28T01:00', '03-28T02:00'],
  ],
  [
    'skipped times are due once together',
    '15,45 2,3 * * *',
    '03-28T00:00',
    ['03-28T01:00', '03-28T01:15', '03-28T01:45'],
  ],
  ['LW is the last weekday of the month', '0 22 LW * *', '01-01T00:00', ['01-29T21:00', '02-26T21:00']],
])('%s', (_rule, cron, from, expected) => {
  expect(following(timesOf(cron), `2027-${from}Z`, expected.length)).toEqual(expected);
});

test('the rules hold west of Greenwich, and where the clocks move by half an hour', () => {
  expect(following(timesOf('30 1 * * *', 'America/New_York'), '2027-11-07T00:00Z', 2)).toEqual([
    '11-07T05:30',
    '11-08T06:30',
  ]);
  expect(following(timesOf('15 2 * * *', 'Australia/Lord_Howe'), '2027-10-02T00:00Z', 2)).toEqual([
    '10-02T15:30',
    '10-03T15:15',
  ]);
});

test('the start time itself can be due, and nothing before it', () => {
  const times = timesOf('0 22 * * *', 'UTC', Date.parse('2027-06-01T22:00Z'));

  expect(following(times, '2027-01-01T00:00Z', 2)).toEqual(['06-01T22:00', '06-02T22:00']);
});

test('the latest missed time is the one that counting forward ends at, across changes of the clocks', () => {
  const crons = fc.constantFrom('30 2 * * *', '*/50 * * * *', '15,45 1-3 * * *', '0 0 * * SUN');
  const starts = fc.constantFrom(Date.parse('2027-03-27T12:00Z'), Date.parse('2027-10-30T12:00Z'));
  const property = fc.property(crons, starts, fc.nat(20 * 3_600_000), (cron, start, later) => {
    const times = timesOf(cron);
    const first = times.after(start);
    let counted = first;
    while (times.after(counted) <= first + later) counted = times.after(counted);
    expect(times.latest(first, first + later)).toBe(counted);
  });
  fc.assert(property, { seed: 7, numRuns: 60 });
});

test("the due date is that of the schedule's time zone", () => {
  const filled = timesOf('0 8 * * *', 'Asia/Tokyo').fill(
    { file: 'in/{dueDate}.dat', at: '{dueTime}' },
    Date.parse('2027-01-31T23:00Z'),
  );

  expect(filled).toEqual({ file: 'in/2027-02-01.dat', at: '2027-01-31T23:00:00.000Z' });
});

test('a time that the clocks skip just before midnight keeps its own date', () => {
  const times = timesOf('30 23 * * *', 'America/Nuuk');
  const skipped = times.after(Date.parse('2025-03-29T12:00Z'));
  const days = [skipped, times.after(skipped)].map((due) => times.fill({ day: '{dueDate}' }, due).day);

  expect(days).toEqual(['2025-03-29', '2025-03-30']);
});
