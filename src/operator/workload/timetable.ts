// Pacing rules, as an operator writes them: `[DAYS] [FROM-TO]=LIMIT`, or a limit alone.
import type { Pace } from '../../engine/execution-control.js';
import { minuteOfDay, WallClock } from '../../job/wall-clock.js';
import { workloadMessages } from '../../messages/catalogue/workload.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { Timetable } from '../../repository/workload/pacing.js';

export const MAX_RULES = 48;

const DAYS = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];
const DAY_MINUTES = 1440;

interface Rule {
  /** Those on which its hours begin. */
  readonly days: readonly number[];
  /** Minutes from midnight. `to` can lie in the next day. */
  readonly from: number;
  readonly to: number;
  readonly pace: Pace | undefined;
}

function parseRule(text: string): Rule {
  const refuse = (cause: string): never => {
    throw new InvalidInputError(workloadMessages.badPace(text.slice(0, 80), cause));
  };
  if (text.length > 80) refuse('it is too long');
  const equals = text.indexOf('=');
  const when = text.slice(0, Math.max(equals, 0)).trim().toUpperCase();
  const [, days = '', hours = ''] = /^([A-Z,-]*)\s*(.*)$/s.exec(when) ?? [];
  const pace = paceOf(text.slice(equals + 1).trim(), refuse);
  return { days: daysOf(days, refuse), ...hoursOf(hours, refuse), pace };
}

type Refuse = (cause: string) => never;

function daysOf(text: string, refuse: Refuse): number[] {
  return (text || 'SUN-SAT').split(',').flatMap((range) => {
    const [first = -1, last = first, ...more] = range.split('-').map((name) => DAYS.indexOf(name));
    if (first < 0 || last < 0 || more.length > 0) refuse(`the days are ${DAYS.join(', ')}`);
    return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, index) => (first + index) % 7);
  });
}

function hoursOf(text: string, refuse: Refuse): Pick<Rule, 'from' | 'to'> {
  if (text === '') return { from: 0, to: DAY_MINUTES };
  const [from = Number.NaN, to = Number.NaN, ...more] = text
    .replace(/-24:00$/, '-00:00')
    .split('-')
    .map(minuteOfDay);
  if (Number.isNaN(from + to) || more.length > 0) refuse('its hours are not HH:MM-HH:MM');
  return { from, to: to > from ? to : to + DAY_MINUTES };
}

function paceOf(text: string, refuse: Refuse): Pace | undefined {
  if (text.toLowerCase() === 'none') return undefined;
  const pace: { rate?: number; dutyCycle?: number } = {};
  for (const limit of text.split('+')) {
    const [, amount, unit] = /^(\d{1,9}(?:\.\d+)?) ?(%|\/s)$/i.exec(limit.trim()) ?? [];
    const name = unit === '%' ? 'dutyCycle' : 'rate';
    if (amount === undefined || name in pace) refuse('its limit is not a rate, a duty cycle, one of each or none');
    pace[name] = Number(amount);
  }
  return (pace.dutyCycle ?? 0) > 100 ? refuse('a duty cycle is at most 100%') : pace;
}

export function describePace(pace: Pace | undefined): string {
  const { rate, dutyCycle } = pace ?? {};
  const limits = [rate === undefined ? [] : `${rate}/s`, dutyCycle === undefined ? [] : `${dutyCycle}%`];
  return limits.flat().join('+') || 'unlimited';
}

/** Gives the pace at a time. Throws an `InvalidInputError` if the timetable is wrong. */
export function compileTimetable({ rules: texts, timeZone }: Timetable): (time: number) => Pace | undefined {
  if (texts.length === 0 || texts.length > MAX_RULES)
    throw new InvalidInputError(workloadMessages.ruleCount(MAX_RULES));
  const [rules, clock] = [texts.map(parseRule), new WallClock(timeZone)];
  const always = rules.findIndex(({ days, from, to }) => new Set(days).size === 7 && to - from === DAY_MINUTES);
  const hidden = always < 0 ? undefined : texts[always + 1];
  if (hidden !== undefined)
    throw new InvalidInputError(
      workloadMessages.badPace(hidden, `it comes after "${texts[always]}", which always applies`),
    );
  return (time) => {
    const reading = new Date(clock.readingAt(time));
    const [day, minute] = [reading.getUTCDay(), reading.getUTCHours() * 60 + reading.getUTCMinutes()];
    const covers = ({ days, from, to }: Rule) =>
      (days.includes(day) && minute >= from && minute < to) ||
      (days.includes((day + 6) % 7) && minute + DAY_MINUTES < to);
    return rules.find(covers)?.pace;
  };
}
