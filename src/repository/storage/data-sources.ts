import type { Connection, Database } from '../../database/connection.js';
import { isDatabaseUrl, resolveDatabase } from '../../database/resolve-database.js';
import type { ExecutionControl } from '../../engine/execution-control.js';
import type { ArtifactContext, Logger } from '../../job/context.js';
import type { DataSource } from '../../job/data-source.js';
import { repositoryMessages } from '../../messages/catalogue/repository.js';
import { securityMessages } from '../../messages/catalogue/security.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { didYouMean } from '../../messages/near-name.js';
import { describeHolder, lockHolder, SERVANT_TITLE } from '../lock-holders.js';
import { interceptStatements } from './intercept-statements.js';

const REPORT_WAIT_MS = 5000;
const CLAIM_PATIENCE_SECONDS = 15;

/** A query can too, as with RETURNING or Db2's FINAL TABLE. */
const CHANGES_ROWS = /\b(INSERT\s+(OR\s+\w+\s+)?INTO|MERGE\s+INTO|DELETE\s+FROM|UPDATE\s+\S+\s+(\S+\s+){0,2}SET)\b/i;

/** Java code looks a name up with or without this prefix. */
const bareName = (name: string) => name.replace(/^java:comp\/env\//, '');

export interface DataSourceSetup {
  /** URLs by name, the later winning. An empty one is a name that the site has, and keeps from this job. */
  readonly configured: Readonly<Record<string, string>>;
  readonly workFolder: string;
  readonly repository: Database;
  readonly control: ExecutionControl;
  readonly log: Logger;
  readonly earlierOwnerMayBeAlive: boolean;
  /** Called while a statement waits its turn, which is no stall. */
  stillAlive(): void;
}

/** The databases that one piece of work uses. */
export class DataSources {
  readonly #setup: DataSourceSetup;
  readonly #databases = new Map<string, Database>();
  /** By identity. These are outside any step's transaction. */
  readonly #shared = new Map<string, Connection>();

  constructor(setup: DataSourceSetup) {
    this.#setup = setup;
  }

  resolve(name: string): Database {
    const known = this.#databases.get(name);
    if (known) return known;
    const { configured, workFolder, repository } = this.#setup;
    const entries = Object.entries(configured);
    const url = isDatabaseUrl(name) ? name : entries.findLast(([key]) => bareName(key) === bareName(name))?.[1];
    if (url === '') throw new InvalidInputError(securityMessages.dataSourceWithheld(name));
    if (url === undefined) {
      const usable = entries.filter(([, url]) => url !== '').map(([key]) => key);
      throw new InvalidInputError(repositoryMessages.unknownDataSource(name, didYouMean(name, usable)));
    }

    const database = this.open(url, workFolder);
    if (database.file && database.identity === repository.identity) {
      throw new InvalidInputError(repositoryMessages.repositoryAsDataSource(database.file));
    }
    this.#databases.set(name, database);
    return database;
  }

  /** A connection that waits for locks as long as it takes, and says so. Only a claim gives up. */
  connect(database: Database, isClaiming = () => false): Connection {
    const { control, log, stillAlive, earlierOwnerMayBeAlive } = this.#setup;
    const reported = new Set<string>();
    return database.connect({
      whileWaiting(waitedMs) {
        stillAlive();
        if (waitedMs < REPORT_WAIT_MS) return;
        control.signal.throwIfAborted();
        const holder = lockHolder(database.file);
        const mayNeverLetGo =
          earlierOwnerMayBeAlive || (holder && holder.command !== SERVANT_TITLE && holder.pid !== process.pid);
        if (isClaiming() && mayNeverLetGo && waitedMs >= CLAIM_PATIENCE_SECONDS * 1000) {
          throw new BatchError(
            repositoryMessages.lockNotFreed(database.identity, CLAIM_PATIENCE_SECONDS, describeHolder(holder)),
          );
        }
        // Servants take turns. For anyone else's lock the job would just seem to hang.
        const level = holder && (holder.command !== SERVANT_TITLE || holder.pid === process.pid) ? 'warn' : 'info';
        if (reported.has(level)) return;
        reported.add(level);
        const waiting = level === 'info' ? repositoryMessages.waitingForLock : repositoryMessages.heldUpByLock;
        log[level](formatMessage(waiting(database.identity, describeHolder(holder))));
      },
    });
  }

  /** For job listeners and deciders. Each statement commits by itself. */
  readonly outsideSteps: ArtifactContext['dataSource'] = (name) => this.#autocommitting(this.#named(name));

  forStep(stepName: string, own?: { database: Database; dataSource: DataSource }): ArtifactContext['dataSource'] {
    const warned = new Set<string>();
    return (name, options) => {
      const database = name === undefined && own ? own.database : this.#named(name);
      if (options?.transactional === false) return this.#autocommitting(database);
      if (database.identity === own?.database.identity) return own.dataSource;
      return this.#autocommitting(database, () => {
        if (warned.has(database.identity)) return;
        warned.add(database.identity);
        this.#setup.log.warn(formatMessage(repositoryMessages.outsideTransaction(stepName, database.identity)));
      });
    };
  }

  async close(): Promise<void> {
    await Promise.allSettled(Array.from(this.#shared.values(), (connection) => connection.close()));
  }

  protected open(url: string, workFolder: string): Database {
    return resolveDatabase(url, workFolder);
  }

  protected shared(database: Database): Connection {
    const connection = this.#shared.get(database.identity) ?? this.connect(database);
    this.#shared.set(database.identity, connection);
    return connection;
  }

  #named(name: string | undefined): Database {
    if (name === undefined) throw new BatchError(repositoryMessages.noDataSource());
    return this.resolve(name);
  }

  #autocommitting(database: Database, beforeChange?: () => void): DataSource {
    return interceptStatements(this.shared(database), (statement, query) => {
      if (beforeChange && (query === undefined || CHANGES_ROWS.test(query))) beforeChange();
      return statement();
    });
  }
}
