// A dry run reads and processes for real, shows what would be written, and keeps nothing. All its SQL runs in one
// transaction per database, which is never committed, so that a later step sees the tables of an earlier one.

import { existsSync } from 'node:fs';
import type { Connection, Database } from '../database/connection.js';
import { resolveDatabase } from '../database/resolve-database.js';
import type { Checkpoint, Reject } from '../engine/checkpoint.js';
import { itemAsText } from '../engine/chunk/open-chunk.js';
import type { Storage, ThreadKey } from '../engine/runtime.js';
import type { JobDefinition } from '../job/application.js';
import type { ArtifactFactory, Batchlet, ItemReader, ItemWriter } from '../job/artifacts.js';
import type { ArtifactContext } from '../job/context.js';
import type { BatchDataOutputStream, BatchJobStep } from '../job/grid/programming-model.js';
import { parallelMessages } from '../messages/catalogue/parallel.js';
import { servantMessages } from '../messages/catalogue/servant.js';
import { InvalidInputError } from '../messages/errors.js';
import { formatMessage } from '../messages/message.js';
import { DataSources } from '../repository/storage/data-sources.js';
import { interceptStatements } from '../repository/storage/intercept-statements.js';
import { RepositoryStorage } from '../repository/storage/repository-storage.js';
import { StepTransaction } from '../repository/storage/step-transaction.js';
import type { RepositoryThreads } from '../repository/thread-store.js';

export function dryRunDefinition(definition: JobDefinition, limit: number): JobDefinition {
  if (definition.model.elements.some((element) => element.kind === 'step' && element.grid?.parallel))
    throw new InvalidInputError(parallelMessages.noDryRun());
  const harmless = ([ref, factory]: [string, ArtifactFactory]): [string, ArtifactFactory] => [
    ref,
    async (context) => {
      const artifact = await factory(context);
      if (!artifact) return artifact;
      const real = factory.sqlOnly ? artifact : undefined;
      if ('readItem' in artifact) return limited(artifact as ItemReader, limit);
      if ('writeItems' in artifact) return showing(ref, context, real as ItemWriter | undefined);
      if ('processJobStep' in artifact) return limitedStep(artifact as BatchJobStep, limit);
      if ('write' in artifact && 'externalizeCheckpointInformation' in artifact)
        return showingStream(context, real as BatchDataOutputStream | undefined);
      return 'process' in artifact || (context.grid && 'run' in artifact) ? (real ?? leftOut(ref, context)) : artifact;
    },
  ];
  return { ...definition, artifacts: Object.fromEntries(Object.entries(definition.artifacts).map(harmless)) };
}

function limited(reader: ItemReader, limit: number): ItemReader {
  let reads = 0;
  return {
    open: (checkpoint) => reader.open?.(checkpoint),
    readItem: () => (reads++ < limit ? reader.readItem() : null),
    lastRecord: () => reader.lastRecord?.(),
    checkpointInfo: () => reader.checkpointInfo?.(),
    close: () => reader.close?.(),
  };
}

function showing(ref: string, { log }: ArtifactContext, real: ItemWriter | undefined): ItemWriter {
  return {
    open: (checkpoint) => real?.open?.(checkpoint),
    async writeItems(items) {
      await real?.writeItems([...items]);
      for (const item of items) log.info(formatMessage(servantMessages.dryRunWrite(ref, String(itemAsText(item)))));
    },
    close: () => real?.close?.(),
  };
}

function limitedStep(step: BatchJobStep, limit: number): BatchJobStep {
  let calls = 0;
  return {
    setProperties: (properties) => step.setProperties?.(properties),
    createJobStep: () => step.createJobStep?.(),
    processJobStep: () => (calls++ < limit ? step.processJobStep() : 'STEP_COMPLETE'),
    destroyJobStep: () => step.destroyJobStep?.(),
  };
}

function showingStream({ log }: ArtifactContext, real: BatchDataOutputStream | undefined): BatchDataOutputStream {
  let name = '';
  return {
    externalizeCheckpointInformation: () => '',
    writeHeader() {},
    ...real,
    initialize(logicalName, jobStepId) {
      name = logicalName;
      return real?.initialize?.(logicalName, jobStepId);
    },
    async write(record) {
      await real?.write(record);
      log.info(formatMessage(servantMessages.dryRunWrite(name, String(itemAsText(record)))));
    },
  };
}

function leftOut(ref: string, { log }: ArtifactContext): Batchlet {
  return { process: () => void log.info(formatMessage(servantMessages.dryRunBatchlet(ref))) };
}

export class DryRunDataSources extends DataSources {
  readonly #standIns = new Map<string, Database>();

  storage(threads: RepositoryThreads): Storage {
    return {
      dataSource: this.outsideSteps,
      forThread: (key, name) => {
        if (name === undefined) return new RepositoryStorage(threads, key, this.forStep(key.stepName));
        const database = this.resolve(name);
        const transaction = new StepTransaction(neverCommitting(super.shared(database)), database.identity);
        const dataSource = this.forStep(key.stepName, { database, dataSource: transaction.dataSource });
        return new DryRunStorage(threads, key, dataSource, transaction);
      },
    };
  }

  /** A SQLite file that does not exist is not created either. */
  protected override open(url: string, workFolder: string): Database {
    const database = super.open(url, workFolder);
    if (!database.file || existsSync(database.file)) return database;
    const standIn = this.#standIns.get(database.file) ?? resolveDatabase('sqlite::memory:', workFolder);
    this.#standIns.set(database.file, standIn);
    return standIn;
  }

  protected override shared(database: Database): Connection {
    return neverCommitting(super.shared(database));
  }
}

function neverCommitting(connection: Connection): Connection {
  let beginning: Promise<void> | undefined;
  const begin = async () => {
    if (connection.inTransaction) return;
    beginning ??= connection.begin().finally(() => {
      beginning = undefined;
    });
    await beginning;
  };
  return {
    ...interceptStatements(connection, (statement) => begin().then(statement)),
    get inTransaction() {
      return connection.inTransaction;
    },
    begin,
    commit: async () => {},
    defer: (...statement) => begin().then(() => connection.defer(...statement)),
    rollback: () => connection.rollback(),
    savepoint: () => connection.savepoint(),
    rollbackToSavepoint: () => connection.rollbackToSavepoint(),
    takeOver: async () => {},
    close: () => connection.close(),
  };
}

class DryRunStorage extends RepositoryStorage {
  readonly #transaction: StepTransaction;

  constructor(
    threads: RepositoryThreads,
    key: ThreadKey,
    dataSource: ArtifactContext['dataSource'],
    transaction: StepTransaction,
  ) {
    super(threads, key, dataSource);
    this.#transaction = transaction;
  }

  override async commit(checkpoint: Checkpoint, rejects: readonly Reject[]): Promise<void> {
    await this.#transaction.commit(() => super.commit(checkpoint, rejects));
  }

  override markCall(): void {
    this.#transaction.markCall();
  }

  override undoCall(): Promise<void> {
    return this.#transaction.undoCall();
  }

  override async rollback(): Promise<void> {
    if (this.#transaction.hasWork) await this.#transaction.rollback();
  }
}
