import type { Connection, Submittable } from 'pg';
import type { SqlRow } from '../../job/data-source.js';
import { parserFor } from './postgres-values.js';

export interface Request {
  /** Prepared statements to free first. */
  readonly close: readonly string[];
  readonly statement: string;
  /** Given when the server does not have the statement yet. */
  readonly text: string | undefined;
  readonly valueLists: readonly (string | null)[][];
  readonly wantsRows: boolean;
}

export interface Reply {
  readonly rows: SqlRow[];
  changed: number;
}

/**
 * Runs one prepared statement for any number of value lists in a single round trip, which pg's own queries cannot.
 * pg calls the `handle` methods as the server answers.
 */
export class Exchange implements Submittable {
  readonly #request: Request;
  readonly #resolve: (reply: Reply) => void;
  readonly #reply: Reply = { rows: [], changed: 0 };
  #columns: { name: string; parse: ReturnType<typeof parserFor> }[] = [];
  /** pg hands over no more messages after an error. */
  readonly handleError: (error: unknown) => void;

  constructor(request: Request, resolve: (reply: Reply) => void, reject: (error: unknown) => void) {
    this.#request = request;
    this.#resolve = resolve;
    this.handleError = reject;
  }

  submit(connection: Connection): void {
    const { close, statement, text, valueLists, wantsRows } = this.#request;
    connection.stream.cork();
    for (const name of close) connection.close({ type: 'S', name }, true);
    if (text !== undefined) connection.parse({ name: statement, text, types: [] }, true);
    for (const values of valueLists) {
      connection.bind({ statement, values }, true);
      if (wantsRows) connection.describe({ type: 'P', name: '' }, true);
      connection.execute(null, true);
    }
    connection.sync();
    connection.stream.uncork();
  }

  handleRowDescription({ fields }: { fields: { name: string; dataTypeID: number }[] }): void {
    // A second column of one name becomes `name:1`, as in a subquery of SQLite, and does not replace the first.
    const uses = new Map<string, number>();
    this.#columns = fields.map(({ name, dataTypeID }) => {
      const earlier = uses.get(name) ?? 0;
      uses.set(name, earlier + 1);
      return { name: earlier === 0 ? name : `${name}:${earlier}`, parse: parserFor(dataTypeID) };
    });
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    if (!this.#request.wantsRows) return;
    const row: SqlRow = {};
    let index = 0;
    for (const { name, parse } of this.#columns) {
      const text = fields[index++] ?? null;
      row[name] = parse && text !== null ? parse(text) : text;
    }
    this.#reply.rows.push(row);
  }

  handleCommandComplete({ text }: { text: string }): void {
    this.#reply.changed += Number(/^(?:INSERT \d+|UPDATE|DELETE|MERGE) (\d+)/.exec(text)?.[1] ?? 0);
  }

  handleReadyForQuery(): void {
    this.#resolve(this.#reply);
  }
}
