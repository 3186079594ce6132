import type { Checkpoint, Reject } from '../../engine/checkpoint.js';
import { faultPoint } from '../../engine/fault-points.js';
import type { ThreadKey, ThreadStorage } from '../../engine/runtime.js';
import type { RepositoryThreads } from '../thread-store.js';
import { commitOnce } from './commit-once.js';

/** For a thread with no data source: the repository is the authority, and there is no SQL to undo. */
export class RepositoryStorage implements ThreadStorage {
  readonly identity: string = '';
  readonly dataSource: ThreadStorage['dataSource'];
  readonly #threads: RepositoryThreads;
  readonly #key: ThreadKey;

  constructor(threads: RepositoryThreads, key: ThreadKey, dataSource: ThreadStorage['dataSource']) {
    this.#threads = threads;
    this.#key = key;
    this.dataSource = dataSource;
  }

  get hasWork(): boolean {
    return false;
  }

  async repair(): Promise<void> {
    const checkpoint = await this.#threads.checkpointOf(this.#key);
    if (checkpoint?.finished) await this.#threads.repairFrom(this.#key, checkpoint, []);
  }

  async claim(): Promise<Checkpoint | null> {
    await this.#threads.recordDataSource(this.#key, this.identity);
    return this.#threads.checkpointOf(this.#key);
  }

  commit(checkpoint: Checkpoint, rejects: readonly Reject[]): Promise<void> {
    faultPoint('before-commit');
    return commitOnce({
      stepName: this.#key.stepName,
      checkpoint,
      write: () => this.#threads.saveCheckpoint(this.#key, checkpoint, rejects),
      readBack: () => this.#threads.settledCheckpoint(this.#key),
    });
  }

  markCall(): void {}
  async undoCall(): Promise<void> {}
  async rollback(): Promise<void> {}
  async settle(): Promise<void> {}
  async close(): Promise<void> {}
}
