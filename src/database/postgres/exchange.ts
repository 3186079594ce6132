import type { Connection, Submittable } from 'pg';
import type { SqlRow } from '../../job/data-source.js';
import { type Field, type RowBuilder, rowBuilder } from './postgres-rows.js';
import type { RowReceiver, RowTap } from './row-tap.js';

export interface Request {
  /** Prepared statements to free first. */
  readonly close: readonly string[];
  readonly statement: string;
  /** Given when the server does not have the statement yet. */
  readonly text: string | undefined;
  readonly valueLists: readonly (string | null)[][];
  readonly wantsRows: boolean;
  /** Whether BEGIN goes before it, and COMMIT after it. After an error the server skips the rest. */
  readonly begins: boolean;
  readonly commits: boolean;
  /** The input of a COPY, sent without waiting to be asked. If the statement is refused, the server ignores it. */
  readonly copyData: Buffer | undefined;
}

interface CopyingConnection extends Connection {
  sendCopyFromChunk(data: Buffer): void;
  endCopyFrom(): void;
}

export interface Reply {
  readonly rows: SqlRow[];
  changed: number;
  /** The server's word on the last statement that it completed. */
  tag: string | undefined;
}

function sendControl(connection: Connection, text: string): void {
  connection.parse({ name: '', text, types: [] }, true);
  connection.bind({}, true);
  connection.execute(null, true);
}

/**
 * Runs one prepared statement for any number of value lists in a single round trip, which pg's own queries cannot.
 * pg calls the `handle` methods as the server answers.
 */
export class Exchange implements Submittable, RowReceiver {
  readonly #request: Request;
  readonly #tap: RowTap;
  #resolve = () => {};
  readonly reply: Reply = { rows: [], changed: 0, tag: undefined };
  #rowOf: RowBuilder | undefined;
  #reject: (error: unknown) => void = () => {};
  readonly answered = new Promise<void>((resolve, reject) => {
    this.#resolve = resolve;
    this.#reject = reject;
  });

  constructor(request: Request, tap: RowTap) {
    this.#tap = tap;
    this.#request = request;
  }

  submit(connection: Connection): void {
    const { close, statement, text, valueLists, wantsRows, begins, commits, copyData } = this.#request;
    connection.stream.cork();
    for (const name of close) connection.close({ type: 'S', name }, true);
    if (begins) sendControl(connection, 'BEGIN');
    if (text !== undefined) connection.parse({ name: statement, text, types: [] }, true);
    for (const values of valueLists) {
      connection.bind({ statement, values }, true);
      if (wantsRows) connection.describe({ type: 'P', name: '' }, true);
      connection.execute(null, true);
    }
    if (copyData) {
      (connection as CopyingConnection).sendCopyFromChunk(copyData);
      (connection as CopyingConnection).endCopyFrom();
    }
    if (commits) sendControl(connection, 'COMMIT');
    connection.sync();
    connection.stream.uncork();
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
    this.reply.changed += Number(/^(?:INSERT \d+|UPDATE|DELETE|MERGE) (\d+)/.exec(text)?.[1] ?? 0);
  }

  handleCopyInResponse(): void {}

  handleReadyForQuery(): void {
    this.#resolve();
  }
}
