import { setTimeout as sleep } from 'node:timers/promises';
import type { Chunk, ErrorFilter } from '../../job/model.js';
import { Settings } from '../../job/settings.js';
import { engineMessages } from '../../messages/catalogue/engine.js';
import { BadRecordError, BatchError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import type { Phase } from '../checkpoint.js';
import { CheckpointError } from '../runtime.js';
import type { StepThread } from '../step-thread.js';
import { errorMatcher } from './error-matcher.js';
import { Pardons } from './pardons.js';

export type Remedy = 'skip' | 'repeat-call' | 'redo-chunk' | 'fail';

const MACHINE_FAULTS = new Set(['ENOSPC', 'EDQUOT', 'EFBIG', 'EIO', 'EROFS', 'EMFILE', 'ENOMEM']);

/** False where skipping would throw good records away, one after another, for a fault that is not theirs. */
export function mayBlameRecord(error: unknown): boolean {
  if (error instanceof BatchError) return error.blamesRecord;
  return !(error instanceof Error && MACHINE_FAULTS.has((error as NodeJS.ErrnoException).code ?? ''));
}

export interface FaultRules extends Pick<Chunk, 'skipLimit' | 'retryLimit' | 'skippable' | 'retryable' | 'noRollback'> {
  /** The retry limit counts from the last commit, and not from the start of the step. */
  readonly limitsEachChunk?: boolean;
}

/** What a chunk step does about an error. */
export class FaultPolicy {
  readonly pardons: Pardons;
  /** Find the bad items of a failed write by halving it. */
  readonly isolates: boolean;
  /** After a rollback, redo the items one to a chunk. */
  readonly redoesSingly: boolean;
  readonly #thread: StepThread;
  readonly #lists: Record<'skippable' | 'retryable' | 'noRollback', (error: unknown) => boolean>;
  readonly #limits: { readonly skip: number; readonly retry: number };
  readonly #delay: { readonly first: number; readonly factor: number; readonly longest: number };
  readonly #limitsEachChunk: boolean;
  readonly #survivesErrors: boolean;
  #retries = 0;
  #retriesSinceCommit = 0;

  constructor(thread: StepThread, chunk: FaultRules) {
    const { scope, step, runtime, context } = thread;
    const settings = new Settings(`step ${step.id}`, {
      ...context.properties,
      'skip-limit': scope.attribute(chunk.skipLimit),
      'retry-limit': scope.attribute(chunk.retryLimit),
    });
    const resolved = (names: readonly string[] = []) => names.map((name) => scope.resolve(name).trim());
    const matcher = (filter: ErrorFilter | undefined) =>
      errorMatcher(
        { include: resolved(filter?.include), exclude: resolved(filter?.exclude) },
        runtime.definition.errors,
      );

    this.#thread = thread;
    this.#limitsEachChunk = chunk.limitsEachChunk ?? false;
    this.#lists = {
      skippable: matcher(chunk.skippable),
      retryable: matcher(chunk.retryable),
      noRollback: matcher(chunk.noRollback),
    };
    this.#limits = {
      skip: settings.integer('skip-limit') ?? Infinity,
      retry: settings.integer('retry-limit') ?? Infinity,
    };
    this.#delay = {
      first: settings.integer('zbatch.retry.delay') ?? 0,
      factor: settings.number('zbatch.retry.backoff', 1) ?? 2,
      longest: settings.integer('zbatch.retry.maxDelay') ?? 60_000,
    };
    this.pardons = new Pardons(thread);
    this.#survivesErrors = chunk.skippable !== undefined || chunk.noRollback !== undefined;
    this.isolates = settings.boolean('zbatch.skip.isolate') ?? false;
    this.redoesSingly =
      (settings.choice('zbatch.retry.mode', ['item', 'chunk']) ?? (this.isolates ? 'chunk' : 'item')) === 'item';
  }

  /** Whether any error can be survived within its chunk, which is what savepoints and raw records are kept for. */
  get isTolerant(): boolean {
    return this.#survivesErrors || this.pardons.arePending;
  }

  /** A stop, or the loss of the checkpoint, is past all remedy. */
  isFinal(error: unknown): boolean {
    return error instanceof CheckpointError || this.#thread.runtime.control.isStop(error);
  }

  /** `skips` counts the step's skips so far, those of the open chunk included. */
  remedy(error: unknown, phase: Phase, skips: number, isRedoing: boolean): Remedy {
    if (this.isFinal(error)) return 'fail';
    const [skippable, retryable] = [this.#lists.skippable(error), this.#lists.retryable(error)];
    const canSkip = skippable && mayBlameRecord(error) && skips < this.#limits.skip;
    const canRetry = retryable && this.#retries < this.#limits.retry;

    if (canRetry && !(isRedoing && skippable && mayBlameRecord(error))) {
      // A reader has moved past a bad record, so to repeat the call would drop that record unseen.
      const hasMovedOn = phase === 'read' && error instanceof BadRecordError;
      return this.#lists.noRollback(error) && !hasMovedOn ? 'repeat-call' : 'redo-chunk';
    }
    if (canSkip) return 'skip';

    if (retryable && !canRetry) this.#warn(engineMessages.limitReached('retry-limit', this.#limits.retry));
    if (skippable) {
      this.#warn(
        mayBlameRecord(error)
          ? engineMessages.limitReached('skip-limit', this.#limits.skip)
          : engineMessages.notSkippable(),
      );
    }
    return 'fail';
  }

  countRetry(): void {
    this.#retries++;
    this.#retriesSinceCommit++;
  }

  committed(): void {
    this.#retriesSinceCommit = 0;
    if (this.#limitsEachChunk) this.#retries = 0;
  }

  /** Always gives the event loop a turn, so that a stop ends even an endless series of retries. */
  async backOff(): Promise<void> {
    const { first, factor, longest } = this.#delay;
    const delay =
      first === 0 ? 0 : Math.min(first * factor ** (this.#retriesSinceCommit - 1), Math.max(first, longest));
    const { control, supervisor } = this.#thread.runtime;
    await supervisor.unwatched(() => sleep(delay, undefined, { signal: control.signal }));
  }

  #warn(message: Message): void {
    this.#thread.runtime.logger().warn(formatMessage(message));
  }
}
