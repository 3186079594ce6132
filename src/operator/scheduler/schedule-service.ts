import type { Properties } from '../../job/context.js';
import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import { InvalidInputError } from '../../messages/errors.js';
import {
  allSchedules,
  databaseTime,
  deleteSchedule,
  findSchedule,
  insertSchedule,
  type Schedule,
  type ScheduledJob,
  type ScheduleSettings,
  type Timing,
  updateSchedule,
} from '../../repository/scheduler/schedules.js';
import type { Tables } from '../../repository/schema.js';
import { type Access, type Caller, maySubmit, reachOf, requireRole } from '../access.js';
import { audited } from '../audit.js';
import { declaredSecrets } from '../declared-secrets.js';
import { BatchRuntimeException, JobSecurityException } from '../errors.js';
import type { Launcher } from '../launcher.js';
import { checkParameters } from '../parameters.js';
import { prepareJob } from '../prepare-job.js';
import { separateSecrets } from '../secrets.js';
import { DueTimes } from './cron.js';
import { checkedText, type JobRequest, namedBy, type SourceFinder } from './job-request.js';
import { checkName, noSuch } from './names.js';
import { type ScheduleReport, scheduleReport } from './schedule-report.js';

/** What is left out stays as it is. Parameters, secret ones too, are replaced all together. */
export interface ScheduleChange extends JobRequest, Partial<Omit<Timing, 'startAt'>> {
  readonly parameters?: Properties;
  readonly secretParameters?: Properties;
  readonly startAt?: Date;
  readonly paused?: boolean;
}

/** Jobs that are submitted again and again. A submitter has their own, as with jobs. */
export class ScheduleService {
  readonly #tables: Tables;
  readonly #launcher: Launcher;
  readonly #caller: Caller;

  constructor(tables: Tables, launcher: Launcher, caller: Caller) {
    this.#tables = tables;
    this.#launcher = launcher;
    this.#caller = caller;
  }

  async list(): Promise<ScheduleReport[]> {
    requireRole(this.#caller);
    return (await this.#readable()).map((schedule) => this.#report(schedule));
  }

  async find(name: string): Promise<ScheduleReport> {
    requireRole(this.#caller);
    return this.#report(await this.#require(name, 'read'));
  }

  add(name: string, given: ScheduleChange, finder: SourceFinder): Promise<ScheduleReport> {
    return this.#changing('add schedule', name, async () => {
      checkName('schedule', name);
      if (!(await insertSchedule(this.#tables, name, await this.#settle(undefined, given, finder))))
        throw new BatchRuntimeException(schedulerMessages.scheduleExists(name));
      return this.find(name);
    });
  }

  /** Its jobs go on being those of whoever made it. */
  change(name: string, given: ScheduleChange, finder: SourceFinder): Promise<ScheduleReport> {
    const isOnlyPause = Object.entries(given).every(([field, value]) => field === 'paused' || value === undefined);
    const action = isOnlyPause && given.paused !== undefined ? (given.paused ? 'pause' : 'resume') : 'change';
    return this.#changing(`${action} schedule`, name, async () => {
      // A due time that is served meanwhile changes the row, and must not be set back.
      for (;;) {
        const earlier = await this.#require(name, 'control');
        if (await updateSchedule(this.#tables, earlier, await this.#settle(earlier, given, finder)))
          return this.find(name);
      }
    });
  }

  remove(name: string): Promise<void> {
    return this.#changing('remove schedule', name, async () => {
      await this.#require(name, 'control');
      await deleteSchedule(this.#tables, name);
    });
  }

  async #settle(earlier: Schedule | undefined, given: ScheduleChange, finder: SourceFinder): Promise<ScheduleSettings> {
    const timing = {
      cron: given.cron ?? earlier?.timing.cron ?? '',
      timeZone: given.timeZone ?? earlier?.timing.timeZone ?? 'UTC',
      missed: given.missed ?? earlier?.timing.missed ?? 'once',
      startAt: given.startAt?.getTime() ?? earlier?.timing.startAt ?? null,
    };
    const times = new DueTimes(timing);
    const now = earlier?.now ?? (await databaseTime(this.#tables));
    const isSameTimes = (['cron', 'timeZone', 'startAt'] as const).every((key) => timing[key] === earlier?.timing[key]);
    const next = (isSameTimes ? earlier?.nextDue : null) ?? times.after(Math.max(now, earlier?.last?.due ?? 0));
    if (next === null && !isSameTimes) throw new InvalidInputError(schedulerMessages.neverDue(timing.cron));

    const isPaused = given.paused ?? earlier?.isPaused ?? false;
    const fill = (parameters: Properties) => times.fill(parameters, next ?? now);
    const request = await this.#request(earlier?.request, given, finder, fill);
    const submitter = earlier?.submitter ?? this.#caller.name;
    return { submitter, request, timing, isPaused, nextDue: isPaused ? null : next };
  }

  /** What is wrong with the job is told now, as far as it can be known here, and not first at night. */
  async #request(
    earlier: ScheduledJob | undefined,
    given: ScheduleChange,
    finder: SourceFinder,
    fill: (parameters: Properties) => Properties,
  ): Promise<ScheduledJob> {
    const isNewJob = (given.job ?? given.jobXml ?? given.savedJob) !== undefined;
    const hasParameters = (given.parameters ?? given.secretParameters) !== undefined;
    if (earlier && !isNewJob && !hasParameters && given.application === undefined) return earlier;

    const { job, jobXml, savedJob } = isNewJob ? given : (earlier ?? given);
    const application = given.application ?? (given.savedJob === undefined ? earlier?.application : undefined);
    const kept = hasParameters ? undefined : earlier;
    const parameters = kept?.parameters ?? checkParameters({ ...given.parameters, ...given.secretParameters });
    const secretNames = kept?.secretNames ?? Object.keys(given.secretParameters ?? {});
    const request = { application, job, jobXml, savedJob, parameters, secretNames };

    const source = await namedBy(this.#tables, request, finder).findSource();
    // A dispatcher has no applications.
    if (source.appFolder === '') {
      if (jobXml !== undefined) await checkedText(jobXml, 'text');
      const declared = await declaredSecrets(this.#tables, source, parameters);
      return {
        ...request,
        secretNames: Object.keys(separateSecrets(parameters, [...secretNames, ...declared]).secrets),
      };
    }
    const { secrets } = await prepareJob(
      { source, jobName: '', parameters: fill(parameters), secretNames },
      this.#launcher,
    );
    return { ...request, secretNames: Object.keys(secrets) };
  }

  #report(schedule: Schedule): ScheduleReport {
    const { parameters, secretNames } = schedule.request;
    return scheduleReport(schedule, separateSecrets(parameters, [...secretNames, ...this.#launcher.secretParameters]));
  }

  #may(access: Access, { submitter }: Schedule): boolean {
    const reach = reachOf(this.#caller, access);
    return reach === 'all' || reach.submitter === submitter;
  }

  async #readable(): Promise<Schedule[]> {
    return (await allSchedules(this.#tables)).filter((schedule) => this.#may('read', schedule));
  }

  async #require(name: string, access: Access): Promise<Schedule> {
    const schedule = await findSchedule(this.#tables, checkName('schedule', name));
    if (!schedule) throw noSuch('schedule', name, await this.#readable());
    if (this.#may(access, schedule)) return schedule;
    throw new JobSecurityException(schedulerMessages.notThisSchedule(this.#caller.name, name));
  }

  #changing<Result>(action: string, name: string, act: () => Promise<Result>): Promise<Result> {
    return audited(this.#tables, this.#caller, { action, subject: `schedule ${name}` }, async () => {
      if (maySubmit(this.#caller)) return act();
      throw new JobSecurityException(schedulerMessages.submittersOnly(this.#caller.name, action));
    });
  }
}
