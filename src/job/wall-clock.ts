import { schedulerMessages } from '../messages/catalogue/scheduler.js';
import { InvalidInputError } from '../messages/errors.js';

const DAY_MS = 86_400_000;

/** NaN for what is no time of day. */
export function minuteOfDay(text: string): number {
  const [, hours, minutes] = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(text) ?? [];
  return Number(hours) * 60 + Number(minutes);
}

/** The clocks of one time zone. A reading is given as the time at which clocks in UTC show the same. */
export class WallClock {
  readonly #format: Intl.DateTimeFormat;

  constructor(timeZone: string) {
    try {
      this.#format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    } catch {
      throw new InvalidInputError(schedulerMessages.badTimeZone(timeZone.slice(0, 80)));
    }
  }

  readingAt(time: number): number {
    return time + this.#offsetAt(time);
  }

  /** When the clocks first show this reading, or jump past it. */
  timeOf(reading: number): number {
    const candidates = [reading - DAY_MS, reading + DAY_MS].map((near) => reading - this.#offsetAt(near));
    const exact = candidates.filter((time) => this.readingAt(time) === reading);
    if (exact.length > 0) return Math.min(...exact);
    let [before, after] = [Math.min(...candidates), Math.max(...candidates)];
    while (after - before > 1) {
      const middle = Math.floor((before + after) / 2);
      if (this.readingAt(middle) < reading) before = middle;
      else after = middle;
    }
    return after;
  }

  #offsetAt(time: number): number {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(this.#format.format(time)) ?? [];
    return (sign === '-' ? -60_000 : 60_000) * (Number(hours) * 60 + Number(minutes));
  }
}
