import { gridRequestMessages, wsgridMessages } from '../../messages/catalogue/wsgrid.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import { SYSTEM_RETURN_CODES } from '../../operator/life-cycle.js';
import type { GridReply, GridRequest } from '../../server/wsgrid/protocol.js';
import { exitStatusOf, HIGHEST_APPLICATION_STATUS } from '../compute-grid/exit-status.js';
import { fail, type Output, say, warn } from '../compute-grid/output.js';
import type { Conversation } from './conversation.js';
import type { Start } from './invocation.js';
import type { Plan } from './plan.js';
import { writeRestartFile } from './restart-file.js';

const WAIT_SECONDS = 20;

export interface Signals {
  /** Cancel the job, and wait for it to end. Its reason is the name of the signal. */
  readonly cancel: AbortSignal;
  /** Wait no longer. */
  readonly abandon: AbortSignal;
}

interface Setup {
  readonly conversation: Conversation;
  readonly plan: Plan;
  readonly restartFile: string | undefined;
  readonly silenceSeconds: number | undefined;
  readonly output: Output;
  readonly signals: Signals;
}

/** In a job's log. The default is the start of its newest execution. */
interface Place {
  readonly jobId: string;
  readonly position?: string;
}

/** Stands in for one job before a scheduler: it lives as long as the job, and ends as the job does. */
export class StandIn {
  readonly #setup: Setup;
  #hasCancelled = false;

  constructor(setup: Setup) {
    this.#setup = setup;
  }

  /** Gives the exit status. */
  async run(): Promise<number> {
    const { task } = this.#setup.plan;
    if (task.action === 'attach') return this.#finish(await this.#follow(task));
    const started = await this.#start(task);
    return started ? this.#finish(await this.#follow(started)) : exitStatusOf(SYSTEM_RETURN_CODES.cancelled);
  }

  /** Gives undefined if it was cancelled in time to start nothing. */
  async #start(task: Start): Promise<Place | undefined> {
    const { conversation, plan, restartFile, output, signals } = this.#setup;
    const { requestId } = plan;
    writeRestartFile(restartFile, plan.during);
    let started: GridReply;
    try {
      started = (await conversation.ask({ ...task, requestId }, signals.cancel)) ?? (await this.#cancel({ requestId }));
    } catch (error) {
      if (!(error instanceof BatchError)) throw error;
      // The run that was killed restarted this job with other values.
      if (task.action === 'restart' && plan.isResumed && error.id === gridRequestMessages.otherRequest.id) {
        await say(output, wsgridMessages.reattached(task.jobId));
        return { jobId: task.jobId };
      }
      const explained = this.#settle(error);
      if (!this.#hasCancelled || error.id !== gridRequestMessages.refused.id) throw explained;
      fail(output, error);
      return undefined;
    }
    const how = task.action === 'submit' ? 'submitted' : 'restarted';
    const isEarlier = started.replayed && !plan.isFresh;
    await say(
      output,
      isEarlier ? wsgridMessages.reattached(started.jobId) : wsgridMessages.started(started.jobId, how),
    );
    return started;
  }

  /** The restart file forgets the request only if no copy of it has started a job, or ever can. */
  #settle(error: BatchError): BatchError {
    const { conversation, plan, restartFile } = this.#setup;
    const { refused, otherRequest, purged } = gridRequestMessages;
    const isOnlyCopy = plan.isFresh && !conversation.wasRepeated && !this.#hasCancelled;
    const isSpent = error.id === otherRequest.id || error.id === purged.id;
    if (error.id !== refused.id && !isSpent && !(isOnlyCopy && error instanceof InvalidInputError))
      return new BatchError(wsgridMessages.outcomeUnknown(error.message, plan.requestId), { cause: error });

    const isStuck = isSpent && plan.isResumed;
    if (!isStuck) writeRestartFile(restartFile, plan.ifRefused);
    const blamesFile = isStuck || (plan.isRestartByFile && error.id === refused.id);
    return blamesFile ? new InvalidInputError(wsgridMessages.notRestarted(error.message, restartFile ?? '')) : error;
  }

  async #follow({ jobId, position }: Place): Promise<GridReply> {
    const { conversation, silenceSeconds: cancelAfterSeconds, output, signals, plan } = this.#setup;
    let isAttached = plan.task.action !== 'attach';
    try {
      for (let waitSeconds = 0, lastWaiting: string | null = null; ; waitSeconds = WAIT_SECONDS) {
        if (signals.cancel.aborted && !this.#hasCancelled) await this.#cancel({ jobId });
        const request: GridRequest = { action: 'follow', jobId, position, waitSeconds, cancelAfterSeconds };
        const reply = await (this.#hasCancelled ? this.#insist(request) : conversation.ask(request, signals.cancel));
        if (!reply) continue;
        ({ jobId, position } = reply);
        isAttached = true;
        await output.print(reply.log);
        if (reply.ended) return reply;
        if (reply.waiting && reply.waiting !== lastWaiting)
          await say(output, wsgridMessages.waiting(jobId, reply.waiting));
        lastWaiting = reply.waiting;
      }
    } catch (error) {
      if (!(error instanceof BatchError) || (!isAttached && error instanceof InvalidInputError)) throw error;
      throw new BatchError(wsgridMessages.lostTouch(error.message, jobId), { cause: error });
    }
  }

  #cancel(target: { jobId: string } | { requestId: string }): Promise<GridReply> {
    const { output, signals } = this.#setup;
    this.#hasCancelled = true;
    warn(output, wsgridMessages.cancelling(signals.cancel.reason));
    return this.#insist({ action: 'cancel', ...target });
  }

  async #insist(request: GridRequest): Promise<GridReply> {
    const reply = await this.#setup.conversation.ask(request, this.#setup.signals.abandon);
    if (!reply) throw new BatchError(wsgridMessages.interrupted());
    return reply;
  }

  async #finish({ jobId, state, returnCode, failure }: GridReply): Promise<number> {
    const { plan, restartFile, output } = this.#setup;
    const code = returnCode ?? SYSTEM_RETURN_CODES.executionFailed;
    if (failure) output.note(failure);
    await say(output, wsgridMessages.ended(jobId, state, code));
    const isRestartable = state === 'restartable';
    try {
      writeRestartFile(
        restartFile,
        isRestartable ? { 'restart-job': jobId, 'job-digest': plan.during['job-digest'] } : {},
      );
      if (isRestartable && restartFile) await say(output, wsgridMessages.restartWritten(restartFile));
    } catch (error) {
      // The scheduler must still learn how the job ended. The file makes the next run report this job, not repeat it.
      fail(output, error);
    }
    if (state !== 'ended' || (code >= 0 && code <= HIGHEST_APPLICATION_STATUS)) return exitStatusOf(code);
    // 256 would pass for success, and 244 for a restartable job.
    warn(output, wsgridMessages.codeTooLarge(code, HIGHEST_APPLICATION_STATUS));
    return HIGHEST_APPLICATION_STATUS;
  }
}
