import type { Command } from 'commander';
import { remoteMessages } from '../../messages/catalogue/clients.js';
import { InvalidInputError } from '../../messages/errors.js';
import { commandFor } from '../job-text.js';
import { withClient } from '../open-client.js';
import {
  idempotencyOption,
  type JobOptions,
  parametersOf,
  pointInTime,
  withParameterOptions,
  withSubmissionOptions,
} from '../options.js';
import { printable, printJson } from '../output.js';

export function addSubmitCommand(program: Command): void {
  withSubmissionOptions(withParameterOptions(program.command('submit')))
    .description('start a job on a server, and return at once')
    .argument('<job>', 'the name of a deployed job, or a job XML file to send')
    .option('--app <name>', 'the deployed application (default: the one that has the job)')
    .option('--at <time>', 'start it then, such as "2030-01-31 22:00"', pointInTime)
    .addOption(idempotencyOption())
    .addHelpText('after', '\nExample:\n  zbatch submit post-daily --server https://batch:9443 --user fred -p input=in')
    .action(submit);
}

async function submit(job: string, options: JobOptions & { readonly app?: string }): Promise<void> {
  if (options.server === undefined)
    throw new InvalidInputError(remoteMessages.needsServer('Unlike "zbatch run", "zbatch submit"'));
  await withClient(options, async (client) => {
    const started = await client.start(job, options.app, parametersOf(options));
    // The job is submitted, and to fail now would invite a second one.
    const report = await client.report(started.instanceId).catch(() => undefined);
    if (options.json) return printJson({ ...started, ...report });
    const news = started.replayed ? 'was submitted earlier with this key' : 'is submitted';
    console.log(printable(`Job ${report?.jobName || job} ${news}, as instance ${started.instanceId}.`));
    if (report?.waiting) console.log(printable(report.waiting));
    console.log(`To follow it: ${commandFor('logs --follow', started, options)}`);
  });
}
