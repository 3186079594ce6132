import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { cliMessages } from '../../messages/catalogue/cli.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { JobClient } from '../job-client.js';
import {
  idempotencyOption,
  type JobOptions,
  parametersOf,
  wholeNumber,
  withJobOptions,
  withSubmissionOptions,
} from '../options.js';

const DEFAULT_LIMIT = 10;

interface RunOptions extends JobOptions {
  readonly app?: string;
  readonly dryRun?: boolean;
  readonly limit?: number;
}

export function addRunCommand(program: Command): void {
  withSubmissionOptions(withJobOptions(program.command('run')))
    .summary('run a job to its end')
    .description('Run a job as a new instance. Ctrl-C stops it at a checkpoint, from which "restart" resumes.')
    .argument(
      '<job>',
      'a job XML or xJCL file, a TypeScript file that exports a job, or the name of a job in the application',
    )
    .option('--app <dir>', 'the application, by name on a server (default: the one that the job lies in)')
    .addOption(idempotencyOption())
    .addOption(new Option('--dry-run', 'show what would be written, and keep nothing').conflicts('saved'))
    .option('--limit <n>', `with --dry-run: the records that each step reads (default: ${DEFAULT_LIMIT})`, wholeNumber)
    .addHelpText('after', '\nExample:\n  zbatch run jobs/post-daily.xml -p input=in -p output=out')
    .action(run);
}

async function run(job: string, options: RunOptions): Promise<void> {
  if (options.limit !== undefined && !options.dryRun) throw new InvalidInputError(cliMessages.limitNeedsDryRun());
  const { runToEnd } = await import('../run-to-end.js');
  const start = (client: JobClient) => client.start(job, options.app, parametersOf(options));
  if (!options.dryRun) return runToEnd(options, start);

  const scratch = mkdtempSync(join(tmpdir(), 'zbatch-dry-run-'));
  try {
    const dryRun = { limit: options.limit ?? DEFAULT_LIMIT };
    await runToEnd(options, start, {
      dryRun,
      repository: `sqlite:${join(scratch, 'repository.db')}`,
      logFolder: scratch,
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
