// The servant process: it loads one application, and runs one job, flow or partition at a time.

import { existsSync } from 'node:fs';
import { loadPg } from '../database/postgres/load-pg.js';
import { ExecutionControl } from '../engine/execution-control.js';
import { describeFailure } from '../engine/failure.js';
import { armFaultPoint, faultPoint } from '../engine/fault-points.js';
import type { Dispatcher, Outcome } from '../engine/runtime.js';
import type { Snapshot } from '../engine/state-codec.js';
import type { Application, JobDefinition } from '../job/application.js';
import { servantMessages } from '../messages/catalogue/servant.js';
import { BatchError, InvalidInputError } from '../messages/errors.js';
import { ownCpuMicros } from '../operator/processes.js';
import { isJobModule, type JobSource } from '../repository/instances.js';
import { SERVANT_TITLE } from '../repository/lock-holders.js';
import { openRepository, type Repository } from '../repository/open-repository.js';
import { cobolProcess } from '../zos/cobol/process-state.js';
import { describeApplication, jobsOf, linkJob } from './application-contents.js';
import { captureOutput, die, maskOutput, remoteSupervisor, report, reportCrash } from './controller-link.js';
import { handleEvent } from './handle-event.js';
import { loadApplication, loadJobModule } from './load-application.js';
import { callHosted, hostAnswered, serve } from './native-calls.js';
import { type Order, REPORT_FD, type Report } from './protocol.js';
import { remoteSubJobs, takeAnswer } from './remote-sub-jobs.js';
import { reportThread } from './report-threads.js';
import { runAssignment } from './run-assignment.js';
import { enterWorkUnit } from './work-unit.js';

type OrderOf<Type> = Extract<Order, { type: Type }>;

const children = new Map<number, { onCollected?: (data: Snapshot) => void; resolve: (outcome: Outcome) => void }>();
let childCount = 0;
let control: ExecutionControl | undefined;
let repository: Repository | undefined;

const dispatcher: Dispatcher = {
  concurrency: Infinity,
  run: (work, onCollected) =>
    new Promise((resolve) => {
      children.set(++childCount, { onCollected, resolve });
      report({ type: 'dispatch', child: childCount, work });
    }),
};

/** While the controller records the job. */
function preloadPg(): void {
  try {
    loadPg();
  } catch {
    // The first connection tells of a missing driver.
  }
}

async function inspect({ appFolder, jobModule, repositoryDialect }: OrderOf<'inspect'>): Promise<void> {
  try {
    const application = await loadApplication(appFolder);
    const moduleJob = jobModule === undefined ? undefined : await loadJobModule(jobModule);
    report({ type: 'inspected', application: describeApplication(application, moduleJob) });
    if (repositoryDialect === 'postgres') preloadPg();
  } catch (error) {
    if (!(error instanceof BatchError)) throw error;
    report({ type: 'refused', reason: { id: error.id, text: error.text } });
  }
}

async function jobInCode(
  { jobFile, jobXml, jobXmlName }: JobSource,
  application: Application,
): Promise<JobDefinition | undefined> {
  if (jobFile !== null && isJobModule(jobFile)) return loadJobModule(jobFile);
  return jobXml === null ? jobsOf(application)[jobXmlName ?? ''] : undefined;
}

/** A timer or child process that one job leaves behind could exit, throw or spin in the middle of the next. */
const pendingWork = () =>
  process.getActiveResourcesInfo().filter((kind) => /^(Timeout|ProcessWrap)$/.test(kind)).length;

async function run({ assignment, work, requests, pace }: OrderOf<'run'>): Promise<void> {
  const { source, model } = assignment;
  const cpuBefore = ownCpuMicros();
  const leaveWorkUnit = assignment.workUnit && enterWorkUnit(assignment.workUnit);
  control = new ExecutionControl();
  control.setPace(pace);
  for (const request of requests) control.request(request);

  if (!existsSync(source.workFolder)) throw new InvalidInputError(servantMessages.noWorkFolder(source.workFolder));
  process.chdir(source.workFolder);
  repository ??= await openRepository(assignment.repositoryUrl);
  const application = await loadApplication(source.appFolder);
  const pendingBefore = pendingWork();
  const outcome = await runAssignment(assignment, work, {
    repository,
    application,
    definition: linkJob(model, application, await jobInCode(source, application)),
    control,
    dispatcher,
    callHosted,
    subJobs: remoteSubJobs,
    supervisor: remoteSupervisor(),
    observe: assignment.reportsThreads ? reportThread : undefined,
    log: (record) => report({ type: 'log', record }),
    maskOutput,
  });

  control = undefined;
  flushOutput();
  if (work.kind === 'job') faultPoint('job-ended');
  const hasLeftovers = leaveWorkUnit?.() === false || pendingWork() > pendingBefore || cobolProcess.stale.size > 0;
  report({ type: 'ended', outcome, hasLeftovers, cpuMicros: ownCpuMicros() - cpuBefore });
}

function obey(order: Order): void {
  switch (order.type) {
    case 'inspect':
      inspect(order).catch(crash);
      break;
    case 'run':
      run(order).catch(crash);
      break;
    case 'event':
      handleEvent(order, flushOutput).catch(crash);
      break;
    case 'serve':
      serve(order, flushOutput).catch(crash);
      break;
    case 'host-answered':
      hostAnswered(order.id, order.answer);
      break;
    case 'control':
      control?.request(order.request);
      break;
    case 'sub-jobs':
      takeAnswer(order);
      break;
    case 'pace':
      control?.setPace(order.pace);
      break;
    case 'child-collected':
      children.get(order.child)?.onCollected?.(order.data);
      break;
    case 'child-ended':
      children.get(order.child)?.resolve(order.outcome);
      children.delete(order.child);
  }
}

function crash(error: unknown): never {
  flushOutput();
  reportCrash(describeFailure(error));
  die();
}

const flushOutput = captureOutput();
cobolProcess.lastWords = (message) => ({
  fd: REPORT_FD,
  line: JSON.stringify({ type: 'crashed', failure: { message, detail: message } } satisfies Report),
});
process.title = SERVANT_TITLE;
process.on('uncaughtException', crash);
process.on('unhandledRejection', crash);
process.on('disconnect', die);
// A service manager signals every process of a server, and the controller decides when idle servants end.
for (const signal of ['SIGTERM', 'SIGINT'] as const) process.on(signal, () => control?.request('stop'));
process.on('message', obey);
if (!process.connected) die();
if (process.env.ZBATCH_FAULT) armFaultPoint(process.env.ZBATCH_FAULT);
