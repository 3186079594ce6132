// The `processJobStep` loop as a chunk step: each call is a read, and the streams' positions are its checkpoint.

import { inspect } from 'node:util';
import type { Awaitable, ItemReader } from '../../job/artifacts.js';
import type { GridWork } from '../../job/grid/model.js';
import {
  BatchConstants,
  type BatchJobStep,
  type CheckpointPolicyAlgorithm,
  type StepCode,
} from '../../job/grid/programming-model.js';
import { gridMessages } from '../../messages/catalogue/grid.js';
import { BatchError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { andThen } from '../awaitable.js';
import type { CheckpointPolicy } from '../chunk/checkpoint-policy.js';
import { ChunkStep } from '../chunk/chunk-step.js';
import { FaultPolicy } from '../chunk/fault-policy.js';
import { listenerHooks } from '../chunk/listener-hooks.js';
import { ReaderPlace } from '../chunk/reader-place.js';
import { CallLedger } from './call-ledger.js';
import type { GridContext } from './grid-context.js';
import type { SavedScope } from './parallel/sub-job-scope.js';
import { returnCodeFrom, type StepEnd } from './step-end.js';
import { StepStream, type StreamPosition } from './step-stream.js';

const DEFAULT_TIMEOUT_SECONDS = 60;

interface LoopCheckpoint {
  readonly streams: ReadonlyMap<string, StreamPosition>;
  /** Once this has committed, the step's class is not called again. */
  readonly end: StepEnd | null;
  readonly subJob?: SavedScope;
}

export async function runStepLoop(
  context: GridContext,
  grid: GridWork,
  step: BatchJobStep,
  job: { hasBegun: boolean },
): Promise<StepEnd | undefined> {
  const { thread } = context;
  const started = performance.now();
  const ledger = new CallLedger(context);
  const streams: StepStream[] = [];
  for (const model of grid.streams) streams.push(await StepStream.create(context, model, ledger));
  ledger.input = streams.find(({ stream }) => stream.read)?.stream;
  const made = await context.make<CheckpointPolicyAlgorithm>(grid.checkpointAlgorithm, 'ShouldCheckpointBeExecuted');
  await made.artifact.initialize?.(made.properties);

  await context.subJob?.beginStep(context);

  const loop = new StepLoop({ context, className: grid.artifact.ref, step, streams, ledger });
  const onRetry = (...given: unknown[]) => loop.retrying(given.at(-1));
  await new ChunkStep({
    thread,
    reader: loop,
    place: new ReaderPlace(thread, loop),
    processor: { processItem: () => ledger.outcome() },
    writer: { writeItems: () => loop.flush() },
    checkpoints: loop.policy(made.artifact),
    faults: new FaultPolicy(thread, {
      retryable: grid.retry?.errors,
      retryLimit: String(grid.retry?.limit ?? 0),
      limitsEachChunk: true,
    }),
    hooks: listenerHooks([...thread.listeners, { onRetryReadException: onRetry, onRetryWriteException: onRetry }]),
    condemn: (cause) => ledger.condemnLastRead(cause),
    alwaysWrites: true,
    async onChunk(chunk) {
      ledger.begin(chunk);
      await loop.setUpIfDue();
      ledger.beginCalls();
      job.hasBegun = true;
    },
  }).run();

  const milliseconds = performance.now() - started;
  const log = thread.runtime.logger();
  for (const stream of streams) log.info(stream.summary(milliseconds / 1000));
  log.info(formatMessage(gridMessages.stepSummary(thread.step.id, loop.retries, clockTime(milliseconds))));
  return loop.end ?? undefined;
}

/** As `HH:MM:SS:MMM`. */
function clockTime(milliseconds: number): string {
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0');
  return hours + new Date(milliseconds).toISOString().slice(13, 23).replace('.', ':');
}

interface LoopParts {
  readonly context: GridContext;
  readonly className: string;
  readonly step: BatchJobStep;
  readonly streams: readonly StepStream[];
  readonly ledger: CallLedger;
}

class StepLoop implements ItemReader<StepCode, LoopCheckpoint> {
  end: StepEnd | null = null;
  retries = 0;
  readonly #parts: LoopParts;
  #lastCode: StepCode = 'STEP_CONTINUE';
  #toOpen: { readonly checkpoint: LoopCheckpoint | null } | undefined;
  #isCreated = false;
  #retried: { readonly error: unknown } | undefined;

  constructor(parts: LoopParts) {
    this.#parts = parts;
  }

  open(checkpoint: LoopCheckpoint | null): void {
    this.#toOpen = { checkpoint };
  }

  /**
   * The streams open and `createJobStep` runs inside the first chunk. What they do at a first start then commits
   * with the checkpoint that makes the next start a restart, and so takes effect once.
   */
  async setUpIfDue(): Promise<void> {
    const due = this.#toOpen;
    this.#toOpen = undefined;
    if (due) await this.#setUp(due.checkpoint);
  }

  readItem(): Awaitable<StepCode | null> {
    return this.end ? null : andThen(this.#parts.step.processJobStep(), this.#obey);
  }

  progress(): number | undefined {
    return this.#parts.ledger.input?.progress?.();
  }

  async flush(): Promise<void> {
    for (const { stream } of this.#parts.streams) await stream.flush?.();
  }

  async checkpointInfo(): Promise<LoopCheckpoint> {
    await this.flush();
    const streams = new Map<string, StreamPosition>();
    for (const stream of this.#parts.streams) streams.set(stream.name, await stream.position());
    return { streams, end: this.end, subJob: await this.#parts.context.subJob?.beforeCheckpoint() };
  }

  async close(): Promise<void> {
    const { context, streams } = this.#parts;
    const { thread } = context;
    if (this.#isCreated) {
      await thread.attempt(() => this.#destroy());
      // It will be called again when the step completes, and only that call may leave anything behind.
      await thread.state.rollback();
    }
    for (const stream of streams) await thread.attempt(() => stream.close());
  }

  async retrying(error: unknown): Promise<void> {
    this.retries++;
    this.#retried = { error };
    for (const listener of this.#parts.context.retryListeners) await listener.onError?.(error);
  }

  policy(algorithm: CheckpointPolicyAlgorithm): CheckpointPolicy {
    const { context, streams } = this.#parts;
    return {
      async begin() {
        const timeout = await algorithm.getRecommendedTimeOutValue?.();
        await algorithm.startCheckpoint?.();
        return timeout || DEFAULT_TIMEOUT_SECONDS;
      },
      isDue: () => this.#lastCode !== 'STEP_CONTINUE' || algorithm.ShouldCheckpointBeExecuted(),
      outlastsCancel: () => this.#lastCode.endsWith('BEFORE_PROCESSING_CANCEL'),
      end: async () => {
        await algorithm.stopCheckpoint?.();
        await context.subJob?.send();
        for (const { stream } of streams) await stream.intermediateCheckpoint?.();
        const asksToEnd = this.#lastCode === BatchConstants.STEP_CONTINUE_FORCE_CHECKPOINT_BEFORE_PROCESSING_CANCEL;
        if (asksToEnd && !context.thread.runtime.control.stopping)
          throw new BatchError(gridMessages.askedForRestart(context.getStepID()));
      },
    };
  }

  async #setUp(checkpoint: LoopCheckpoint | null): Promise<void> {
    const { context, step, streams, ledger } = this.#parts;
    const retried = this.#retried;
    this.#retried = undefined;
    if (retried) for (const listener of context.retryListeners) await listener.onRetry?.(retried.error);
    [context.retryListeners, context.skipListeners] = [[], []];
    this.end = checkpoint?.end ?? null;
    this.#lastCode = 'STEP_CONTINUE';
    ledger.reopen();
    await context.subJob?.open(checkpoint?.subJob);

    const added = checkpoint && streams.find(({ name }) => !checkpoint.streams.has(name));
    if (added) throw new BatchError(gridMessages.streamsChanged(context.getStepID(), added.name));
    // Inputs first, so that an output which is the same file is refused before it is emptied.
    const inputsFirst = streams.toSorted((a, b) => Number(!a.stream.read) - Number(!b.stream.read));
    for (const stream of inputsFirst) await stream.open(checkpoint?.streams.get(stream.name));
    if (this.end) return;
    await step.createJobStep?.();
    this.#isCreated = true;
    ledger.settle();
  }

  readonly #obey = (code: StepCode): Awaitable<StepCode | null> => {
    if (code !== 'STEP_CONTINUE' && !Object.hasOwn(BatchConstants, code))
      throw new BatchError(gridMessages.badStepCode(this.#parts.className, inspect(code)));
    this.#lastCode = code;
    return code.startsWith('STEP_CONTINUE') ? code : this.#complete(code);
  };

  /** `destroyJobStep` shares the last chunk, so what it writes takes effect once. */
  async #complete(code: StepCode): Promise<null> {
    const returnCode = returnCodeFrom(await this.#destroy(), 'destroyJobStep');
    await this.flush();
    this.#parts.ledger.settle();
    this.end = { returnCode, failsJob: code === BatchConstants.STEP_COMPLETE_EXECUTION_FAILED };
    return null;
  }

  #destroy(): unknown {
    this.#isCreated = false;
    return this.#parts.step.destroyJobStep?.();
  }
}
