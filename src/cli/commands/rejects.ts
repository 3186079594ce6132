import type { Command } from 'commander';
import { instanceArgument, type NamedInstance, withInstance } from '../instance-argument.js';
import { formatOption, withStateOptions } from '../options.js';
import type { RejectsOptions } from '../reject-output.js';

export function addRejectsCommand(program: Command): void {
  withStateOptions(program.command('rejects'))
    .summary('list or export the records that a job skipped')
    .description('List the records that a job skipped, in all its executions, with position, cause and raw input.')
    .addArgument(instanceArgument())
    .option('--step <name>', "only this step's")
    .addOption(formatOption('raw gives a file that the job can read again', ['csv', 'json', 'jsonl', 'raw']))
    .option('--reveal <reason>', 'for an administrator: show sensitive fields; it is audited')
    .option('-o, --output <file>', 'write to a file; .csv, .json and .jsonl choose their format')
    .action(async (named: NamedInstance, options: RejectsOptions) => {
      const { outputRejects } = await import('../reject-output.js');
      await withInstance(named, options, (client, instanceId) => outputRejects(client, instanceId, options));
    });
}
