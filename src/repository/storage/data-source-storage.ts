import { existsSync } from 'node:fs';
import type { Connection, Database } from '../../database/connection.js';
import type { Checkpoint, Reject } from '../../engine/checkpoint.js';
import { faultPoint } from '../../engine/fault-points.js';
import type { ThreadKey, ThreadStorage } from '../../engine/runtime.js';
import { repositoryMessages } from '../../messages/catalogue/repository.js';
import { BatchError } from '../../messages/errors.js';
import type { RepositoryThreads } from '../thread-store.js';
import { CheckpointTables } from './checkpoint-tables.js';
import { commitOnce } from './commit-once.js';
import type { DataSources } from './data-sources.js';
import { LaggingCopy } from './lagging-copy.js';
import { StepTransaction } from './step-transaction.js';

interface Setup {
  readonly threads: RepositoryThreads;
  readonly dataSources: DataSources;
  readonly instanceUuid: string;
  readonly key: ThreadKey;
  readonly database: Database;
}

/** For a thread with a data source: its checkpoint commits there, with its rows, and the repository gets a copy. */
export class DataSourceStorage implements ThreadStorage {
  readonly identity: string;
  readonly dataSource: ThreadStorage['dataSource'];
  readonly #setup: Setup;
  readonly #connection: Connection;
  readonly #transaction: StepTransaction;
  readonly #copy: LaggingCopy;
  #generation: number | undefined;
  #hasClaimed = false;
  #rejectsDroppedThrough = 0;

  constructor(setup: Setup) {
    const { threads, dataSources, key, database } = setup;
    this.#setup = setup;
    this.identity = database.identity;
    this.#connection = dataSources.connect(database, () => !this.#hasClaimed);
    this.#transaction = new StepTransaction(this.#connection, database.identity);
    this.#copy = new LaggingCopy((checkpoint, rejects) => threads.saveCheckpoint(key, checkpoint, rejects));
    this.dataSource = dataSources.forStep(key.stepName, { database, dataSource: this.#transaction.dataSource });
  }

  get hasWork(): boolean {
    return this.#transaction.hasWork;
  }

  get lockedAt(): number | undefined {
    return this.#transaction.lockedAt;
  }

  async repair(generation: number): Promise<void> {
    const { threads, key } = this.#setup;
    this.#generation = generation;
    const tables = this.#tables();
    await this.#endEarlierSessions();
    await tables.ensureExist();
    const row = await tables.read();
    if (!row) throw new BatchError(repositoryMessages.checkpointLost(key.stepName, this.identity));
    if (row.checkpoint) await threads.repairFrom(key, row.checkpoint, await tables.readRejects());
  }

  async sweep(generation: number): Promise<void> {
    const { file } = this.#setup.database;
    if (file !== undefined && !existsSync(file)) return;
    const tables = this.#tables(generation);
    try {
      await this.#endEarlierSessions();
      if (await tables.read()) await this.#transaction.commit(() => tables.remove());
    } catch {
      // The job may no longer need this database, so it must be able to go on without it.
      await this.#transaction.rollback();
    }
  }

  async claim(generation: number, fence: number): Promise<Checkpoint | null> {
    const { threads, key } = this.#setup;
    this.#generation = generation;
    const tables = this.#tables();
    await this.#endEarlierSessions();
    await tables.ensureExist();
    await this.#transaction.commit(() => tables.raiseFence(fence));
    this.#hasClaimed = true;
    // This also proves that the execution was not given up while it waited.
    await threads.recordDataSource(key, this.identity);

    // An earlier owner that was still alive may have committed since the repair.
    const checkpoint = (await tables.read())?.checkpoint ?? null;
    if (checkpoint) await threads.repairFrom(key, checkpoint, await tables.readRejects());
    return checkpoint;
  }

  async commit(checkpoint: Checkpoint, rejects: readonly Reject[]): Promise<void> {
    const tables = this.#tables();
    const copiedThrough = this.#copy.rejectsCopiedThrough;
    this.#copy.throwIfFailed();
    await commitOnce({
      stepName: this.#setup.key.stepName,
      checkpoint,
      write: () =>
        this.#transaction.commit(
          async () => {
            if (copiedThrough > this.#rejectsDroppedThrough) await tables.dropRejectsThrough(copiedThrough);
            faultPoint('before-commit');
          },
          () => tables.commit(checkpoint, rejects),
        ),
      readBack: () => this.#transaction.rollback().then(() => tables.readSettled()),
    });
    this.#rejectsDroppedThrough = copiedThrough;
    this.#copy.add(checkpoint, rejects);
  }

  async writeBeforeCommit(write: () => unknown): Promise<void> {
    this.#connection.defersWrites = true;
    try {
      await write();
    } finally {
      this.#connection.defersWrites = false;
    }
  }

  rollback(): Promise<void> {
    return this.#transaction.rollback();
  }

  markCall(): void {
    this.#transaction.markCall();
  }

  undoCall(): Promise<void> {
    return this.#transaction.undoCall();
  }

  settle(): Promise<void> {
    return this.#copy.settle();
  }

  async close(recorded: boolean): Promise<void> {
    try {
      await this.#transaction.rollback();
      if (recorded && this.#generation !== undefined) await this.#transaction.commit(() => this.#tables().remove());
    } catch {
      // A row that stays behind does no harm: nothing reads a completed thread's row again.
    }
    await this.#connection.close();
  }

  /** Those of every step and partition of the instance's earlier executions: any of them can hold a lock that we need. */
  #endEarlierSessions(): Promise<void> {
    return this.#connection.takeOver(this.#setup.instanceUuid, this.#setup.threads.executionId);
  }

  #tables(generation = this.#generation ?? 0): CheckpointTables {
    return new CheckpointTables(this.#connection, this.#setup.instanceUuid, this.#setup.key, generation);
  }
}
