import type { Command } from 'commander';
import type { PacingReport } from '../../operator/workload/pacing-service.js';
import { type StateOptions, withStateOptions } from '../options.js';
import { formatTable } from '../output.js';
import { addToScheduler, removed, withScheduler } from '../scheduler/with-scheduler.js';

const RULES_HELP = `
A rule is a limit, with or without days and hours. The first that fits the moment applies.
  500/s                      records a second, for all jobs of the class together
  25%                        each step works a quarter of the time, and rests in between
  "MON-FRI 08:00-18:00=0%"   hold the class at a checkpoint in office hours
  22:00-06:00=none           no limit at night`;

function pacingTable(classes: readonly PacingReport[]): string {
  const rows = classes.map(({ serviceClass, running, now, rules, timeZone }) => [
    serviceClass,
    running,
    now,
    rules.join('; '),
    timeZone ?? '',
  ]);
  if (rows.length === 0) return 'No service class is paced, and no job is running.';
  return formatTable(['Service class', 'Running', 'Now', 'Rules', 'Time zone'], rows);
}

export function addPaceCommand(program: Command): void {
  const pace = program.command('pace').description("slow a service class's jobs down, even while they run");
  const sub = (usage: string, summary: string) => withStateOptions(pace.command(usage)).description(summary);

  sub('list', 'list the service classes that are paced, or have running jobs').action((options: StateOptions) =>
    withScheduler(options, ({ pacing }) => pacing.list(), pacingTable),
  );

  sub('set <service-class> <rules...>', "replace a service class's rules; a job that no rule classifies is in BATCH")
    .option('--time-zone <zone>', "the zone of the rules' hours (default: this machine's)")
    .addHelpText('after', RULES_HELP)
    .action((name: string, rules: string[], options: StateOptions & { timeZone?: string }) => {
      const timeZone = options.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
      return addToScheduler(
        options,
        ({ pacing }) => pacing.set(name, { rules, timeZone }),
        (report) => pacingTable([report]),
      );
    });

  sub('remove <service-class>', 'let a service class run at full speed').action((name: string, options: StateOptions) =>
    withScheduler(
      options,
      ({ pacing }) => removed(name, pacing.remove(name)),
      () => `Service class ${name} runs at full speed.`,
    ),
  );
}
