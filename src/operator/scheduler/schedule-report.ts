import type { Properties } from '../../job/context.js';
import type { Schedule, Timing } from '../../repository/scheduler/schedules.js';
import { redactor } from '../secrets.js';
import { DueTimes } from './cron.js';

const TIMES_SHOWN = 3;

export interface ScheduleReport extends Omit<Timing, 'startAt'> {
  readonly name: string;
  readonly submitter: string;
  readonly application: string | null;
  /** With neither, it submits job text. */
  readonly job: string | null;
  readonly savedJob: string | null;
  readonly parameters: Properties;
  readonly startAt: string | null;
  readonly paused: boolean;
  /** The first is in the past while no server has served it. */
  readonly nextTimes: readonly string[];
  readonly last: { readonly dueTime: string; readonly instanceId: number | null; readonly error: string | null } | null;
}

const iso = (time: number) => new Date(time).toISOString();

export function scheduleReport(
  { name, submitter, request, timing, isPaused, nextDue, last }: Schedule,
  { parameters, secrets }: { parameters: Properties; secrets: Properties },
): ScheduleReport {
  const times = new DueTimes(timing);
  const nextTimes: string[] = [];
  for (let due = nextDue; due !== null && nextTimes.length < TIMES_SHOWN; due = times.after(due))
    nextTimes.push(iso(due));
  const error = last?.error ? redactor(Object.values(secrets))(last.error) : null;
  return {
    name,
    submitter,
    application: request.application ?? null,
    job: request.job ?? null,
    savedJob: request.savedJob ?? null,
    parameters,
    ...timing,
    startAt: timing.startAt === null ? null : iso(timing.startAt),
    paused: isPaused,
    nextTimes,
    last: last && { dueTime: iso(last.due), instanceId: last.instanceId, error },
  };
}
