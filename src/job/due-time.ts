// The times by which something is to happen: a deadline, a start, a file's arrival.
import { parseDuration } from './quantities.js';
import type { Settings } from './settings.js';
import { minuteOfDay, WallClock } from './wall-clock.js';

const DAY_MS = 86_400_000;
const LONGEST_MS = 3650 * DAY_MS;
/** Work that begins at 02:30 is late for 02:00, and not a day early. */
const LOOK_BACK_MS = 6 * 3_600_000;

/** A point in time; or, from some beginning, a span or a time of day. */
export type DueTerm =
  { readonly at: number } | { readonly afterMs: number } | { readonly msOfDay: number; readonly timeZone: string };

/** A time with no zone is in this machine's, and keeps that zone on whichever server it is watched. */
export function dueTermOf(settings: Settings, name: string): DueTerm | undefined {
  const text = settings.optional(name)?.trim();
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
    throw settings.invalid(name, 'a time such as 06:00, "06:00 Europe/Berlin", 2031-01-31T06:00Z or 2h30m');
  if (offset) return { at: midnight + msOfDay };
  const timeZone = named ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  const clock = new WallClock(timeZone);
  return day === undefined ? { msOfDay, timeZone } : { at: clock.timeOf(midnight + msOfDay) };
}

/** A time of day is the next one after `beginning`. */
export function nextTime(term: DueTerm, beginning: number): number {
  if ('at' in term) return term.at;
  if ('afterMs' in term) return beginning + term.afterMs;
  const clock = new WallClock(term.timeZone);
  const sameDay = Math.floor(clock.readingAt(beginning) / DAY_MS) * DAY_MS + term.msOfDay;
  return clock.timeOf(sameDay) > beginning ? clock.timeOf(sameDay) : clock.timeOf(sameDay + DAY_MS);
}

/** As `nextTime`, except that a time of day which passed shortly before `beginning` has passed. */
export const nearTime = (term: DueTerm, beginning: number): number =>
  nextTime(term, 'msOfDay' in term ? beginning - LOOK_BACK_MS : beginning);
