// Gives work whose turn has come its log, its classes and its servants, and sees it to its end.

import type { EventEmitter } from 'node:events';
import type { ControlRequest } from '../engine/execution-control.js';
import { redactEnding } from '../engine/failure.js';
import type { Progress, Work } from '../engine/runtime.js';
import { hasSensitiveFields } from '../engine/sensitive/declared-fields.js';
import { maskCardNumbers } from '../engine/sensitive/masks.js';
import type { Snapshot } from '../engine/state-codec.js';
import { adapterMessages } from '../messages/catalogue/local-adapter.js';
import { hidePasswords } from '../messages/hide-passwords.js';
import { formatMessage, type Message } from '../messages/message.js';
import { fingerprintOf } from '../operator/fingerprint.js';
import type { Launcher, LoadedJob } from '../operator/launcher.js';
import { SubJobDesk } from '../operator/parallel/sub-job-desk.js';
import { jobSettings } from '../operator/prepare-job.js';
import { redactor } from '../operator/secrets.js';
import { type Ending, markStarted } from '../repository/execution-lifecycle.js';
import { type ExecutionIds, type ExecutionRecord, executionsOfInstance } from '../repository/executions.js';
import { findInstance } from '../repository/instances.js';
import { findTerms, type JobTerms } from '../repository/scheduler/job-terms.js';
import { findClasses } from '../repository/workload/classes.js';
import type { LogRecord } from '../servant/protocol.js';
import { assign } from './assign.js';
import type { ControllerEvents, ControllerSetup } from './controller-setup.js';
import { ExecutionRun, type RunSetup } from './execution-run.js';
import { JobLog, jobBanner } from './job-log.js';
import { Oversight } from './scheduler/oversight.js';
import { startWarnings } from './start-warnings.js';
import type { SuspensionTimer } from './suspension-timer.js';
import type { WatchedLateness, Workload } from './workload/workload.js';
import { xjclListing } from './xjcl-listing.js';

export interface Owned {
  readonly ids: ExecutionIds;
  /** Beside the server's own. */
  readonly operationGroups?: readonly string[];
  /** Aborted by a stop, so that a waiting job need not wait for a slot to end. */
  readonly stopped: AbortController;
  ended: Promise<void>;
  request?: ControlRequest;
  run?: ExecutionRun;
  /** Only the job's owner has one. */
  readonly suspension?: SuspensionTimer;
  lateness?: WatchedLateness;
  terms?: JobTerms;
}

export interface RunHost {
  readonly controller: Launcher & EventEmitter<ControllerEvents>;
  readonly setup: ControllerSetup;
  readonly workload: Workload;
}

export const NEVER_BEGAN: Ending = { batchStatus: 'STOPPED', interrupted: true };

/** For a job, or for a partition of another server's. Its end is the caller's to record. */
export async function runOwned(
  { controller, setup, workload }: RunHost,
  job: LoadedJob,
  owned: Owned,
  work: Work,
  onCollected?: (data: Snapshot) => void,
): Promise<Ending> {
  const { repository, pool, logFolder, serverId, restUrl = null, killsStalled, smf } = setup;
  const { tables } = repository;
  const { executionId, instanceId } = owned.ids;
  const [executions, instance] = [
    await executionsOfInstance(tables, instanceId),
    await findInstance(tables, instanceId),
  ];
  const execution = executions.find((one) => one.executionId === executionId);
  if (!execution || !instance) return NEVER_BEGAN;
  const jobLog = new JobLog(tables, logFolder, execution, instance.createTime, setup.jobLog);
  const isJob = work.kind === 'job';
  const fingerprint = isJob ? fingerprintOf(job) : execution.fingerprint;
  const terms = owned.terms ?? (await findTerms(tables, executionId));
  const classes =
    (isJob ? undefined : await findClasses(tables, executionId)) ?? workload.classify(instance, terms, job);
  if (isJob) {
    const operationGroups = [...(setup.operationGroups ?? []), ...(owned.operationGroups ?? [])];
    const place = { logPath: jobLog.folder, serverId, restUrl, operationGroups, fingerprint, classes };
    if (!(await markStarted(tables, owned.ids, place))) return NEVER_BEGAN;
    await smf?.jobStarts(executionId);
    controller.emit('state', owned.ids, 'STARTED');
  }

  const assignment = await assign(repository, instance, execution, job, setup.runOptionsFor(job.source), executions);
  const redactSecrets = redactor(assignment.secrets);
  // The servant masks what it knows. What COBOL or a child process prints passes it by.
  const isSensitive = hasSensitiveFields(job.model);
  const redact = isSensitive ? (text: string) => maskCardNumbers(redactSecrets(text)) : redactSecrets;
  const log = (from: Work, written: LogRecord) => {
    const record = { ...written, text: hidePasswords(redact(written.text)) };
    jobLog.append(from, record);
    controller.emit('log', executionId, from, record);
  };
  const progress = (reported: Progress) => void controller.emit('progress', executionId, reported);

  if (isJob) log(work, jobBanner(execution));
  for (const text of isJob ? xjclListing(job, execution.jobParameters, controller.secretParameters) : [])
    log(work, { level: 'info', text });
  const warn = (text: string) => log(work, { level: 'warn', text });
  for (const text of isJob ? await startWarnings(tables, instance, { ...execution, fingerprint }, job) : []) warn(text);
  const cancel = isJob ? () => controller.notify(executionId, 'cancel') : undefined;
  const tell = (message: Message) =>
    log(work, { level: message.id.endsWith('I') ? 'info' : 'warn', text: formatMessage(message) });
  owned.lateness?.logTo(tell);
  const classified = isJob && workload.describe(classes);
  if (classified) tell(classified);
  const workUnit = workload.workUnitOf(instance, terms?.accounting ?? '', classes);
  const oversight = await Oversight.begin({ tables, instance, executionId, serverId, terms, classes, warn }, cancel);
  owned.run = new ExecutionRun({
    meter: (pid, work) => oversight.meter(pid, work),
    threadRecords: (pid) => smf?.servantStarts(executionId, pid),
    tables,
    pool,
    assignment: { ...assignment, workUnit, reportsThreads: smf !== undefined },
    killsStalled,
    log,
    progress,
    ended: (work) => jobLog.end(work),
    callHosted: async (call, abandoned) =>
      setup.hosted?.call(call, instance.submitter, abandoned) ?? { fault: adapterMessages.needsAdapter() },
    placePartition: placerFor(setup, job, execution),
    subJobs: new SubJobDesk({
      tables,
      launcher: controller,
      top: instance,
      executionId,
      source: job.source,
      ...setup.subJobRoute?.(execution.queue),
      log: (logger, text) => jobLog.append(work, { level: 'info', logger, text: `\n${text}` }),
    }),
  });
  if (owned.request) owned.run.request(owned.request);
  const pacing = await workload.followPace(classes, tell, (pace) => owned.run?.setPace(pace));
  try {
    const ending = redactEnding(await oversight.end(owned.run.run(work, onCollected)), redact);
    await Promise.all([pacing.stop(), owned.lateness?.end()]);
    if (isJob) log(work, jobBanner(execution, ending));
    return ending;
  } finally {
    await pacing.stop();
    await jobLog.flush();
  }
}

function placerFor(
  setup: ControllerSetup,
  job: LoadedJob,
  { executionId, jobParameters: parameters }: ExecutionRecord,
): RunSetup['placePartition'] {
  const placer = setup.partitionPlacer;
  if (!placer || jobSettings(job, parameters).boolean('com.ibm.websphere.batch.partition.multiJVM') === false)
    return undefined;
  return (order) => placer.run({ ...order, executionId, source: job.source, parameters });
}
