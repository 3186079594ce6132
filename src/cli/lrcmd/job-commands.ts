// What acts on a job that has been submitted.
import { createWriteStream, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { ControlRequest } from '../../engine/execution-control.js';
import { matchesExitStatus as matchesPattern } from '../../engine/exit-pattern.js';
import { cliMessages } from '../../messages/catalogue/cli.js';
import { lrcmdMessages } from '../../messages/catalogue/wsgrid.js';
import { FileError, InvalidInputError } from '../../messages/errors.js';
import type { LifeCycle } from '../../operator/life-cycle.js';
import type { JobReport } from '../../operator/reports.js';
import { say } from '../compute-grid/output.js';
import type { ServerApi } from '../remote/server-api.js';
import type { Call, Command } from './command.js';
import { badValue } from './options.js';

const DEFAULT_SUSPEND_SECONDS = '15';
const PAGE_SIZE = 500;

async function findJob({ options, connect }: Call) {
  const jobId = options.required('jobid').replace(/^\d+$/, ':$&');
  // Anything else, such as "..", would lead to another route.
  if (!/:\d+\s*$/.test(jobId)) throw badValue('jobid', 'an id such as Payroll:000042, or its number');
  const api = await connect();
  const job = await api.json<JobReport>(`job-ids/${encodeURIComponent(jobId)}`);
  return { api, job, path: `jobs/${job.instanceId}`, ...job.lifeCycle };
}

async function request(call: Call, action: ControlRequest | 'restart', done: string, query = '', json?: object) {
  const { api, path, jobId } = await findJob(call);
  await api.json(`${path}/${action}${query}`, { method: 'POST', json });
  await say(call.output, lrcmdMessages.done(jobId, done));
}

const control = (action: ControlRequest, summary: string, done: string): Command => ({
  summary,
  options: ['jobid'],
  run: (call) => request(call, action, done),
});

/** Of every execution, oldest first. */
async function* logOf(api: ServerApi, job: JobReport): AsyncGenerator<string> {
  for (const { executionId } of [job, ...job.earlierExecutions].reverse())
    yield* api.blocks(`executions/${executionId}/log`);
}

const printLog: Command = {
  summary: "Print a job's log",
  options: ['jobid'],
  async run(call) {
    const { api, job } = await findJob(call);
    for await (const block of logOf(api, job)) await call.output.print(block);
  },
};

const statusOf = ({ jobId, state, stateCode }: LifeCycle) => lrcmdMessages.status(jobId, state, stateCode);

/** Of the jobs whose ids match, among all or among those of one schedule. */
export async function printStates({ connect, output }: Call, pattern: string, schedule?: string): Promise<void> {
  const api = await connect();
  const query = new URLSearchParams({ limit: String(PAGE_SIZE), ...(schedule !== undefined && { schedule }) });
  let isNone = true;
  for (let offset = 0, isMore = true; isMore; offset += PAGE_SIZE) {
    const { items } = await api.json<{ items: LifeCycle[] }>(`job-ids?${query}&offset=${offset}`);
    for (const job of items.filter(({ jobId }) => matchesPattern(pattern, jobId))) {
      await say(output, statusOf(job));
      isNone = false;
    }
    isMore = items.length === PAGE_SIZE;
  }
  if (isNone) await say(output, lrcmdMessages.noJobs());
}

/** A log that breaks off leaves no file that looks whole. */
async function saveWhole(file: string, pieces: AsyncIterable<Uint8Array>): Promise<void> {
  let scratch: string | undefined;
  try {
    scratch = mkdtempSync(join(dirname(file), '.lrcmd-'));
    await pipeline(pieces, createWriteStream(join(scratch, 'log')));
    renameSync(join(scratch, 'log'), file);
  } catch (error) {
    throw error instanceof Error && 'syscall' in error
      ? new FileError(cliMessages.cannotWrite(file, error.message))
      : error;
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}

const zipOf = (api: ServerApi, { instanceId }: JobReport) =>
  api.bytes(`../../ibm/api/batch/jobinstances/${instanceId}/joblogs?type=zip`);

async function* bytesOf(blocks: AsyncIterable<string>) {
  for await (const block of blocks) yield Buffer.from(block);
}

export const jobCommands: Readonly<Record<string, Command>> = {
  status: {
    summary: 'Show the state of a job, of those whose ids match a pattern with *, or of all',
    options: ['jobid'],
    async run(call) {
      const pattern = call.options.text('jobid') ?? '*';
      await (pattern.includes('*') ? printStates(call, pattern) : say(call.output, statusOf(await findJob(call))));
    },
  },
  getBatchJobRC: {
    summary: "Show a job's return code",
    options: ['jobid'],
    async run(call) {
      const { jobId, state, returnCode } = await findJob(call);
      if (returnCode === null) throw new InvalidInputError(lrcmdMessages.noReturnCode(jobId, state));
      await say(call.output, lrcmdMessages.returnCode(jobId, returnCode));
    },
  },
  stop: control('stop', 'End a job at its next checkpoint', 'is asked to stop'),
  cancel: control('cancel', 'End a job now, rolling back to its last checkpoint', 'is asked to cancel'),
  forcedCancel: control('forcedCancel', "Kill a job's processes", 'is forcibly cancelled'),
  suspend: {
    summary: `Hold a job at its next checkpoint, for ${DEFAULT_SUSPEND_SECONDS} seconds. 0 is until it is resumed`,
    options: ['jobid', 'seconds'],
    run(call) {
      const seconds = call.options.text('seconds') ?? DEFAULT_SUSPEND_SECONDS;
      if (!/^\d{1,10}$/.test(seconds)) throw badValue('seconds', 'a whole number');
      return request(call, 'suspend', 'is asked to suspend', `?seconds=${seconds}`);
    },
  },
  resume: control('resume', 'Let a suspended job go on', 'is asked to resume'),
  restart: {
    summary: 'Restart a restartable job. It keeps the values that are not given again',
    options: ['jobid'],
    takesSubstitutions: true,
    run: (call) => request(call, 'restart', 'is restarted', '', { parameters: call.options.substitutions }),
  },
  purge: {
    summary: 'Delete a job that is not running, with its log',
    options: ['jobid'],
    async run(call) {
      const { api, path, jobId } = await findJob(call);
      await api.json(path, { method: 'DELETE' });
      await say(call.output, lrcmdMessages.done(jobId, 'is purged'));
    },
  },
  output: printLog,
  getJobLog: printLog,
  saveJobLog: {
    summary: "Save a job's log: as an archive of its parts if the name ends in .zip, and otherwise as text",
    options: ['jobid', 'fileName'],
    async run(call) {
      const file = resolve(call.options.required('fileName'));
      const { api, job, jobId } = await findJob(call);
      await saveWhole(file, /\.zip$/i.test(file) ? zipOf(api, job) : bytesOf(logOf(api, job)));
      await say(call.output, lrcmdMessages.done(jobId, `has its log saved in ${file}`));
    },
  },
};
