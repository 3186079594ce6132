// Liberty reads dates in the server's own zone.
import type { TimeRange } from '../../../repository/search-instances.js';

/** The start of a day, counted by the calendar, since not every day has 24 hours. */
const startOf = (day: Date, later = 0) => new Date(day.getFullYear(), day.getMonth(), day.getDate() + later);

function parseDay(text: string): Date | undefined {
  const [, year, month, date] = /^([1-8]\d{3})-(\d\d?)-(\d\d?)$/.exec(text) ?? [];
  const day = new Date(Number(year), Number(month) - 1, Number(date));
  return day.getMonth() === Number(month) - 1 ? day : undefined;
}

/** `2024-01-31`, `2024-01-01:2024-01-31`, `>3d` or `<3d`. Each takes in the whole of the days that it names. */
export function parseDays(text: string, now = new Date()): TimeRange | undefined {
  const [, sign, ago] = /^([<>])(\d{1,5})d$/.exec(text) ?? [];
  if (sign) return sign === '>' ? { from: startOf(now, -Number(ago)) } : { before: startOf(now, 1 - Number(ago)) };
  const days = text.split(':').map(parseDay);
  const [from, last] = [days[0], days.at(-1)];
  return from && last && days.length <= 2 ? { from, before: startOf(last, 1) } : undefined;
}
