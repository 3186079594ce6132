import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { decodeState, encodeState } from '../engine/state-codec.js';
import type { ArtifactFactory, Awaitable, ItemReader, ItemWriter, Restartable } from '../job/artifacts.js';
import { type ArtifactContext, type Properties, SILENT, withProperties } from '../job/context.js';
import { type BatchStatus, METRIC_NAMES, type Metrics } from '../job/status.js';
import { restartCheckMessages } from '../messages/catalogue/files.js';
import { adapterMessages } from '../messages/catalogue/local-adapter.js';
import { BatchError } from '../messages/errors.js';

/** Every checkpoint is tried, so the work grows with the square of this. */
const MAX_ITEMS = 2000;

export interface RestartCheck {
  readonly properties?: Properties;
  /** Members that replace those of the plain context that the artifact gets, such as `dataSource`. */
  readonly context?: Partial<Omit<ArtifactContext, 'step'>>;
}

export interface WriterRestartCheck<Item> extends RestartCheck {
  readonly items: readonly Item[];
  /** Reads back everything that has been written. */
  output(): Awaitable<unknown>;
  /** Clears the output before each trial, for a writer whose `open(null)` does not. */
  reset?(): unknown;
  /** For a writer whose work is in a transaction. */
  commit?(): unknown;
  rollback?(): unknown;
}

/** What the latest artifact has asked for at its step's end. One that is dropped, as in a crash, has no other end. */
const releases: (() => unknown)[] = [];

async function endStep(): Promise<void> {
  while (releases.length > 0) await releases.pop()?.();
}

/** One reader or writer, driven as the engine drives it. */
async function create<Artifact extends Restartable>(factory: ArtifactFactory<Artifact>, check: RestartCheck) {
  await endStep();
  const shared = { properties: {}, batchStatus: 'STARTED' as BatchStatus, exitStatus: null, transientUserData: null };
  const afterCommit: (() => unknown)[] = [];
  const step = {
    ...shared,
    stepName: 'check',
    stepExecutionId: 1,
    metrics: Object.fromEntries(METRIC_NAMES.map((name) => [name, 0])) as Metrics,
    exception: undefined,
    partition: undefined,
    reader: undefined,
    earlierOwnerMayBeAlive: false,
    persistentUserData: null as unknown,
    onEnd: (release: () => unknown) => void releases.push(release),
    afterCommit: (action: () => unknown) => void afterCommit.push(action),
  };
  const context: ArtifactContext = {
    properties: {},
    segments: {},
    job: { ...shared, jobName: 'check', instanceId: 1, executionId: 1, createTime: new Date(0) },
    log: SILENT,
    signal: new AbortController().signal,
    dataSource() {
      throw new BatchError(restartCheckMessages.noDataSource());
    },
    dataPath: (path) => resolve(path),
    resourcePath: (path) => resolve(path),
    callHosted: () => Promise.reject(new BatchError(adapterMessages.needsAdapter())),
    ...check.context,
    step,
  };
  const artifact = await factory(withProperties(context, check.properties ?? {}));
  return {
    artifact,
    async open(saved: string | null) {
      const [checkpoint, userData] = saved === null ? [null, null] : (decodeState(saved) as unknown[]);
      step.batchStatus = 'STARTED';
      step.persistentUserData = userData;
      await artifact.open?.(checkpoint);
    },
    async checkpoint() {
      const saved = encodeState([(await artifact.checkpointInfo?.()) ?? null, step.persistentUserData]);
      for (const action of afterCommit.splice(0)) await action();
      return saved;
    },
    async close(status: BatchStatus) {
      step.batchStatus = status;
      afterCommit.length = 0;
      await artifact.close?.();
      if (status !== 'STARTED') await endStep();
    },
  };
}

/** An item, null at the end, or the message about a bad record. */
async function nextOutcome(reader: ItemReader): Promise<unknown> {
  try {
    return await reader.readItem();
  } catch (error) {
    if (error instanceof BatchError && error.blamesRecord) return { badRecord: error.message };
    throw error;
  }
}

const describeCheckpoint = (count: number) => (count === 0 ? 'with no checkpoint' : `after item ${count}`);

async function inTrial<Result>(trial: string, run: () => Promise<Result>): Promise<Result> {
  try {
    return await run();
  } catch (cause) {
    if (cause instanceof BatchError && cause.id === restartCheckMessages.differs.id) throw cause;
    throw new BatchError(restartCheckMessages.failed(trial, `${cause}`), { cause });
  }
}

/** Names the first byte, character or element that differs. */
function expectSame(trial: string, what: string, actual: unknown, expected: unknown): void {
  if (isDeepStrictEqual(actual, expected)) return;
  const isSequence = (value: unknown): value is string | unknown[] | Uint8Array =>
    typeof value === 'string' || Array.isArray(value) || value instanceof Uint8Array;
  if (!isSequence(actual) || !isSequence(expected)) {
    throw new BatchError(restartCheckMessages.differs(trial, what, actual, expected));
  }
  let index = 0;
  while (index < actual.length && isDeepStrictEqual(actual[index], expected[index])) index++;
  const [found, wanted] = [actual, expected].map((value) =>
    value.slice(index, index + (Array.isArray(value) ? 1 : 40)),
  );
  throw new BatchError(
    restartCheckMessages.differs(trial, index > 0 ? `${what}, from index ${index},` : what, found, wanted),
  );
}

/**
 * Reads the input once, then checks that the reader gives the same items when it resumes from each checkpoint: as a
 * new object after a crash, and as the same object after it has read on and been rolled back.
 */
export async function checkReaderRestart(
  factory: ArtifactFactory<ItemReader>,
  check: RestartCheck = {},
): Promise<void> {
  const original = await create(factory, check);
  await original.open(null);
  const outcomes: unknown[] = [];
  const checkpoints: (string | null)[] = [null];
  do {
    if (outcomes.length > MAX_ITEMS) throw new BatchError(restartCheckMessages.tooManyItems(MAX_ITEMS));
    outcomes.push(await nextOutcome(original.artifact));
    checkpoints.push(await original.checkpoint());
  } while (outcomes.at(-1) !== null);
  await original.close('COMPLETED');

  /** Reads the items from `from` up to `to`, and gives the checkpoint there. */
  const resume = (reader: typeof original, trial: string, saved: string | null, from: number, to: number) =>
    inTrial(trial, async () => {
      await reader.open(saved);
      for (let index = from; index < Math.min(to, outcomes.length); index++) {
        expectSame(trial, `item ${index + 1}`, await nextOutcome(reader.artifact), outcomes[index]);
      }
      const checkpoint = await reader.checkpoint();
      await reader.close('STARTED');
      return checkpoint;
    });

  const last = outcomes.length - 1;
  const placeOf = (count: number) => (count > last ? 'at the end of the input' : describeCheckpoint(count));
  const oneItemLater: string[] = [];
  for (const [count, checkpoint] of checkpoints.entries()) {
    const [reader, done] = [await create(factory, check), Math.min(count, last)];
    await resume(reader, `Restarted ${placeOf(count)}`, checkpoint, done, Infinity);
    oneItemLater.push(await resume(reader, `Reopened ${placeOf(count)}, having read on`, checkpoint, done, done + 1));
  }
  for (const [count, checkpoint] of oneItemLater.slice(0, last).entries()) {
    const trial = `Restarted ${placeOf(count)}, and again one item later`;
    await resume(await create(factory, check), trial, checkpoint, count + 1, count + 3);
  }
}

/**
 * Writes the items once, then checks that the output is the same when the writer goes past each checkpoint and has to
 * resume from it: after a crash, after a rollback, and after a crash that follows its successful `close`.
 */
export async function checkWriterRestart<Item>(
  factory: ArtifactFactory<ItemWriter<Item>>,
  check: WriterRestartCheck<Item>,
): Promise<void> {
  const { items } = check;
  if (items.length > MAX_ITEMS) throw new BatchError(restartCheckMessages.tooManyItems(MAX_ITEMS));
  type Writer = Awaited<ReturnType<typeof create<ItemWriter<Item>>>>;

  async function write(writer: Writer, from: number, to: number): Promise<string> {
    if (to > from) await writer.artifact.writeItems(items.slice(from, to));
    return writer.checkpoint();
  }

  async function commit(writer: Writer, from: number, to: number): Promise<string> {
    const checkpoint = await write(writer, from, to);
    await check.commit?.();
    return checkpoint;
  }

  async function start(): Promise<Writer> {
    await check.reset?.();
    const writer = await create(factory, check);
    await writer.open(null);
    return writer;
  }

  async function finish(writer: Writer, from: number): Promise<unknown> {
    const next = Math.min(from + 1, items.length);
    await commit(writer, from, next);
    await commit(writer, next, items.length);
    await writer.close('COMPLETED');
    await check.commit?.();
    return check.output();
  }

  const expected = await finish(await start(), 0);

  const trial = (name: string, count: number, ending: BatchStatus) =>
    inTrial(name, async () => {
      const first = await start();
      const checkpoint = count === 0 && ending !== 'COMPLETED' ? null : await commit(first, 0, count);
      await write(first, count, Math.min(count + 2, items.length));
      await check.rollback?.();
      await first.close(ending);
      const second = ending === 'STARTED' ? first : await create(factory, check);
      await second.open(checkpoint);
      expectSame(name, 'the output', await finish(second, count), expected);
    });

  for (let count = 0; count <= items.length; count++) {
    const place = describeCheckpoint(count);
    await trial(`Restarted ${place}, having written on`, count, 'FAILED');
    await trial(`Reopened ${place}, having written on`, count, 'STARTED');
  }
  await trial('Restarted after a successful close', items.length, 'COMPLETED');
}
