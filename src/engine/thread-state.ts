import type { StepContext } from '../job/context.js';
import { type Checkpoint, type Counts, type Finish, noCounts, type Reject, sumCounts } from './checkpoint.js';
import { faultPoint } from './fault-points.js';
import { CheckpointError, type ThreadStorage } from './runtime.js';
import { revive, snapshot } from './state-codec.js';

export interface ChunkCommit extends Pick<Checkpoint, 'reader' | 'writer' | 'progress' | 'pardoned'> {
  readonly records: number;
  readonly counts: Counts;
  readonly rejects: readonly Reject[];
}

/** What a step or partition has committed. Its SQL and its persistent user data commit and roll back as one. */
export class ThreadState {
  checkpoint: Checkpoint;
  /** Of this execution. A partitioned step sets them to its partitions' sum. */
  counts: Counts = noCounts();
  readonly #storage: ThreadStorage;
  readonly #stepExecutionId: number;
  readonly #context: Pick<StepContext, 'persistentUserData'>;
  #fatal: CheckpointError | undefined;
  #afterCommit: (() => unknown)[] = [];

  constructor(storage: ThreadStorage, stepExecutionId: number, context: Pick<StepContext, 'persistentUserData'>) {
    this.#storage = storage;
    this.#stepExecutionId = stepExecutionId;
    this.#context = context;
    const nothing = { progress: null, reader: null, writer: null, userData: null, finished: null };
    this.checkpoint = { ...nothing, sequence: 0, stepExecutionId, counts: this.counts, records: 0 };
  }

  get stepExecutionId(): number {
    return this.#stepExecutionId;
  }

  async claim(generation: number): Promise<void> {
    this.checkpoint = (await this.#storage.claim(generation, this.#stepExecutionId)) ?? this.checkpoint;
    this.#context.persistentUserData = revive(this.checkpoint.userData);
    faultPoint('claimed');
  }

  commitChunk({ records, counts, rejects, ...positions }: ChunkCommit): Promise<void> {
    const totals = { records: this.checkpoint.records + records, counts: sumCounts([this.counts, counts]) };
    return this.#commit({ ...positions, ...totals }, rejects);
  }

  afterCommit(action: () => unknown): void {
    this.#afterCommit.push(action);
  }

  /** Says whether there was anything to do. */
  async runAfterCommit(): Promise<boolean> {
    const actions = this.#afterCommit.splice(0);
    for (const action of actions) await action();
    return actions.length > 0;
  }

  /** Commits what was done outside a chunk, if anything was. */
  async commitChanges(): Promise<void> {
    const userData = JSON.stringify(snapshot(this.#context.persistentUserData));
    if (this.#storage.hasWork || userData !== JSON.stringify(this.checkpoint.userData)) await this.#commit({});
  }

  async finish(finished: Finish): Promise<void> {
    await this.#commit({ finished });
    faultPoint('finished');
  }

  async rollback(): Promise<void> {
    this.#afterCommit = [];
    await this.#storage.rollback();
    this.#context.persistentUserData = revive(this.checkpoint.userData);
  }

  /** Outside a chunk, user data outlives a failure, as the standard asks, unless SQL that it may describe is lost. */
  async abandonWork(): Promise<void> {
    if (this.#storage.hasWork) await this.rollback();
  }

  async #commit(changes: Partial<Checkpoint>, rejects: readonly Reject[] = []): Promise<void> {
    const checkpoint: Checkpoint = {
      ...this.checkpoint,
      sequence: this.checkpoint.sequence + 1,
      stepExecutionId: this.#stepExecutionId,
      counts: this.counts,
      userData: snapshot(this.#context.persistentUserData),
      ...changes,
    };
    try {
      if (this.#fatal) throw this.#fatal;
      await this.#storage.commit(checkpoint, rejects);
    } catch (error) {
      if (error instanceof CheckpointError) this.#fatal = error;
      await this.rollback();
      throw error;
    }
    this.checkpoint = checkpoint;
    this.counts = checkpoint.counts;
  }
}
