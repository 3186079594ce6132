import type { Command } from 'commander';
import type { JobClassReport } from '../../operator/scheduler/job-class-service.js';
import { CLASS_LIMITS, LIMIT_NAMES, type LimitName } from '../../repository/scheduler/job-classes.js';
import { type StateOptions, wholeNumber, withStateOptions } from '../options.js';
import { formatTable } from '../output.js';
import { addToScheduler, removed, withScheduler } from '../scheduler/with-scheduler.js';

type SetOptions = StateOptions & Partial<Record<LimitName, number | 'none'>>;

const flagOf = (limit: LimitName) => `--${limit.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function classTable(classes: readonly JobClassReport[]): string {
  const limitsOf = (jobClass: JobClassReport) =>
    LIMIT_NAMES.flatMap((limit) => (jobClass[limit] === null ? [] : `${limit}=${jobClass[limit]}`)).join(' ');
  const rows = classes.map((jobClass) => [
    jobClass.name,
    jobClass.running,
    jobClass.waiting,
    limitsOf(jobClass) || 'none',
  ]);
  return formatTable(['Class', 'Running', 'Waiting', 'Limits'], rows);
}

export function addClassCommand(program: Command): void {
  const jobClass = program.command('class').description('limit how many jobs run, for how long, and what is kept');
  const sub = (usage: string, summary: string) => withStateOptions(jobClass.command(usage)).description(summary);

  sub('list', 'list the job classes').action((options: StateOptions) =>
    withScheduler(options, ({ jobClasses }) => jobClasses.list(), classTable),
  );

  const set = sub('set <name>', 'make a job class, or change the limits that are given; "none" lifts one');
  for (const limit of LIMIT_NAMES)
    set.option(`${flagOf(limit)} <n>`, CLASS_LIMITS[limit], (text) => (text === 'none' ? text : wholeNumber(text)));
  set.action((name: string, options: SetOptions) => {
    const limits = Object.fromEntries(
      LIMIT_NAMES.map((limit) => [limit, options[limit] === 'none' ? null : options[limit]]),
    );
    return addToScheduler(
      options,
      ({ jobClasses }) => jobClasses.set(name, limits),
      (report) => classTable([report]),
    );
  });

  sub('remove <name>', 'remove a job class, whose jobs are then in Default').action(
    (name: string, options: StateOptions) =>
      withScheduler(
        options,
        ({ jobClasses }) => removed(name, jobClasses.remove(name)),
        () => `Job class ${name} is removed.`,
      ),
  );
}
