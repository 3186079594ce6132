// Runs a job in the test's own process: the real engine and operator, on a repository in memory.

import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { OverrideRequest } from '../engine/overrides.js';
import type { Application, JobDefinition } from '../job/application.js';
import { job as jobNamed } from '../job/builder/job.js';
import type { StepBuilder } from '../job/builder/step.js';
import type { Properties } from '../job/context.js';
import { allElements, type Job } from '../job/model.js';
import { adapterMessages } from '../messages/catalogue/local-adapter.js';
import { testingMessages } from '../messages/catalogue/testing.js';
import { BatchError, InvalidInputError } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';
import { administrator } from '../operator/access.js';
import { BatchService } from '../operator/batch-service.js';
import { jobInFile, namedJob } from '../operator/job-files.js';
import type { JobParameters } from '../operator/job-operator.js';
import type { ExecutionIds } from '../repository/executions.js';
import { isJobModule, type JobSource } from '../repository/instances.js';
import { openRepository, type Repository } from '../repository/open-repository.js';
import { jobsOf } from '../servant/application-contents.js';
import { InProcessLauncher, type Trial } from './in-process-launcher.js';
import { Interruption, type ItemPlace } from './interruption.js';
import { type JobResult, resultOf } from './job-result.js';

/** Job XML, the path or URL of a job file, the name of a job in the application, or a job from the builder. */
export type JobUnderTest = string | URL | JobDefinition;

export interface ExecutionOptions {
  /** A restart lays them over the earlier ones. */
  readonly parameters?: JobParameters;
  /** URLs by name, over the application's. A restart lays them over the earlier ones. */
  readonly dataSources?: Readonly<Record<string, string>>;
  readonly failAt?: number | ItemPlace;
  readonly stopAt?: number | ItemPlace;
}

export interface RunJobOptions extends ExecutionOptions {
  /** The default export of the application's index. */
  readonly application?: Application;
  /** Where relative paths start. The default is the current folder. */
  readonly folder?: string;
  /** Over the environment. */
  readonly systemProperties?: Properties;
  /** Stand-ins for the services that native programs host, by `REGISTRATION/SERVICE`. */
  readonly hosted?: Readonly<Record<string, (request: Buffer) => Uint8Array | Promise<Uint8Array>>>;
}

export interface JobRun extends JobResult {
  restart(options?: ExecutionOptions & { readonly override?: OverrideRequest }): Promise<JobRun>;
}

interface Instance extends RunJobOptions {
  readonly repository: Repository;
  readonly application: Application;
  readonly onlyStep: string | undefined;
}

/** Resolves when the job has ended, however it ended. It rejects only if the job cannot start. */
export function runJob(job: JobUnderTest, options: RunJobOptions = {}): Promise<JobRun> {
  return start(job, undefined, options);
}

/** Runs one step with its job's properties, but without the job's listeners and without its transitions. */
export function runStep(job: JobUnderTest, stepName: string, options?: RunJobOptions): Promise<JobRun>;
export function runStep<In, Out>(step: StepBuilder<In, Out>, options?: RunJobOptions): Promise<JobRun>;
export function runStep(subject: JobUnderTest | StepBuilder, second?: string | RunJobOptions, third?: RunJobOptions) {
  if (typeof second === 'string') return start(subject as JobUnderTest, second, third ?? {});
  const { model, ...inline } = jobNamed('test').steps(subject as StepBuilder);
  return start({ ...inline, model: withOnlyStep(model, model.elements[0]?.id ?? '') }, undefined, second ?? {});
}

async function start(job: JobUnderTest, onlyStep: string | undefined, options: RunJobOptions): Promise<JobRun> {
  const { application: given = {}, parameters = {} } = options;
  const isBuilt = typeof job !== 'string' && !(job instanceof URL);
  const application = isBuilt ? { ...given, jobs: { ...jobsOf(given), [job.model.id]: job } } : given;
  const workFolder = resolve(options.folder ?? '.');
  const source = { ...(isBuilt ? inFolder(workFolder, job.model.id, null) : sourceOf(job, workFolder)), workFolder };
  const instance = { ...options, application, onlyStep, repository: await openRepository('sqlite::memory:') };
  return execute(instance, options, (service) => service.submit({ source, parameters }));
}

function inFolder(appFolder: string, jobXmlName: string | null, jobXml: string | null): JobSource {
  return {
    appName: basename(appFolder),
    appFolder,
    jobXmlName,
    jobFile: null,
    jobXml,
    workFolder: appFolder,
    deployed: true,
  };
}

function sourceOf(job: string | URL, folder: string): JobSource {
  if (typeof job === 'string' && job.trimStart().startsWith('<')) return inFolder(folder, null, job.trimStart());
  const path = job instanceof URL ? fileURLToPath(job) : job;
  const isPath = path.includes('/') || (path.includes('.') && existsSync(resolve(folder, path)));
  const source = isPath ? jobInFile(resolve(folder, path)) : namedJob(path, folder);
  if (isJobModule(source.jobFile ?? '')) throw new InvalidInputError(testingMessages.jobModule(path));
  return source;
}

async function execute(
  instance: Instance,
  options: ExecutionOptions,
  begin: (service: BatchService) => Promise<ExecutionIds>,
): Promise<JobRun> {
  const { repository, application, onlyStep } = instance;
  const dataSources = { ...instance.dataSources, ...options.dataSources };
  const interruptions = (['failAt', 'stopAt'] as const).flatMap((option) =>
    options[option] === undefined ? [] : new Interruption(option, options[option]),
  );
  const trial: Trial = {
    options: { dataSources, systemProperties: { ...(process.env as Properties), ...instance.systemProperties } },
    adapt(whole, control) {
      const definition = onlyStep === undefined ? whole : { ...whole, model: withOnlyStep(whole.model, onlyStep) };
      return interruptions.reduce((adapted, interruption) => interruption.addTo(adapted, control), definition);
    },
    async callHosted(name, request) {
      const { hosted = {} } = instance;
      const service = Object.hasOwn(hosted, name) ? hosted[name] : undefined;
      if (!service) throw new BatchError(adapterMessages.noStandIn(name, didYouMean(name, Object.keys(hosted))));
      return Buffer.from(await service(Buffer.from(request)));
    },
    log: [],
    errors: [],
  };
  const launcher = new InProcessLauncher(repository, application, trial);
  const service = new BatchService(repository.tables, launcher, administrator('test'));
  const { executionId } = await begin(service);
  const result = await resultOf(service, executionId, trial);

  const missed = interruptions.find(({ hasHappened }) => !hasHappened);
  if (missed) {
    const ending = `${result.batchStatus}${result.failure === null ? '.' : `: ${result.failure}`}`;
    throw new BatchError(testingMessages.neverReached(missed.option, missed.place.item, ending));
  }
  return {
    ...result,
    restart: (next = {}) =>
      execute({ ...instance, dataSources }, next, (later) =>
        later.restart(executionId, {
          parameters: next.parameters ?? {},
          keepParameters: true,
          override: next.override,
        }),
      ),
  };
}

function withOnlyStep(model: Job, stepName: string): Job {
  const steps = [...allElements(model.elements)].filter((element) => element.kind === 'step');
  const step = steps.find(({ id }) => id === stepName);
  const grid = step?.grid && { ...step.grid, guard: undefined };
  if (step) return { ...model, listeners: [], elements: [{ ...step, grid, next: undefined, transitions: [] }] };
  const names = steps.map(({ id }) => id);
  throw new InvalidInputError(testingMessages.noSuchStep(model.id, stepName, didYouMean(stepName, names)));
}
