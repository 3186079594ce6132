import { type Command, InvalidArgumentError } from 'commander';
import { BATCH_STATUSES, type BatchStatus } from '../../job/status.js';
import { cliMessages } from '../../messages/catalogue/cli.js';
import { InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { instanceArgument, type NamedInstance, withInstance } from '../instance-argument.js';
import type { JobClient } from '../job-client.js';
import { describeJob, shownName } from '../job-text.js';
import { withClient } from '../open-client.js';
import { type PageOptions, type StateOptions, wholeNumber, withPageOptions, withStateOptions } from '../options.js';
import { formatTable, formatTime, jsonArray, printAll, printable, printJson } from '../output.js';

interface JobsOptions extends StateOptions, PageOptions {
  readonly name?: string;
  readonly app?: string;
  readonly submitter?: string;
  readonly status?: BatchStatus[];
  readonly topJob?: number | 'none';
}

interface LogsOptions extends StateOptions {
  readonly execution?: number;
  readonly follow?: boolean;
}

export function addShowCommands(program: Command): void {
  withPageOptions(withStateOptions(program.command('jobs')))
    .description('list job instances, newest first')
    .option('--name <job>', 'only those of this job; * stands for any text, here and in the next two')
    .option('--app <name>', 'only those of this application')
    .option('--submitter <user>', "only this user's")
    .option('--status <list>', 'only those with one of these batch statuses, such as FAILED,STOPPED', statusList)
    .option('--top-job <instance>', 'only the sub-jobs of this parallel job; "none" leaves all sub-jobs out', topJobId)
    .action((options: JobsOptions) => withClient(options, (client) => listJobs(client, options)));

  withStateOptions(program.command('status'))
    .description("show a job's executions, steps and counts, and why it failed")
    .addArgument(instanceArgument())
    .action(async (named: NamedInstance, options: StateOptions) => {
      const report = await withInstance(named, options, (client, instanceId) => client.report(instanceId));
      if (options.json) printJson(report);
      else console.log(describeJob(report, options));
    });

  withStateOptions(program.command('logs'))
    .description("print a job's log")
    .addArgument(instanceArgument())
    .option('--execution <id>', 'only this execution', wholeNumber)
    .option('-f, --follow', 'go on until the job ends')
    .action((named: NamedInstance, options: LogsOptions) =>
      withInstance(named, options, (client, instanceId) =>
        printAll(logOutput(logText(client, instanceId, options), options)),
      ),
    );
}

function statusList(text: string): BatchStatus[] {
  return text.split(',').map((name) => {
    const status = BATCH_STATUSES.find((known) => known === name.trim().toUpperCase());
    if (!status) throw new InvalidArgumentError(`The batch statuses are ${BATCH_STATUSES.join(', ')}.`);
    return status;
  });
}

const topJobId = (text: string) => (text === 'none' ? text : wholeNumber(text));

const listOf = (pattern: string | undefined) => (pattern === undefined ? undefined : [pattern]);

async function listJobs(client: JobClient, options: JobsOptions): Promise<void> {
  const { name, app, submitter, status, topJob, limit, offset, json } = options;
  const patterns = { name: listOf(name), application: listOf(app), submitter: listOf(submitter) };
  const topInstanceId = topJob === 'none' ? null : topJob;
  const jobs = await client.list({ patterns, batchStatuses: status, topInstanceId }, { offset, limit });
  if (json) return printJson(jobs);
  const rows = jobs.map((job) => [
    String(job.instanceId),
    shownName(job),
    job.batchStatus,
    job.executions,
    formatTime(job.createTime),
    job.exitStatus ?? '',
  ]);
  console.log(
    rows.length === 0
      ? 'No jobs.'
      : formatTable(['Instance', 'Job', 'Status', 'Executions', 'Created', 'Exit status'], rows),
  );
}

async function* logText(client: JobClient, instanceId: number, { execution, follow = false }: LogsOptions) {
  const report = await client.report(instanceId);
  const ids = [report, ...report.earlierExecutions].map(({ executionId }) => executionId).reverse();
  if (execution !== undefined && !ids.includes(execution))
    throw new InvalidInputError(cliMessages.otherInstance(execution, instanceId));
  for (const executionId of execution === undefined ? ids : [execution]) yield* client.log(executionId, follow);
  if (report.startTime === null && report.error !== null && (execution ?? report.executionId) === report.executionId)
    console.error(printable(formatMessage(cliMessages.neverStarted(report.executionId, report.error))));
}

async function* logOutput(text: AsyncIterable<string>, { json }: LogsOptions): AsyncGenerator<string> {
  async function* lines() {
    for await (const block of text) yield* block.slice(0, -1).split('\n');
  }
  if (json) yield* jsonArray(lines());
  else for await (const block of text) yield process.stdout.isTTY ? printable(block) : block;
}
