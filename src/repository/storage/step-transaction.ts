import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Connection } from '../../database/connection.js';
import type { DataSource } from '../../job/data-source.js';
import { repositoryMessages } from '../../messages/catalogue/repository.js';
import { BatchError, SqlError } from '../../messages/errors.js';
import { TRAITS } from '../dialect/traits.js';
import { interceptStatements } from './intercept-statements.js';

/** The part of a connection that a transaction drives. */
export type TransactionControl = Pick<
  Connection,
  'dialect' | 'inTransaction' | 'begin' | 'commit' | 'rollback' | 'savepoint' | 'rollbackToSavepoint'
>;

const ignore = () => {};

/**
 * The one transaction that a step's artifacts share. It begins, and sets savepoints, only when a statement comes.
 * A statement belongs to the call and the chunk in which it was issued, whether or not anyone awaits it.
 */
export class StepTransaction {
  /** What artifacts get: statements, and no way to commit. */
  readonly dataSource: DataSource;
  /** When the open transaction, or else the last, began. A wait for its turn on SQLite comes before that. */
  lockedAt: number | undefined;
  readonly #connection: TransactionControl;
  readonly #identity: string;
  readonly #underWay = new Set<Promise<unknown>>();
  #issued = 0;
  #hasBegun = false;
  #isCommitting = false;
  #wantsSavepoint = false;
  /** The current call's, once it has issued a statement. */
  #savepoint: Promise<void> | undefined;
  /** A begin or savepoint under way, which statements queue behind. */
  #preparing: Promise<void> | undefined;

  constructor(connection: TransactionControl & DataSource, identity: string) {
    this.#connection = connection;
    this.#identity = identity;
    this.dataSource = interceptStatements(connection, (statement) =>
      this.#isCommitting
        ? Promise.reject(new BatchError(repositoryMessages.strayStatement(identity)))
        : this.#track(this.#run(statement)),
    );
  }

  get hasWork(): boolean {
    return this.#hasBegun;
  }

  markCall(): void {
    this.#wantsSavepoint = true;
    this.#savepoint = undefined;
  }

  async undoCall(): Promise<void> {
    await this.#drain();
    if (!this.#savepoint) return;
    await this.#savepoint;
    this.#requireAlive();
    await this.#connection.rollbackToSavepoint();
  }

  /** Runs `lastStatements` in the transaction, and commits it with `end`. */
  async commit(lastStatements: () => Promise<void>, end = () => this.#connection.commit()): Promise<void> {
    await this.#drain();
    this.#wantsSavepoint = false;
    this.#isCommitting = true;
    try {
      await this.#run(lastStatements);
      await end();
      this.#reset();
    } finally {
      this.#isCommitting = false;
    }
  }

  async rollback(): Promise<void> {
    await this.#drain();
    this.#reset();
    await this.#connection.rollback();
  }

  #run<Result>(statement: () => Promise<Result>): Promise<Result> {
    const [begins, saves] = [!this.#hasBegun, this.#wantsSavepoint];
    if (!begins && !saves && !this.#preparing) {
      return this.#connection.inTransaction ? statement() : Promise.reject(this.#lost());
    }
    // Settled now, not when its turn comes: by then the next call may have begun.
    this.#hasBegun = true;
    this.#wantsSavepoint = false;
    const ready = this.#prepare(this.#preparing, begins, saves);
    if (saves) this.#savepoint = ready;

    const result = ready.then(statement);
    const preparing = ready.then(ignore, ignore).then(() => {
      if (this.#preparing === preparing) this.#preparing = undefined;
    });
    this.#preparing = preparing;
    return result;
  }

  async #prepare(earlier: Promise<void> | undefined, begins: boolean, saves: boolean): Promise<void> {
    if (earlier) await earlier;
    if (begins) {
      this.lockedAt = undefined;
      await this.#connection.begin();
      this.lockedAt = performance.now();
    }
    this.#requireAlive();
    if (saves) await this.#connection.savepoint();
  }

  #track<Result>(statement: Promise<Result>): Promise<Result> {
    this.#issued++;
    this.#underWay.add(statement);
    return statement.then(
      (result) => {
        this.#underWay.delete(statement);
        return result;
      },
      (error) => {
        this.#underWay.delete(statement);
        throw error;
      },
    );
  }

  /**
   * Waits until a whole turn of the event loop passes with no statement, since the end of one can prompt the next.
   * In that turn, a failed statement that nobody awaited ends the process.
   */
  async #drain(): Promise<void> {
    for (let seen = -1; seen !== this.#issued; ) {
      seen = this.#issued;
      await Promise.allSettled(this.#underWay);
      await nextTurn();
    }
  }

  #requireAlive(): void {
    if (!this.#connection.inTransaction) throw this.#lost();
  }

  #lost(): BatchError {
    const message = repositoryMessages.transactionLost(this.#identity);
    // A connection that is lost between two statements is as retryable as one lost during a statement.
    return TRAITS[this.#connection.dialect].isEmbedded ? new BatchError(message) : new SqlError(message, '08006');
  }

  #reset(): void {
    this.#hasBegun = false;
    this.#wantsSavepoint = false;
    this.#savepoint = undefined;
  }
}
