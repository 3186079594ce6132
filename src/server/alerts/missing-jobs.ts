// Alerts for jobs that nobody has submitted. Every server looks, and a mark lets one of them raise each alert.
import { alertMessages } from '../../messages/catalogue/late-work.js';
import { DueTimes } from '../../operator/scheduler/cron.js';
import { GRACE_MS } from '../../operator/scheduler/serve-schedules.js';
import { keyOf, raiseAlertWithoutJob } from '../../repository/alerts/alerts.js';
import { advanceMark, markOf } from '../../repository/alerts/marks.js';
import { hasStarted } from '../../repository/alerts/remedies.js';
import { transact } from '../../repository/dialect/transact.js';
import { databaseTime, failingSchedules } from '../../repository/scheduler/schedules.js';
import type { Tables } from '../../repository/schema.js';

const LONGEST_DEFAULT_WINDOW_MS = 12 * 3_600_000;

export interface ExpectedJob {
  readonly jobName: string;
  /** Empty for any. */
  readonly application: string;
  readonly cron: string;
  readonly timeZone: string;
  /** How long before a due time a start counts for it. */
  readonly windowMs: number | undefined;
}

export const dueTimesOf = ({ cron, timeZone }: Pick<ExpectedJob, 'cron' | 'timeZone'>): DueTimes =>
  new DueTimes({ cron, timeZone, missed: 'once', startAt: null });

/** Of the due times that passed while no server ran, only the last is checked. */
export function watchExpectedJob(tables: Tables, expected: ExpectedJob): () => Promise<void> {
  const { jobName, application, cron, timeZone, windowMs } = expected;
  const [times, mark] = [dueTimesOf(expected), keyOf('expected job', application, jobName, cron, timeZone)];
  let next: number | null | undefined;
  return async () => {
    if (next === undefined) next = times.after(await markOf(tables, mark));
    const now = await databaseTime(tables);
    if (next === null || next > now) return;
    const due = times.latest(next, now);
    // A run that was late for the time before must not count for this one.
    const longest = LONGEST_DEFAULT_WINDOW_MS;
    const earlier = times.after(due - 2 * longest) ?? due;
    const sinceLast = earlier < due ? due - times.latest(earlier, due - 1) : Infinity;
    const after = due - (windowMs ?? Math.min(Math.round(sinceLast / 2), longest));
    const remedy = { by: 'expected start', jobName, application, after } as const;
    await transact(tables, async (tx) => {
      if (!(await advanceMark(tx, mark, due)) || (await hasStarted(tx, remedy, due))) return;
      const message = alertMessages.expectedInVain(jobName, after, due);
      await raiseAlertWithoutJob(tx, expected, { kind: 'notStarted', key: [mark, due], message, remedy });
    });
    next = times.after(due);
  };
}

/** A schedule whose job was refused, or that no server can serve. */
export function watchSchedules(tables: Tables): () => Promise<void> {
  const handled = new Map<string, number>();
  return async () => {
    for (const { name, request, nextDue, last, now } of await failingSchedules(tables, GRACE_MS)) {
      const due = nextDue !== null && nextDue < now - GRACE_MS ? nextDue : last?.due;
      if (due === undefined || handled.get(name) === due) continue;
      const mark = keyOf('schedule', name);
      const job = { jobName: request.job ?? request.savedJob ?? name, application: request.application ?? '' };
      const message = alertMessages.notSubmitted(name, due);
      const remedy = { by: 'submission', schedule: name, due } as const;
      await markOf(tables, mark, 0);
      await transact(tables, async (tx) => {
        if (await advanceMark(tx, mark, due))
          await raiseAlertWithoutJob(tx, job, { kind: 'notStarted', key: [mark, due], message, remedy });
      });
      handled.set(name, due);
    }
  };
}
