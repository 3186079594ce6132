// Compute Grid's recurring requests, which are our schedules.
import { lrcmdMessages } from '../../messages/catalogue/wsgrid.js';
import type { ScheduleReport } from '../../operator/scheduler/schedule-report.js';
import type { ScheduleChange } from '../../operator/scheduler/schedule-service.js';
import { say } from '../compute-grid/output.js';
import { remoteScheduler } from '../scheduler/remote-scheduler.js';
import type { Call, Command } from './command.js';
import { printStates } from './job-commands.js';
import { badValue, type Options } from './options.js';
import { JOB_OPTIONS, jobRequestOf, needsJob } from './submit-commands.js';

const REQUEST_OPTIONS = ['request', ...JOB_OPTIONS, 'interval', 'startDate', 'startTime'] as const;
const LAST_DAY_OF_EVERY_MONTH = 28;

const schedulesOf = async ({ connect }: Call) => remoteScheduler(await connect()).schedules;

/** The three options go together. The clock time is the one written, even on a day on which the clocks skip it. */
export function timingOf(options: Options): ScheduleChange {
  const interval = options.required('interval', 'A recurring start').toLowerCase();
  const day = new Date(options.required('startDate', '-interval'));
  const startAt = options.start();
  const [hour, minute, second] = options.required('startTime').split(':').map(Number);
  const date = day.getUTCDate();
  if (interval === 'monthly' && date > LAST_DAY_OF_EVERY_MONTH && date < 31)
    throw badValue('startDate', 'a day that every month has, or a 31st, which stands for the last day');
  const days = new Map([
    ['daily', '* * *'],
    ['weekly', `* * ${day.getUTCDay()}`],
    ['monthly', `${date === 31 ? 'L' : date} * *`],
  ]).get(interval);
  if (days === undefined) throw badValue('interval', 'daily, weekly or monthly');
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  return { cron: `${second} ${minute} ${hour} ${days}`, timeZone, startAt };
}

const nextOf = ({ paused, nextTimes: [next] }: ScheduleReport) =>
  paused ? 'is paused' : next ? `is next due at ${next}` : 'is not due again';

function detailsOf(schedule: ScheduleReport): string[] {
  const { submitter, savedJob, job, application, cron, timeZone, parameters, last } = schedule;
  const what = savedJob ? `the saved job ${savedJob}` : job ? `the job ${job}` : 'job text';
  return [
    `submits ${what}${application ? ` of application ${application}` : ''}, as ${submitter}`,
    `is due at "${cron}" in ${timeZone}`,
    nextOf(schedule),
    ...Object.entries(parameters).map(([name, value]) => `substitutes ${name}=${value}`),
    ...(last?.error ? [`was refused at ${last.dueTime}: ${last.error}`] : []),
  ];
}

export const recurringCommands: Readonly<Record<string, Command>> = {
  submitRecurringRequest: {
    summary: 'Have a job submitted at the start time, and then at each interval',
    options: REQUEST_OPTIONS,
    takesSubstitutions: true,
    async run(call) {
      const { options } = call;
      const [name, timing] = [options.required('request'), timingOf(options)];
      const job = (await jobRequestOf(call)) ?? needsJob('submitRecurringRequest');
      const added = await (await schedulesOf(call)).add(name, { ...job, ...timing, parameters: options.substitutions });
      await say(call.output, lrcmdMessages.request(name, `is submitted, and ${nextOf(added)}`));
    },
  },
  modifyRecurringRequest: {
    summary: "Change a request's job, its times or all of its values",
    options: REQUEST_OPTIONS,
    takesSubstitutions: true,
    async run(call) {
      const { options } = call;
      const name = options.required('request');
      const change = {
        application: options.text('application'),
        ...(await jobRequestOf(call)),
        ...((options.has('interval') || options.start()) && timingOf(options)),
        ...(Object.keys(options.substitutions).length > 0 && { parameters: options.substitutions }),
      };
      const changed = await (await schedulesOf(call)).change(name, change);
      await say(call.output, lrcmdMessages.request(name, `is modified, and ${nextOf(changed)}`));
    },
  },
  cancelRecurringRequest: {
    summary: 'Remove a request. The jobs that it has submitted go on',
    options: ['request'],
    async run(call) {
      const name = call.options.required('request');
      await (await schedulesOf(call)).remove(name);
      await say(call.output, lrcmdMessages.request(name, 'is cancelled'));
    },
  },
  getRecurringRequestDetails: {
    summary: 'Show a request',
    options: ['request'],
    async run(call) {
      const name = call.options.required('request');
      for (const fact of detailsOf(await (await schedulesOf(call)).find(name)))
        await say(call.output, lrcmdMessages.request(name, fact));
    },
  },
  showAllRecurringRequests: {
    summary: 'List the requests',
    options: [],
    async run(call) {
      const schedules = await (await schedulesOf(call)).list();
      for (const schedule of schedules) await say(call.output, lrcmdMessages.request(schedule.name, nextOf(schedule)));
      if (schedules.length === 0) await say(call.output, lrcmdMessages.noRequests());
    },
  },
  showRecurringJobs: {
    summary: 'Show the state of each job that a request has submitted',
    options: ['request'],
    run: (call) => printStates(call, '*', call.options.required('request')),
  },
};
