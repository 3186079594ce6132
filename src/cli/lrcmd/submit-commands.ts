// Submitting a job, and the saved jobs that Compute Grid calls its job repository.
import { setTimeout as sleep } from 'node:timers/promises';
import { gridJobId } from '../../job/grid/job-id.js';
import { lrcmdMessages } from '../../messages/catalogue/wsgrid.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { JobReport } from '../../operator/reports.js';
import type { JobRequest } from '../../operator/scheduler/job-request.js';
import { say } from '../compute-grid/output.js';
import { readJobText } from '../remote/choose-job.js';
import { submit } from '../remote/remote-client.js';
import type { ServerApi } from '../remote/server-api.js';
import { remoteScheduler } from '../scheduler/remote-scheduler.js';
import type { Call, Command } from './command.js';

const NAMING_TRIES = 15;
const NAMING_PAUSE_MS = 200;

export const JOB_OPTIONS = ['xJCL', 'job', 'deployedJob', 'application'] as const;

/** A file or a deployed job, if one is given. */
async function definitionOf({ options, output }: Call): Promise<JobRequest | undefined> {
  options.exclude('xJCL', 'deployedJob');
  const [file, job] = [options.text('xJCL'), options.text('deployedJob')];
  if (job !== undefined) return { job, application: options.required('application', '-deployedJob') };
  if (file === undefined) return undefined;
  return { jobXml: await readJobText(file, output.note), application: options.text('application') };
}

export async function jobRequestOf(call: Call): Promise<JobRequest | undefined> {
  const { options } = call;
  const savedJob = options.text('job');
  if (savedJob === undefined) return definitionOf(call);
  options.exclude('job', 'xJCL');
  options.exclude('job', 'deployedJob');
  return { savedJob, application: options.text('application') };
}

export function needsJob(command: string): never {
  throw new InvalidInputError(lrcmdMessages.needs(`-cmd=${command}`, '-xJCL=FILE, -job=NAME or -deployedJob=NAME'));
}

async function save(call: Call): Promise<JobRequest> {
  const { options, output } = call;
  options.exclude('add', 'replace');
  const [name, definition] = [options.required('job', 'Saving a job'), await definitionOf(call)];
  if (!definition) throw new InvalidInputError(lrcmdMessages.needs('Saving a job', '-xJCL=FILE or -deployedJob=NAME'));
  await remoteScheduler(await call.connect()).savedJobs.save(name, { ...definition, replace: options.has('replace') });
  await say(output, lrcmdMessages.saved(name, 'stored'));
  return { savedJob: name };
}

/** Behind a dispatcher a job has no name until an executor has read it. The id is good without one. */
async function jobIdOf(api: ServerApi, instanceId: number): Promise<string> {
  for (let tries = 1; ; tries++) {
    // The job is submitted, and to fail now would invite a second one.
    const report = await api.json<JobReport>(`jobs/${instanceId}`).catch(() => undefined);
    const isComing = report?.jobName === '' && report.lifeCycle.state === 'submitted' && tries < NAMING_TRIES;
    if (!isComing) return gridJobId({ jobName: report?.jobName ?? '', instanceId });
    await sleep(NAMING_PAUSE_MS);
  }
}

export const submitCommands: Readonly<Record<string, Command>> = {
  submit: {
    summary: 'Submit a job, now or later. With -add or -replace, save it first under the name in -job',
    options: [...JOB_OPTIONS, 'add', 'replace', 'startDate', 'startTime'],
    takesSubstitutions: true,
    async run(call) {
      const { options, output } = call;
      const startAt = options.start();
      const saves = options.has('add') || options.has('replace');
      const request = (await (saves ? save(call) : jobRequestOf(call))) ?? needsJob('submit');
      const api = await call.connect();
      const json = { ...request, parameters: options.substitutions, startAt };
      const { instanceId } = await submit(api, json, undefined, lrcmdMessages.submitUnknown);
      await say(output, lrcmdMessages.done(await jobIdOf(api, instanceId), 'is submitted'));
    },
  },
  save: {
    summary: 'Save a job under a name',
    options: [...JOB_OPTIONS, 'add', 'replace'],
    run: async (call) => void (await save(call)),
  },
  show: {
    summary: 'Print a saved job',
    options: ['job'],
    async run({ options, output, connect }) {
      const name = options.required('job');
      const { jobXml, job, application } = await remoteScheduler(await connect()).savedJobs.find(name);
      if (jobXml === null) await say(output, lrcmdMessages.standsFor(name, job ?? '', application ?? ''));
      else await output.print(jobXml.endsWith('\n') ? jobXml : `${jobXml}\n`);
    },
  },
  remove: {
    summary: 'Remove a saved job',
    options: ['job'],
    async run({ options, output, connect }) {
      const name = options.required('job');
      await remoteScheduler(await connect()).savedJobs.remove(name);
      await say(output, lrcmdMessages.saved(name, 'removed'));
    },
  },
};
