import { setMaxListeners } from 'node:events';
import { type ControlRequest, isEndRequest, type Pace } from '../engine/execution-control.js';
import { describeFailure } from '../engine/failure.js';
import type { Outcome, PartitionWork, Progress, Work } from '../engine/runtime.js';
import type { Snapshot } from '../engine/state-codec.js';
import type { Properties } from '../job/context.js';
import { operatorMessages } from '../messages/catalogue/operator.js';
import { servantMessages } from '../messages/catalogue/servant.js';
import { serverMessages } from '../messages/catalogue/server.js';
import type { Message } from '../messages/message.js';
import type { SubJobDesk } from '../operator/parallel/sub-job-desk.js';
import type { Ending } from '../repository/execution-lifecycle.js';
import type { JobSource } from '../repository/instances.js';
import { forgetServant, recordServant } from '../repository/leases.js';
import type { Tables } from '../repository/schema.js';
import type { Assignment, HostedAnswer, HostedCall, LogRecord, Report } from '../servant/protocol.js';
import type { UsageMeter } from './scheduler/usage-meter.js';
import type { ServantPool } from './servant-pool.js';
import type { ServantProcess } from './servant-process.js';
import { serveSubJobs } from './serve-sub-jobs.js';
import type { ThreadRecords } from './smf/thread-records.js';

/** A servant reports at most this much less often than it makes progress. */
const STALL_GRACE_MS = 500;
/** A servant that spins never reads the request. */
const CANCEL_PATIENCE_SECONDS = 10;

export interface PartitionOrder {
  readonly executionId: number;
  readonly source: JobSource;
  /** With secrets masked. */
  readonly parameters: Properties;
  readonly work: PartitionWork;
  /** Aborted when the servant that asked for the partition has died. */
  readonly abandoned: AbortSignal;
  isStopping(): boolean;
  onCollected(data: Snapshot): void;
}

/** Has partitions run by other executors. */
export interface PartitionPlacer {
  run(order: PartitionOrder): Promise<Ending>;
}

export interface RunSetup {
  /** Without it, partitions run here. */
  placePartition?(order: Omit<PartitionOrder, 'executionId' | 'source' | 'parameters'>): Promise<Ending>;
  readonly subJobs: SubJobDesk;
  readonly tables: Tables;
  readonly pool: ServantPool;
  readonly assignment: Assignment;
  /** False under a debugger, where a pause is no stall. */
  readonly killsStalled: boolean;
  log(work: Work, record: LogRecord): void;
  /** The work logs nothing more. */
  ended?(work: Work): void;
  progress(progress: Progress): void;
  meter(pid: number, work: Work): UsageMeter;
  threadRecords(pid: number): ThreadRecords | undefined;
  callHosted(call: HostedCall, abandoned: AbortSignal): Promise<HostedAnswer>;
}

/** The servants of one execution: the job's own, and one for each flow or partition that it asks for. */
export class ExecutionRun {
  readonly #setup: RunSetup;
  readonly #servants = new Set<ServantProcess>();
  /** What a servant that starts now has to be told. */
  #requests: ControlRequest[] = [];
  #pace: Pace | undefined;
  #killed: Message | undefined;
  #hasLostExecutor = false;

  constructor(setup: RunSetup) {
    this.#setup = setup;
  }

  request(request: ControlRequest): void {
    if (this.#requests.at(-1) === request) return;
    this.#requests = [...this.#requests.filter((earlier) => earlier !== request), request];
    for (const servant of this.#servants) servant.send({ type: 'control', request });
    if (request === 'forcedCancel') this.kill(operatorMessages.forciblyCancelled());
    if (request !== 'cancel' || !this.#setup.killsStalled) return;
    const reason = serverMessages.killedAfterCancel(CANCEL_PATIENCE_SECONDS);
    setTimeout(() => this.kill(reason), CANCEL_PATIENCE_SECONDS * 1000).unref();
  }

  setPace(pace: Pace | undefined): void {
    this.#pace = pace;
    for (const servant of this.#servants) servant.send({ type: 'pace', pace });
  }

  kill(reason: Message): void {
    this.#killed = reason;
    for (const servant of this.#servants) servant.kill(reason);
  }

  /** `orphaned` says that the servant which asked for this work has died. */
  async run(work: Work, onCollected?: (data: Snapshot) => void, orphaned?: AbortSignal): Promise<Ending> {
    const { tables, pool, assignment } = this.#setup;
    const { executionId } = assignment.execution;
    const servant = pool.take(assignment.source.appFolder);
    const kill = () => servant.kill(this.#killed);
    const meter = this.#setup.meter(servant.identity.pid, work);
    let outcome: Ending;
    try {
      await recordServant(tables, executionId, servant.identity);
      if (this.#killed || orphaned?.aborted) kill();
      orphaned?.addEventListener('abort', kill);
      outcome = await this.#supervise(servant, work, meter, onCollected);
    } catch (error) {
      outcome = { batchStatus: 'FAILED', failure: describeFailure(error), interrupted: true };
    }
    orphaned?.removeEventListener('abort', kill);
    this.#setup.ended?.(work);

    // After a failure its state is not to be trusted, and whoever mends the code wants the new code to run.
    const isReusable = outcome.batchStatus !== 'FAILED' && !this.#killed && !servant.hasLeftovers;
    if (!isReusable) {
      servant.kill();
      await servant.death;
    }
    // A servant that stays on record is killed by the next restart, so it must not get other work.
    const forgetting = forgetServant(tables, executionId, servant.identity).then(
      () => true,
      () => false,
    );
    const [isForgotten] = await Promise.all([forgetting, meter.stop()]);
    if (isReusable && isForgotten) pool.giveBack(assignment.source.appFolder, servant);
    else servant.kill();
    const hasLostExecutor = this.#hasLostExecutor || this.#setup.subJobs.hasLostExecutor;
    return { ...outcome, lostExecutor: hasLostExecutor && outcome.batchStatus === 'FAILED' };
  }

  async #runChild(work: Work, onCollected: (data: Snapshot) => void, abandoned: AbortSignal): Promise<Ending> {
    const { placePartition } = this.#setup;
    if (work.kind !== 'partition' || !placePartition) return this.run(work, onCollected, abandoned);
    const isStopping = () => this.#requests.some(isEndRequest);
    const outcome = await placePartition({ work, abandoned, isStopping, onCollected }).catch(
      (error): Ending => ({ batchStatus: 'FAILED', failure: describeFailure(error) }),
    );
    this.#hasLostExecutor ||= outcome.lostExecutor === true;
    return outcome;
  }

  async #supervise(
    servant: ServantProcess,
    work: Work,
    meter: UsageMeter,
    onCollected?: (data: Snapshot) => void,
  ): Promise<Ending> {
    const { assignment, log, progress, killsStalled, callHosted } = this.#setup;
    const children: Promise<unknown>[] = [];
    const gone = new AbortController();
    setMaxListeners(0, gone.signal);
    let serving = Promise.resolve();
    const threadRecords = this.#setup.threadRecords(servant.identity.pid);
    let stallTimer: NodeJS.Timeout | undefined;

    const handle = (report: Report): Outcome | undefined => {
      threadRecords?.hear(report);
      if (report.type === 'progress') stallTimer?.refresh();
      if (report.type === 'log') log(work, report.record);
      if (report.type === 'progress') progress(report.progress);
      if (report.type === 'collected') onCollected?.(report.data);
      if (report.type === 'ended') meter.sample(report.cpuMicros);
      if (report.type === 'watch') {
        clearTimeout(stallTimer);
        stallTimer = killsStalled && report.timeoutMs !== null ? killIfStalled(servant, report.timeoutMs) : undefined;
      }
      if (report.type === 'call-hosted') {
        const { id, call } = report;
        callHosted(call, gone.signal).then((answer) => servant.send({ type: 'host-answered', id, answer }));
      }
      if (report.type === 'sub-jobs') {
        // An order that is under way when the servant dies is carried out before the execution ends.
        serving = serving.then(async () =>
          servant.send({ type: 'sub-jobs', ...(await serveSubJobs(this.#setup.subJobs, report)) }),
        );
      }
      if (report.type === 'dispatch') {
        const { child } = report;
        const ended = this.#runChild(
          report.work,
          (data) => servant.send({ type: 'child-collected', child, data }),
          gone.signal,
        );
        children.push(ended.then((outcome) => servant.send({ type: 'child-ended', child, outcome })));
      }
      return report.type === 'ended' ? report.outcome : undefined;
    };

    this.#servants.add(servant);
    const answer = await servant.ask(
      { type: 'run', assignment, work, requests: this.#requests, pace: this.#pace },
      handle,
    );
    this.#servants.delete(servant);
    clearTimeout(stallTimer);
    gone.abort();
    await Promise.all([...children, serving]);

    await threadRecords?.close(meter.lifetimeCpuMicros);
    if (!('died' in answer)) return answer;
    log(work, { level: 'error', text: answer.died.detail });
    return { batchStatus: 'FAILED', failure: answer.died, interrupted: true };
  }
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

function killIfStalled(servant: ServantProcess, timeoutMs: number): NodeJS.Timeout {
  const reason = servantMessages.stalled(servant.identity.pid, timeoutMs / 1000);
  return setTimeout(() => servant.kill(reason), Math.min(timeoutMs + STALL_GRACE_MS, LONGEST_TIMER_MS));
}
