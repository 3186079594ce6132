import type { Client, Connection, Submittable } from 'pg';
import type { SqlRow } from '../../job/data-source.js';
import { type Field, type RowBuilder, rowBuilder } from './postgres-rows.js';
import type { RowReceiver, RowTap } from './row-tap.js';

export interface Call {
  /** As the caller wrote it. */
  readonly sql: string;
  readonly valueLists: readonly (string | null)[][];
  readonly wantsRows?: boolean;
  /** For a statement that fails unless it changes one row: makes the error for that. */
  readonly unlessOneChanged?: () => Error;
  /** Gets the number of changed rows, if the whole exchange succeeds. */
  readonly countLater?: (changed: number) => void;
}

/** The protocol's own, for a statement of a few values. */
const BYTES_PER_EXECUTION = 64;

interface CopyingConnection extends Connection {
  sendCopyFromChunk(data: Buffer): void;
  endCopyFrom(): void;
  sendCopyFail(reason: string): void;
}

/** To the last call. */
export interface Reply {
  readonly rows: SqlRow[];
  changed: number;
  /** The server's word on the last statement that it completed. */
  tag: string | undefined;
}

/**
 * Runs any number of prepared statements in a single round trip, which pg's own queries cannot. After an error the
 * server skips the rest. pg calls the `handle` methods as the server answers.
 */
export class Exchange implements Submittable, RowReceiver {
  readonly reply: Reply = { rows: [], changed: 0, tag: undefined };
  /** Of COPY data. */
  bytesSentEarly = 0;
  /** Roughly: all values and COPY data, whether sent yet or not. */
  bytes = 0;
  readonly #client: Client;
  readonly #tap: RowTap;
  /** `endsAt` is the number of statements that have completed when the call has. */
  readonly #calls: { readonly call: Call; readonly endsAt: number; changed: number }[] = [];
  #completed = 0;
  #callsCompleted = 0;
  #unsent: ((connection: CopyingConnection) => void)[] = [];
  #unsentBytes = 0;
  #isQueued = false;
  #connection: CopyingConnection | undefined;
  #rowOf: RowBuilder | undefined;
  #resolve = () => {};
  #reject: (error: unknown) => void = () => {};
  readonly #answered = new Promise<void>((resolve, reject) => {
    this.#resolve = resolve;
    this.#reject = reject;
  });

  constructor(client: Client, tap: RowTap) {
    this.#client = client;
    this.#tap = tap;
  }

  /** After an error: the call that failed, and then those that were skipped. */
  get unfinished(): Call[] {
    return this.#calls.filter(({ endsAt }) => endsAt > this.#completed).map(({ call }) => call);
  }

  free(statement: string): void {
    this.#unsent.push((connection) => connection.close({ type: 'S', name: statement }, true));
  }

  /** `text` is given when the server does not have the statement yet. */
  add(call: Call, statement: string, text: string | undefined): void {
    this.bytes += call.valueLists.length * BYTES_PER_EXECUTION;
    for (const values of call.valueLists) for (const value of values) this.bytes += Buffer.byteLength(value ?? '');
    this.#calls.push({ call, endsAt: (this.#calls.at(-1)?.endsAt ?? 0) + call.valueLists.length, changed: 0 });
    this.#unsent.push((connection) => {
      if (text !== undefined) connection.parse({ name: statement, text, types: [] }, true);
      for (const values of call.valueLists) {
        connection.bind({ statement, values }, true);
        if (call.wantsRows) connection.describe({ type: 'P', name: '' }, true);
        connection.execute(null, true);
      }
    });
  }

  addControl(sql: 'BEGIN' | 'COMMIT'): void {
    this.add({ sql, valueLists: [[]] }, '', sql);
  }

  /** The input of a COPY goes without waiting to be asked. If the statement is refused, the server ignores it. */
  addCopyData(data: Buffer): void {
    this.bytes += data.length;
    this.#unsentBytes += data.length;
    this.#unsent.push((connection) => connection.sendCopyFromChunk(data));
  }

  endCopy(isWhole: boolean): void {
    this.#unsent.push((connection) => (isWhole ? connection.endCopyFrom() : connection.sendCopyFail('a bad value')));
  }

  /** Lets the server start on what has been added. Its answer comes with `end`. */
  sendEarly(): void {
    this.#answered.catch(() => {});
    this.bytesSentEarly += this.#unsentBytes;
    this.#send();
  }

  async end(): Promise<void> {
    this.#unsent.push((connection) => connection.sync());
    this.#send();
    await this.#answered;
    this.reply.changed = this.#calls.at(-1)?.changed ?? 0;
    for (const { call, changed } of this.#calls) call.countLater?.(changed);
  }

  submit(connection: Connection): void {
    this.#connection = connection as CopyingConnection;
    this.#send();
  }

  #send(): void {
    const connection = this.#connection;
    this.#unsentBytes = 0;
    if (connection) {
      connection.stream.cork();
      for (const write of this.#unsent) write(connection);
      this.#unsent = [];
      connection.stream.uncork();
    } else if (!this.#isQueued) {
      this.#isQueued = true;
      this.#client.query(this);
    }
  }

  handleRowDescription({ fields }: { fields: Field[] }): void {
    this.#rowOf = rowBuilder(fields);
    this.#tap.receiver = this;
  }

  receiveRow(bytes: Buffer, start: number, end: number): void {
    if (this.#rowOf) this.reply.rows.push(this.#rowOf(this.#tap.cursor.moveTo(bytes, start, end)));
  }

  /** Only the rows that nobody asked for come this way. */
  handleDataRow(): void {}

  /** pg hands over no more messages after an error. */
  handleError(error: unknown): void {
    this.#tap.receiver = undefined;
    this.#reject(error);
  }

  handleCommandComplete({ text }: { text: string }): void {
    this.#tap.receiver = undefined;
    this.reply.tag = text;
    const current = this.#calls[this.#callsCompleted];
    if (!current) return;
    current.changed += Number(/^(?:INSERT \d+|UPDATE|DELETE|MERGE) (\d+)/.exec(text)?.[1] ?? 0);
    if (++this.#completed === current.endsAt) this.#callsCompleted++;
  }

  handleCopyInResponse(): void {}

  handleReadyForQuery(): void {
    this.#resolve();
  }
}
