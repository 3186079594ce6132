import { Cron } from 'croner';
import { errorMessage } from '../../engine/failure.js';
import type { Properties } from '../../job/context.js';
import { WallClock } from '../../job/wall-clock.js';
import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { Timing } from '../../repository/scheduler/schedules.js';

const MAX_CRON_LENGTH = 256;

/** The due times of a schedule, in milliseconds since 1970. */
export class DueTimes {
  readonly #timing: Timing;
  readonly #cron: Cron;
  readonly #clock: WallClock;
  /** Then it follows the passing of time. Otherwise it follows the clocks, and no reading of theirs is due twice. */
  readonly #isHourly: boolean;

  constructor(timing: Timing) {
    const { cron, timeZone } = timing;
    this.#timing = timing;
    this.#clock = new WallClock(timeZone);
    const fields = cron.trim().split(/\s+/);
    this.#isHourly = /^(\*|\*\/1|0-23|@hourly)$/i.test(fields[fields.length > 5 ? 2 : 1] ?? cron.trim());
    const refuse = (cause: string) => new InvalidInputError(schedulerMessages.badCron(cron.slice(0, 80), cause));
    // With a colon, croner would take it for one date.
    if (cron.length > MAX_CRON_LENGTH || !/^[^:]+$/.test(cron.trim())) throw refuse('it is not five fields');
    try {
      this.#cron = new Cron(cron, this.#isHourly ? { timezone: timeZone } : { utcOffset: 0 });
    } catch (error) {
      throw refuse(errorMessage(error).replace(/^.*CronPattern: |\.$/g, ''));
    }
  }

  /** Null if there is no more. */
  after(time: number): number | null {
    const from = Math.max(time, (this.#timing.startAt ?? 0) - 1);
    const next = (after: number) => this.#cron.nextRun(new Date(after))?.getTime() ?? null;
    if (this.#isHourly) return next(from);
    for (let reading = next(this.#clock.readingAt(from)); reading !== null; reading = next(reading)) {
      const due = this.#clock.timeOf(reading);
      if (due > from) return due;
    }
    return null;
  }

  /** The last due time that is not after `now`, given one that is not. It halves the gap, which can be years. */
  latest(known: number, now: number): number {
    let [latest, noneAfter] = [known, now];
    while (latest < noneAfter) {
      const middle = Math.floor((latest + noneAfter) / 2);
      const next = this.after(middle);
      if (next !== null && next <= now) latest = next;
      else noneAfter = middle;
    }
    return latest;
  }

  /** Puts the due time in place of `{dueDate}` and `{dueTime}`, so that a late job still works on its own day. */
  fill(parameters: Properties, due: number): Properties {
    const dueDate = new Date(this.#readingFor(due)).toISOString().slice(0, 10);
    const filled = (value: string) =>
      value.replaceAll('{dueDate}', dueDate).replaceAll('{dueTime}', new Date(due).toISOString());
    return Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, filled(value)]));
  }

  /** Where the clocks skip the last hour of a day, a time in it comes due on the next. */
  #readingFor(due: number): number {
    const shown = this.#clock.readingAt(due);
    const meant = this.#isHourly ? null : this.#cron.nextRun(new Date(this.#clock.readingAt(due - 1)));
    return Math.min(shown, meant?.getTime() ?? shown);
  }
}
