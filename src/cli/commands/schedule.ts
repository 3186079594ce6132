import { type Command, Option } from 'commander';
import type { ScheduleReport } from '../../operator/scheduler/schedule-report.js';
import type { ScheduleChange } from '../../operator/scheduler/schedule-service.js';
import { type JobOptions, pointInTime, type StateOptions, withParameterOptions, withStateOptions } from '../options.js';
import { formatTable } from '../output.js';
import type { SchedulerClient } from '../scheduler/scheduler-client.js';
import { addToScheduler, removed, withScheduler } from '../scheduler/with-scheduler.js';

interface SettingOptions extends JobOptions, Pick<ScheduleChange, 'cron' | 'timeZone' | 'missed' | 'startAt'> {
  readonly app?: string;
}

const JOB = 'the name of a deployed job, or a job XML file';
const CRON = 'minute, hour, day of month, month and day of week';

function withSettings(command: Command): Command {
  return withParameterOptions(command)
    .option('--app <name>', 'the deployed application')
    .option('--saved', 'the job is the name of a saved job')
    .option('--time-zone <zone>', "such as Europe/Berlin (default for a new schedule: this machine's)")
    .addOption(
      new Option(
        '--missed <rule>',
        'for missed times: once submits the latest (the default), skip none, and all each',
      ).choices(['once', 'skip', 'all']),
    )
    .option('--start-at <time>', 'no time before this is due', pointInTime);
}

async function changeOf(scheduler: SchedulerClient, job: string | undefined, options: SettingOptions) {
  const { app: application, saved, cron, timeZone, missed, startAt, parameter, secret } = options;
  const request =
    job === undefined || saved ? { application, savedJob: job } : await scheduler.requestFor(job, application);
  return { ...request, cron, timeZone, missed, startAt, parameters: parameter, secretParameters: secret };
}

export function addScheduleCommand(program: Command): void {
  const schedule = program.command('schedule').description('have a server submit jobs at set times');
  const sub = (usage: string, summary: string) => withStateOptions(schedule.command(usage)).description(summary);

  sub('list', 'list the schedules').action((options: StateOptions) =>
    withScheduler(options, ({ schedules }) => schedules.list(), scheduleTable),
  );
  sub('show <name>', 'show a schedule, its next times and its last result').action(
    (name: string, options: StateOptions) =>
      withScheduler(options, ({ schedules }) => schedules.find(name), describeSchedule),
  );

  withSettings(schedule.command('add <name>').description('make a schedule').argument('<job>', JOB))
    .requiredOption('--cron <expression>', CRON)
    .addHelpText(
      'after',
      "\nExample:\n  zbatch schedule add nightly post-daily --cron '30 22 * * MON-FRI' -p 'businessDate={dueDate}'",
    )
    .action((name: string, job: string, given: SettingOptions) => {
      const options = { timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone, ...given };
      const add = async (client: SchedulerClient) => client.schedules.add(name, await changeOf(client, job, options));
      return addToScheduler(options, add, describeSchedule);
    });

  withSettings(schedule.command('change <name>').argument('[job]', JOB))
    .description('change a schedule; any -p or --secret replaces all its parameters')
    .option('--cron <expression>', CRON)
    .action((name: string, job: string | undefined, options: SettingOptions) =>
      withScheduler(
        options,
        async (client) => client.schedules.change(name, await changeOf(client, job, options)),
        describeSchedule,
      ),
    );

  for (const [action, summary] of [
    ['pause', 'submit nothing until it is resumed'],
    ['resume', 'go on from now, without the times that passed'],
  ] as const) {
    sub(`${action} <name>`, summary).action((name: string, options: StateOptions) =>
      withScheduler(
        options,
        ({ schedules }) => schedules.change(name, { paused: action === 'pause' }),
        describeSchedule,
      ),
    );
  }

  sub('remove <name>', 'remove a schedule').action((name: string, options: StateOptions) =>
    withScheduler(
      options,
      ({ schedules }) => removed(name, schedules.remove(name)),
      () => `Schedule ${name} is removed.`,
    ),
  );
}

const inZone = (iso: string, { timeZone }: ScheduleReport) => new Date(iso).toLocaleString('sv-SE', { timeZone });

const jobOf = ({ job, savedJob }: ScheduleReport) => job ?? (savedJob === null ? '(text)' : `${savedJob} (saved)`);

/** A server that is about serves a time within a second. */
const OVERDUE_MS = 60_000;

function nextOf(schedule: ScheduleReport, count: number): string {
  const { paused, nextTimes } = schedule;
  if (nextTimes[0] === undefined) return paused ? 'paused' : 'never';
  if (Date.now() - Date.parse(nextTimes[0]) > OVERDUE_MS) return `${inZone(nextTimes[0], schedule)} (overdue)`;
  return nextTimes
    .slice(0, count)
    .map((time) => inZone(time, schedule))
    .join(', ');
}

function scheduleTable(all: readonly ScheduleReport[]): string {
  const rows = all.map((schedule) => {
    const { name, cron, timeZone, last } = schedule;
    const result = last && (last.instanceId === null ? 'not submitted' : `instance ${last.instanceId}`);
    return [name, jobOf(schedule), cron, timeZone, nextOf(schedule, 1), result ?? ''];
  });
  return rows.length === 0 ? 'No schedules.' : formatTable(['Name', 'Job', 'Cron', 'Time zone', 'Next', 'Last'], rows);
}

function describeSchedule(schedule: ScheduleReport): string {
  const { name, application, submitter, parameters, cron, timeZone, missed, last } = schedule;
  return [
    `Schedule ${name} submits ${jobOf(schedule)}${application ? ` of application ${application}` : ''} as ${submitter}.`,
    ...Object.entries(parameters).map(([parameter, value]) => `  ${parameter}=${value}`),
    `When: ${cron} in ${timeZone}. Missed times: ${missed}.`,
    `Next: ${nextOf(schedule, Infinity)}`,
    ...(last ? [`Last: ${inZone(last.dueTime, schedule)}, ${last.error ?? `job instance ${last.instanceId}`}`] : []),
  ].join('\n');
}
