import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Connection } from '../../database/connection.js';
import type { DataSource } from '../../job/data-source.js';
import { repositoryMessages } from '../../messages/catalogue/repository.js';
import { BatchError } from '../../messages/errors.js';
import { interceptStatements } from './intercept-statements.js';

/** The part of a connection that a transaction drives. */
export type TransactionControl = Pick<
  Connection,
  'inTransaction' | 'begin' | 'commit' | 'rollback' | 'savepoint' | 'rollbackToSavepoint'
>;

/** The one transaction that a step's artifacts share. It begins, and sets savepoints, only when a statement comes. */
export class StepTransaction {
  /** What artifacts get: statements, and no way to commit. */
  readonly dataSource: DataSource;
  readonly #connection: TransactionControl;
  readonly #identity: string;
  #hasBegun = false;
  #call: 'unmarked' | 'marked' | 'has-savepoint' = 'unmarked';
  /** A begin or savepoint under way, which statements queue behind. */
  #preparing: Promise<void> | undefined;
  #underWay = new Set<Promise<unknown>>();
  #sawFailure = false;

  constructor(connection: TransactionControl & DataSource, identity: string) {
    this.#connection = connection;
    this.#identity = identity;
    this.dataSource = interceptStatements(connection, (statement) => this.#track(this.#run(statement)));
  }

  get hasWork(): boolean {
    return this.#hasBegun;
  }

  markCall(): void {
    this.#call = 'marked';
  }

  async undoCall(): Promise<void> {
    await this.#drain();
    if (this.#call !== 'has-savepoint') return;
    this.#requireAlive();
    await this.#connection.rollbackToSavepoint();
  }

  /** Runs `lastStatements` in the transaction, and commits. */
  async commit(lastStatements: () => Promise<void>): Promise<void> {
    await this.#drain();
    // A failed statement that nobody awaited ends the process, and must do so before the commit.
    if (this.#sawFailure) await nextTurn();
    this.#call = 'unmarked';
    await this.#run(lastStatements);
    await this.#connection.commit();
    this.#reset();
  }

  async rollback(): Promise<void> {
    await this.#drain();
    await this.#connection.rollback();
    this.#reset();
  }

  #run<Result>(statement: () => Promise<Result>): Promise<Result> {
    if (this.#preparing) return this.#preparing.then(() => this.#run(statement));
    if (this.#hasBegun && this.#call !== 'marked') {
      return this.#connection.inTransaction ? statement() : Promise.reject(this.#lost());
    }
    this.#preparing = this.#prepare().finally(() => {
      this.#preparing = undefined;
    });
    return this.#run(statement);
  }

  async #prepare(): Promise<void> {
    if (!this.#hasBegun) {
      // Set first, so that if the begin fails no later statement runs outside a transaction.
      this.#hasBegun = true;
      await this.#connection.begin();
    }
    this.#requireAlive();
    if (this.#call !== 'marked') return;
    await this.#connection.savepoint();
    this.#call = 'has-savepoint';
  }

  #track<Result>(statement: Promise<Result>): Promise<Result> {
    this.#underWay.add(statement);
    return statement.then(
      (result) => {
        this.#underWay.delete(statement);
        return result;
      },
      (error) => {
        this.#underWay.delete(statement);
        this.#sawFailure = true;
        throw error;
      },
    );
  }

  async #drain(): Promise<void> {
    while (this.#underWay.size > 0) await Promise.allSettled(this.#underWay);
  }

  #requireAlive(): void {
    if (!this.#connection.inTransaction) throw this.#lost();
  }

  #lost(): BatchError {
    return new BatchError(repositoryMessages.transactionLost(this.#identity));
  }

  #reset(): void {
    this.#hasBegun = false;
    this.#sawFailure = false;
    this.#call = 'unmarked';
  }
}
