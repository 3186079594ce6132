import { inspect } from 'node:util';
import type { Awaitable } from '../../job/artifacts.js';
import type { Properties } from '../../job/context.js';
import type { DataStream } from '../../job/grid/model.js';
import type { BatchDataInputStream, BatchDataOutputStream, BatchDataStream } from '../../job/grid/programming-model.js';
import { engineMessages } from '../../messages/catalogue/engine.js';
import { gridMessages } from '../../messages/catalogue/grid.js';
import { BatchError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { attempting } from '../awaitable.js';
import { errorMatcher } from '../chunk/error-matcher.js';
import { mayBlameRecord } from '../chunk/fault-policy.js';
import { CheckpointError } from '../runtime.js';
import type { GridContext } from './grid-context.js';

/** A stream's part of the checkpoint. */
export interface StreamPosition {
  readonly token: string;
  readonly skips: number;
}

/** Takes the records that streams skip. */
export interface Rejects {
  /** Gives the cause if this is the read that an administrator has had rejected. */
  countRead(stream: AnyStream): { readonly cause: unknown } | undefined;
  skipRead(stream: AnyStream, error: unknown, item?: unknown): void;
  skipWrite(record: unknown, error: unknown): void;
}

export type AnyStream = BatchDataStream & Partial<BatchDataInputStream & BatchDataOutputStream>;

/** One batch data stream from `setProperties` to `close`, with its skip-record processing. */
export class StepStream {
  readonly name: string;
  readonly stream: AnyStream;
  readonly #context: GridContext;
  readonly #properties: Properties;
  readonly #rejects: Rejects;
  readonly #skipping: { readonly limit: number; matches(error: unknown): boolean } | undefined;
  #isOpen = false;
  #records = 0;
  #skips = 0;

  static async create(context: GridContext, model: DataStream, rejects: Rejects): Promise<StepStream> {
    const { artifact, properties } = await context.make<AnyStream>(model.artifact, 'externalizeCheckpointInformation');
    context.streams.set(model.name, artifact);
    return new StepStream(context, model, artifact, properties, rejects);
  }

  private constructor(
    context: GridContext,
    model: DataStream,
    stream: AnyStream,
    properties: Properties,
    rejects: Rejects,
  ) {
    const { name, skip } = model;
    this.name = name;
    this.stream = stream;
    this.#context = context;
    this.#properties = properties;
    this.#rejects = rejects;
    this.#skipping = skip && {
      limit: skip.limit,
      matches: errorMatcher(skip.errors, context.thread.runtime.definition.errors),
    };
    context.thread.runtime.sensitive?.follow(stream, context.thread.context);
    // The step holds the stream itself, with whatever other methods it has, so these two are replaced in place.
    if (stream.read) stream.read = this.#reading(stream.read.bind(stream));
    if (stream.write) stream.write = this.#writing(stream.write.bind(stream));
  }

  async open(position: StreamPosition | undefined): Promise<void> {
    const { stream } = this;
    this.#skips = position?.skips ?? 0;
    await stream.setProperties?.({ ...this.#properties, IS_JOB_RESTART: String(position !== undefined) });
    await stream.initialize?.(this.name, this.#context.getJobStepID());
    await stream.open?.();
    this.#isOpen = true;
    if (!position) {
      await stream.positionAtInitialCheckpoint?.();
      return;
    }
    await stream.internalizeCheckpointInformation?.(position.token);
    await stream.positionAtCurrentCheckpoint?.();
  }

  async position(): Promise<StreamPosition> {
    const token: unknown = await this.stream.externalizeCheckpointInformation();
    if (typeof token !== 'string') throw new BatchError(gridMessages.badToken(this.name, inspect(token)));
    return { token, skips: this.#skips };
  }

  async close(): Promise<void> {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    await this.stream.close?.();
  }

  summary(seconds: number): string {
    const perSecond = Math.round(this.#records / seconds);
    return formatMessage(gridMessages.streamSummary(this.name, this.#records, perSecond, this.#skips));
  }

  #reading(read: () => Awaitable<unknown>): () => Awaitable<unknown> {
    const { storage, runtime } = this.#context.thread;
    const counted = (record: unknown) => {
      runtime.sensitive?.learn(record);
      if (record !== null) this.#records++;
      return record;
    };
    const skipOn = async (first: unknown) => {
      for (let error = first; ; ) {
        await this.#allowSkip(error);
        this.#rejects.skipRead(this.stream, error);
        for (const listener of this.#listeners()) await listener.onSkippedRead?.(error);
        storage.markCall();
        try {
          return counted(await readUncondemned());
        } catch (next) {
          error = next;
        }
      }
    };
    // A stream that reads at once must go on doing so: the step may not await it.
    const reject = (cause: unknown): Awaitable<unknown> => {
      const passOver = (record: unknown) => {
        if (record === null) return null;
        this.#rejects.skipRead(this.stream, cause, record);
        return readUncondemned();
      };
      return attempting(read, passOver, (error) => {
        if (!mayBlameRecord(error)) throw error;
        return passOver(undefined);
      });
    };
    const readUncondemned = () => {
      const condemned = this.#rejects.countRead(this.stream);
      return condemned ? reject(condemned.cause) : read();
    };
    return () => {
      if (this.#skipping) storage.markCall();
      return attempting(readUncondemned, counted, skipOn);
    };
  }

  #writing(write: (record: unknown) => unknown): (record: unknown) => unknown {
    const { storage, runtime } = this.#context.thread;
    const counted = () => void this.#records++;
    const skip = async (record: unknown, error: unknown): Promise<undefined> => {
      await this.#allowSkip(error);
      this.#rejects.skipWrite(record, error);
      for (const listener of this.#listeners()) await listener.onSkippedWrite?.(record, error);
    };
    return (record) => {
      runtime.sensitive?.learn(record);
      if (this.#skipping) storage.markCall();
      return attempting(
        () => write(record),
        counted,
        (error) => skip(record, error),
      );
    };
  }

  /** Takes back the failed call's SQL, or throws the error on to the step. */
  async #allowSkip(error: unknown): Promise<void> {
    const { runtime, storage } = this.#context.thread;
    const skipping = this.#skipping;
    if (!skipping?.matches(error) || error instanceof CheckpointError || runtime.control.isStop(error)) throw error;
    if (!mayBlameRecord(error)) {
      runtime.logger().warn(formatMessage(engineMessages.notSkippable()));
      throw error;
    }
    // Past the limit too, since the step may handle the error and go on.
    await storage.undoCall();
    if (this.#skips >= skipping.limit) {
      runtime.logger().warn(formatMessage(gridMessages.skipLimit(this.name, skipping.limit)));
      throw error;
    }
    this.#skips++;
  }

  #listeners() {
    const own = this.#context.skipListeners.filter(({ logicalName = this.name }) => logicalName === this.name);
    return own.map(({ listener }) => listener);
  }
}
