// Puts the engine together with the repository and the data sources, for one piece of work.

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { format } from 'node:util';
import type { ExecutionControl } from '../engine/execution-control.js';
import { type Redact, redactEnding } from '../engine/failure.js';
import type { SubJobs } from '../engine/grid/parallel/sub-jobs.js';
import { runWork } from '../engine/run-work.js';
import type { Dispatcher, Outcome, Runtime, Supervisor, Work } from '../engine/runtime.js';
import { declaredFields, hasSensitiveFields } from '../engine/sensitive/declared-fields.js';
import type { Application, JobDefinition } from '../job/application.js';
import type { Logger } from '../job/context.js';
import { isDataSet, SPOOL_FOLDER } from '../job/data-sets.js';
import type { CallHosted } from '../job/services.js';
import { dataSetMessages } from '../messages/catalogue/data-sets.js';
import { adapterMessages } from '../messages/catalogue/local-adapter.js';
import { BatchError, InvalidInputError } from '../messages/errors.js';
import { formatMessage, type Message } from '../messages/message.js';
import { jobSettings } from '../operator/prepare-job.js';
import { inputGuard } from '../operator/scheduler/same-work.js';
import { redactor } from '../operator/secrets.js';
import { raiseAlert } from '../repository/alerts/alerts.js';
import { findInstanceValue } from '../repository/instance-values.js';
import type { Repository } from '../repository/open-repository.js';
import { DataSources } from '../repository/storage/data-sources.js';
import { durableStorage } from '../repository/storage/durable-storage.js';
import { saveCollected } from '../repository/sub-jobs.js';
import { RepositoryThreads } from '../repository/thread-store.js';
import { DryRunDataSources, dryRunDefinition } from './dry-run.js';
import { grantsOf } from './granted.js';
import type { Assignment, LogRecord } from './protocol.js';

/** The process that the work runs in. */
export interface Host {
  readonly repository: Repository;
  readonly application: Application;
  readonly definition: JobDefinition;
  readonly control: ExecutionControl;
  readonly supervisor: Supervisor & { stillAlive(): void };
  /** Not needed for work that stays in this process. */
  readonly dispatcher?: Dispatcher;
  readonly callHosted?: CallHosted;
  readonly subJobs: SubJobs;
  readonly observe?: Runtime['observe'];
  log(record: LogRecord): void;
  /** For text that leaves the process by another way than `log`. */
  maskOutput?(mask: Redact): void;
}

const noAdapter: CallHosted = () => Promise.reject(new BatchError(adapterMessages.needsAdapter()));

export async function runAssignment(assignment: Assignment, work: Work, host: Host): Promise<Outcome> {
  const { execution, source, options } = assignment;
  const { repository, control, supervisor } = host;
  const sensitive = await sensitiveFieldsOf(assignment, (warning) => logger().warn(formatMessage(warning)));
  const mask = sensitive?.mask ?? ((text: string) => text);
  const redactSecrets = redactor(assignment.secrets);
  host.maskOutput?.(mask);
  const logger = (name?: string): Logger => {
    const at =
      (level: LogRecord['level']) =>
      (...parts: unknown[]) =>
        host.log({ level, logger: name, text: mask(format(...parts)) });
    return { info: at('info'), warn: at('warn'), error: at('error') };
  };

  const threads = new RepositoryThreads(repository.tables, execution);
  const dataSources = new (options.dryRun ? DryRunDataSources : DataSources)({
    configured: { ...host.application.dataSources, ...options.dataSources },
    workFolder: source.workFolder,
    repository: repository.database,
    control,
    log: logger(),
    earlierOwnerMayBeAlive: execution.earlierOwnerMayBeAlive,
    stillAlive: () => supervisor.stillAlive(),
  });
  const inProcess: Dispatcher = {
    // A dry run has one transaction, so its work takes turns.
    concurrency: options.dryRun ? 1 : Infinity,
    run: (child, collected = () => {}) => runWork({ ...runtime, supervisor: { ...supervisor, collected } }, child),
  };
  const dataPath = (path: string) => {
    if (isDataSet(path)) throw new InvalidInputError(dataSetMessages.notHere(path));
    return resolve(source.workFolder, path);
  };
  const runtime: Runtime = {
    definition: options.dryRun ? dryRunDefinition(host.definition, options.dryRun.limit) : host.definition,
    execution,
    systemProperties: options.systemProperties,
    threads,
    storage:
      dataSources instanceof DryRunDataSources
        ? dataSources.storage(threads)
        : durableStorage(threads, dataSources, assignment.instanceUuid),
    dispatcher: announcingFlows(
      options.inProcess || options.dryRun ? inProcess : (host.dispatcher ?? inProcess),
      threads,
      concurrencyLimit(assignment, work),
    ),
    subJobs: host.subJobs,
    topJob: source.subJob && {
      link: source.subJob,
      send: (item) => saveCollected(repository.tables, execution.instanceId, item),
    },
    supervisor,
    control,
    logger,
    observe: host.observe,
    beforeStep: inputGuard(repository.tables, execution, logger()),
    redact: (text) => mask(redactSecrets(text)),
    redactSecrets,
    sensitive,
    async alertLateFile(stepName, { id, text }) {
      const message = { id, text: runtime.redact(text) };
      const remedy = { by: 'end of step', stepName } as const;
      await raiseAlert(repository.tables, execution, { kind: 'fileLate', key: [stepName], stepName, message, remedy });
    },
    confinement: options.confinement && grantsOf(source, options.confinement),
    callHosted: (!options.dryRun && host.callHosted) || noAdapter,
    dataPath,
    dataSets: {
      check() {},
      spoolPath: (name) =>
        resolve(
          source.workFolder,
          process.env.ZBATCH_SPOOL_DIR ?? '',
          SPOOL_FOLDER,
          `${assignment.instanceUuid}-${name}`,
        ),
      unwatched: (work) => supervisor.unwatched(work),
      recall: (key) => findInstanceValue(repository.tables, execution.instanceId, key),
      remember: (key, value) => threads.remember(key, value),
    },
    queues: {
      granted: [],
      ...options.queues,
      isDryRun: options.dryRun !== undefined,
      unwatched: (wait) => supervisor.unwatched(wait),
    },
    resourcePath: (path) => [resolve(source.appFolder, path)].find(existsSync) ?? dataPath(path),
  };

  try {
    const outcome = await runWork(runtime, work);
    return sensitive ? redactEnding(outcome, mask) : outcome;
  } finally {
    await dataSources.close();
  }
}

async function sensitiveFieldsOf({ model, execution, options }: Assignment, warn: (message: Message) => void) {
  if (!hasSensitiveFields(model)) return undefined;
  const declared = declaredFields(jobSettings({ model }, execution.parameters, options.systemProperties));
  return declared && new (await import('../engine/sensitive/sensitive-fields.js')).SensitiveFields(declared, warn);
}

/** Each partition and flow is a process. By nesting them, text from a request could multiply the limit without end. */
function concurrencyLimit({ source, options: { maxPartitions } }: Assignment, work: Work): number {
  if (maxPartitions === undefined) return Infinity;
  return source.deployed || work.kind === 'job' ? maxPartitions : 1;
}

/** On the side of the split, which outlives a flow whose process dies. */
function announcingFlows(dispatcher: Dispatcher, threads: RepositoryThreads, limit: number): Dispatcher {
  return {
    concurrency: Math.min(dispatcher.concurrency, limit),
    async run(work, onCollected) {
      if (work.kind === 'flow') await threads.announceFlow(work, 'started');
      const outcome = await dispatcher.run(work, onCollected);
      if (work.kind === 'flow') await threads.announceFlow(work, 'ended');
      return outcome;
    },
  };
}
