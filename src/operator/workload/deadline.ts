import { parseDuration } from '../../job/quantities.js';
import type { Settings } from '../../job/settings.js';
import type { DeadlineTerm } from '../../repository/scheduler/job-terms.js';
import { WallClock } from '../scheduler/wall-clock.js';
import { minuteOfDay } from './timetable.js';

const DEADLINE = 'zbatch.deadline';
const DAY_MS = 86_400_000;
const LONGEST_MS = 3650 * DAY_MS;

/** A time with no zone is in this machine's, and keeps that zone on whichever server it is watched. */
export function deadlineTermOf(settings: Settings): DeadlineTerm | undefined {
  const text = settings.optional(DEADLINE)?.trim();
  if (!text) return undefined;
  const afterMs = parseDuration(text);
  if (afterMs <= LONGEST_MS) return { afterMs };

  const [, day, time = '', seconds = '0', offset, named] =
    /^(?:(\d{4}-\d\d-\d\d)[T ])?(\d\d?:\d\d)(?::([0-5]\d(?:\.\d+)?))?(?:(Z|[+-]\d\d:\d\d)| ([A-Za-z]\S*))?$/.exec(
      text,
    ) ?? [];
  const msOfDay = minuteOfDay(time) * 60_000 + Math.round(Number(seconds) * 1000);
  const midnight = day === undefined ? 0 : Date.parse(`${day}T00:00${offset ?? 'Z'}`);
  // JavaScript would take the 30th of February for a day in March.
  const isSound = day === undefined ? !offset : new Date(day).toJSON()?.startsWith(day);
  if (Number.isNaN(msOfDay + midnight) || !isSound)
    throw settings.invalid(DEADLINE, 'a time such as 06:00, "06:00 Europe/Berlin", 2031-01-31T06:00Z or 2h30m');
  if (offset) return { at: midnight + msOfDay };
  const timeZone = named ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  const clock = new WallClock(timeZone);
  return day === undefined ? { msOfDay, timeZone } : { at: clock.timeOf(midnight + msOfDay) };
}

/** `due` is when the instance was to start. A restart has the same, and so gains no time. */
export function deadlineFrom(term: DeadlineTerm, due: number): number {
  if ('at' in term) return term.at;
  if ('afterMs' in term) return due + term.afterMs;
  const clock = new WallClock(term.timeZone);
  const sameDay = Math.floor(clock.readingAt(due) / DAY_MS) * DAY_MS + term.msOfDay;
  return clock.timeOf(sameDay) > due ? clock.timeOf(sameDay) : clock.timeOf(sameDay + DAY_MS);
}
