import type { Command } from 'commander';
import type { OverrideRequest } from '../../engine/overrides.js';
import { instanceArgument, instanceIdOf, type NamedInstance } from '../instance-argument.js';
import { type JobOptions, parametersOf, withJobOptions } from '../options.js';

interface RestartOptions extends JobOptions {
  readonly rejectRecord?: true;
  readonly bypassStep?: string;
  readonly exitStatus?: string;
  readonly rerunFrom?: string;
  readonly reason?: string;
}

export function addRestartCommand(program: Command): void {
  withJobOptions(program.command('restart'))
    .summary('resume a stopped, failed or killed job')
    .description('Resume a job from its last checkpoint. Earlier parameters are kept unless -p replaces them.')
    .addArgument(instanceArgument())
    .optionsGroup('Overrides, for an administrator:')
    .option('--reject-record', 'make the record that failed a reject, if it fails again')
    .option('--bypass-step <step>', 'count the step as completed without running it')
    .option('--exit-status <text>', "with --bypass-step: the step's exit status")
    .option('--rerun-from <step>', 'start the step and those after it from their beginning; nothing is undone')
    .option('--reason <text>', 'why, for the audit trail')
    .action(async (named: NamedInstance, options: RestartOptions) => {
      const { runToEnd } = await import('../run-to-end.js');
      await runToEnd({ ...options, needsRepository: true }, async (client) =>
        client.restart(await instanceIdOf(client, named), parametersOf(options), overrideOf(options)),
      );
    });
}

function overrideOf(options: RestartOptions): OverrideRequest | undefined {
  const { rejectRecord: rejectFailedRecord, bypassStep, exitStatus, rerunFrom: rerunFromStep, reason } = options;
  const order = { rejectFailedRecord, bypassStep, exitStatus, rerunFromStep, reason };
  return Object.values(order).some((given) => given !== undefined) ? { ...order, reason: reason ?? '' } : undefined;
}
