// Numbers and times as an operator reads them. Times are the browser's, on a 24-hour clock.

export type Instant = string | number;

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const WHOLE = new Intl.NumberFormat('en');
const pad = (value: number) => String(value).padStart(2, '0');

export const count = (value: number) => WHOLE.format(Math.round(value));

export const plural = (value: number, noun: string) => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

export const rate = (perSecond: number) => `${perSecond < 10 ? perSecond.toFixed(1) : count(perSecond)}/s`;

export const millis = (time: Instant) => new Date(time).getTime();

export function duration(ms: number): string {
  const seconds = Math.round(ms / 1000);
  if (ms < 999.5) return `${Math.max(0, Math.round(ms))} ms`;
  if (ms < 9950) return `${(ms / 1000).toFixed(1)} s`;
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${pad(seconds % 60)} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 48 * 60) return `${Math.floor(minutes / 60)} h ${pad(minutes % 60)} min`;
  return `${Math.round(ms / DAY)} days`;
}

/** In one unit, for a glance. */
export function roughly(ms: number): string {
  if (ms < MINUTE) return `${Math.max(0, Math.floor(ms / 1000))} s`;
  if (ms < 2 * HOUR) return `${Math.floor(ms / MINUTE)} min`;
  return ms < 2 * DAY ? `${Math.floor(ms / HOUR)} h` : `${Math.floor(ms / DAY)} days`;
}

export function relative(time: Instant, now: number): string {
  const ahead = millis(time) - now;
  if (Math.abs(ahead) < 2000) return 'just now';
  return ahead > 0 ? `in ${roughly(ahead)}` : `${roughly(-ahead)} ago`;
}

export function day(time: Instant): string {
  const date = new Date(time);
  return `${date.getFullYear()}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`;
}

export function clock(time: Instant): string {
  const date = new Date(time);
  return `${pad(date.getHours())}:${pad(date.getMinutes())}:${pad(date.getSeconds())}`;
}

/** With its date, unless that is today's. */
export const moment = (time: Instant, now: number) =>
  day(time) === day(now) ? clock(time) : `${day(time)} ${clock(time)}`;

/** The last part of a server's id. */
export const serverName = (serverId: string) => serverId.slice(serverId.lastIndexOf('/') + 1);

/** How long it has run, or null if it has not begun. */
export const elapsed = (run: { startTime: string | null; endTime: string | null }, now: number) =>
  run.startTime === null ? null : millis(run.endTime ?? now) - millis(run.startTime);
