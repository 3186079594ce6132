// The top job's side of its sub-jobs: it starts them, passes requests on, and tells the analyzer what they did.
import { setTimeout as sleep } from 'node:timers/promises';
import { RollbackLogicalTXException, type SubJobAnalyzer } from '../../../job/grid/parallel.js';
import { parallelMessages } from '../../../messages/catalogue/parallel.js';
import { BatchError } from '../../../messages/errors.js';
import { formatMessage, type Message } from '../../../messages/message.js';
import type { ControlRequest } from '../../execution-control.js';
import { errorMessage } from '../../failure.js';
import { revive } from '../../state-codec.js';
import type { StepThread } from '../../step-thread.js';
import type { SubJobEnd, SubJobOrder, SubJobStatus, SubJobs } from './sub-jobs.js';
import type { Share, TransactionLog } from './transaction-log.js';

const POLL_MS = 50;
/** So that a failure or a request is seen while many sub-jobs are still to be submitted. */
const LAUNCHES_PER_LOOK = 16;

interface WatchParts {
  readonly thread: StepThread;
  readonly subJobs: SubJobs;
  readonly log: TransactionLog;
  readonly analyzer: SubJobAnalyzer;
  readonly maxConcurrent: number;
  orderFor(number: number, share: Share): SubJobOrder;
}

export function failureOf(jobId: string, { state, failure }: SubJobEnd): BatchError {
  return new BatchError(parallelMessages.subJobFailed(jobId, state, failure));
}

export class SubJobWatch {
  /** By number: the sub-job that has each share now, as of the last look. */
  current = new Map<number, SubJobStatus>();
  readonly #parts: WatchParts;
  /** An analyzer that has failed hears nothing more until a restart, so that it misses nothing. */
  #isAnalyzerBroken = false;
  #isRollingBack = false;
  #hasSuspended = false;
  #isHeld = false;

  constructor(parts: WatchParts) {
    this.#parts = parts;
  }

  async look(): Promise<void> {
    const { thread, subJobs, log } = this.#parts;
    const all = await subJobs.look(thread.step.id);
    const isCurrent = ({ number, round }: SubJobStatus) => log.entry.shares[number - 1]?.round === round;
    this.current = new Map(all.filter(isCurrent).map((subJob) => [subJob.number, subJob]));
    for (const old of all)
      if (!isCurrent(old) && old.end?.state === 'restartable') await subJobs.abandon(old.instanceId);
  }

  /** The numbers of the shares that no sub-job has brought to an end. */
  get unfinished(): number[] {
    const numbers = this.#parts.log.entry.shares.map((_, index) => index + 1);
    return numbers.filter((number) => this.current.get(number)?.end?.state !== 'ended');
  }

  /** Runs what is unfinished. Returns once no sub-job runs; a failure is left in the thread. */
  async run(): Promise<void> {
    const { signal } = this.#parts.thread.runtime.control;
    // The analyzer may be waiting for a lock that a sub-job frees only once it is told to end.
    const passOnNow = () => this.#passOn(this.#ending).catch(() => {});
    signal.addEventListener('abort', passOnNow);
    await this.#run().finally(() => signal.removeEventListener('abort', passOnNow));
  }

  async #run(): Promise<void> {
    const { thread, maxConcurrent } = this.#parts;
    const { control } = thread.runtime;
    const due = this.unfinished;
    const launched = new Set<number>();
    for (;;) {
      await this.look();
      this.#noteFailures([...this.current.values()].filter(({ number }) => launched.has(number)));
      await this.#analyze();
      const running = this.#running;
      const isEnding = thread.endStatus !== undefined || control.stopping;
      if (running.length === 0 && (isEnding || due.length === 0)) return this.#setHeld(false);

      await this.#passOn(this.#ending);
      const room = isEnding || control.suspending ? 0 : Math.min(maxConcurrent - running.length, LAUNCHES_PER_LOOK);
      const next = due.splice(0, Math.max(0, room));
      for (const number of next) if (!thread.endStatus && (await this.#launch(number))) launched.add(number);
      if (next.length === 0) await this.#pause();
    }
  }

  /** Cancels those that still run, and waits until the analyzer has heard of them all. */
  async cancelAll(): Promise<void> {
    this.#isRollingBack = true;
    for (;;) {
      await this.look();
      await this.#passOn(this.#ending ?? 'cancel');
      await this.#analyze();
      if (this.#running.length === 0) break;
      await this.#pause();
    }
    this.#isRollingBack = false;
  }

  get #ending(): 'stop' | 'cancel' | undefined {
    const { endStatus, runtime } = this.#parts.thread;
    if (endStatus === 'FAILED' || runtime.control.cancelling) return 'cancel';
    return runtime.control.stopping ? 'stop' : undefined;
  }

  /** A look costs more the more sub-jobs there are. */
  #pause(): Promise<void> {
    return sleep(Math.max(POLL_MS, this.current.size / 2));
  }

  get #running(): SubJobStatus[] {
    return [...this.current.values()].filter(({ end }) => end === null);
  }

  /** The first failure is the cause. Those that follow it have mostly been cancelled for it. */
  #noteFailures(launched: readonly SubJobStatus[]): void {
    const { thread } = this.#parts;
    for (const { jobId, end } of launched) {
      if (thread.endStatus || !end || end.state === 'ended') continue;
      if (!thread.runtime.control.stopping || end.failure !== null) thread.fail(failureOf(jobId, end));
    }
  }

  async #launch(number: number): Promise<boolean> {
    const { thread, subJobs, log, orderFor } = this.#parts;
    const order = orderFor(number, log.entry.shares[number - 1] as Share);
    const earlier = this.current.get(number);
    try {
      if (earlier) await subJobs.restart(earlier.instanceId, order);
      const jobId = earlier?.jobId ?? (await subJobs.submit(order));
      this.#tell(parallelMessages.launched(number, jobId, earlier ? 'restarted' : 'submitted'));
      return true;
    } catch (error) {
      thread.fail(new BatchError(parallelMessages.notLaunched(number, errorMessage(error))));
      return false;
    }
  }

  /** A sub-job that an operator has suspended by itself is left so, until the top job is resumed. */
  async #passOn(ending: 'stop' | 'cancel' | undefined): Promise<void> {
    const { thread, subJobs } = this.#parts;
    const { suspending } = thread.runtime.control;
    const request: ControlRequest | undefined =
      ending ?? (suspending ? 'suspend' : this.#hasSuspended ? 'resume' : undefined);
    this.#hasSuspended = request === 'suspend';
    const running = this.#running;
    for (const subJob of running) {
      if (request && subJob.request !== request) await subJobs.control(subJob.instanceId, request);
    }
    await this.#setHeld(request === 'suspend' && running.every(({ isHeld }) => isHeld));
  }

  async #setHeld(isHeld: boolean): Promise<void> {
    const { runtime, state } = this.#parts.thread;
    if (isHeld !== this.#isHeld) await runtime.threads.setSuspended(state.stepExecutionId, isHeld);
    this.#isHeld = isHeld;
  }

  async #analyze(): Promise<void> {
    const { thread, log, subJobs, analyzer } = this.#parts;
    const named = [thread.job.context.jobName, log.entry.txId] as const;
    for (const { number, jobId, instanceId, executionId, end, collected } of this.current.values()) {
      const share = () => log.entry.shares[number - 1] as Share;
      const isNewEnd = end !== null && share().reported !== executionId;
      // After an end it reads on to the very last item. Before, one page is enough for this look.
      for (let isDue = isNewEnd || share().analyzed < collected; isDue && analyzer.analyze; ) {
        const items = this.#isAnalyzerBroken ? [] : await subJobs.collected(instanceId, share().analyzed);
        for (const { number: analyzed, data } of items) {
          await this.#deliver(number, { analyzed }, () => analyzer.analyze?.(...named, jobId, revive(data)));
        }
        isDue = isNewEnd && items.length > 0;
      }
      if (!isNewEnd || this.#isAnalyzerBroken) continue;
      await subJobs.mergeLog(executionId);
      this.#tell(parallelMessages.ended(jobId, end.state, end.returnCode));
      const call = () => analyzer.analyzeReturnCode?.(...named, jobId, end.returnCode);
      await this.#deliver(number, { reported: executionId }, call);
    }
  }

  /** What the call did commits with the note that it was made. A call that asks for a rollback has been made. */
  async #deliver(number: number, note: Partial<Share>, call: () => unknown): Promise<void> {
    const { thread, log } = this.#parts;
    if (this.#isAnalyzerBroken) return;
    try {
      await call();
    } catch (error) {
      this.#isAnalyzerBroken = !(error instanceof RollbackLogicalTXException);
      // To ask for the rollback that recovery is at already must not fail the restart.
      if (this.#isAnalyzerBroken || !this.#isRollingBack) thread.fail(error);
      if (this.#isAnalyzerBroken) return thread.state.rollback();
    }
    await log.writeShare(number, note);
  }

  #tell(message: Message): void {
    this.#parts.thread.runtime.logger().info(formatMessage(message));
  }
}
