import type { Command } from 'commander';
import type { UsageKey, UsageQuery, UsageTotal } from '../../repository/scheduler/usage.js';
import { CHARGE_HEADINGS } from '../charge-headings.js';
import { keyList, pointInTime, type StateOptions, wholeNumber, withStateOptions } from '../options.js';
import { formatDuration, formatTable } from '../output.js';
import { withScheduler } from '../scheduler/with-scheduler.js';

interface UsageOptions extends StateOptions, Partial<Omit<UsageQuery, 'instanceId'>> {
  readonly instance?: number;
}

const KEYS = Object.keys(CHARGE_HEADINGS) as UsageKey[];

function usageTable(totals: readonly UsageTotal[]): string {
  const keys = Object.keys(totals[0] ?? {}).flatMap((field) => KEYS.find((key) => key === field) ?? []);
  const rows = totals.map((total) => [
    ...keys.map((key) => String(total[key])),
    total.jobs,
    total.servants,
    ...[total.cpuMs, total.elapsedMs, total.servantMs].map(formatDuration),
  ]);
  const head = [...keys.map((key) => CHARGE_HEADINGS[key]), 'Jobs', 'Servants', 'CPU', 'Elapsed', 'Servant time'];
  return rows.length === 0 ? 'No usage.' : formatTable(head, rows);
}

export function addUsageCommand(program: Command): void {
  withStateOptions(program.command('usage'))
    .description('add up the CPU and elapsed time that jobs have used')
    .option('--by <keys>', `some of ${KEYS.join(', ')} (default: submitter,accounting)`, keyList(KEYS))
    .option('--submitter <user>', "only this user's jobs")
    .option('--accounting <text>', 'only jobs with this accounting string')
    .option('--instance <id>', 'only this job instance', wholeNumber)
    .option('--from <time>', 'only work that began at or after this', pointInTime)
    .option('--before <time>', 'only work that began before this', pointInTime)
    .action((options: UsageOptions) => {
      const { by, submitter, accounting, instance: instanceId, from, before } = options;
      const query = { by, submitter, accounting, instanceId, from, before };
      return withScheduler(options, (scheduler) => scheduler.usage(query), usageTable);
    });
}
