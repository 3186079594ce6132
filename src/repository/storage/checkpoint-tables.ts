// The two small tables that zbatch keeps in a data source. They commit with the user's rows, and so are the
// authority on restart. A thread's rows are removed once the repository knows it as completed.

import type { Connection } from '../../database/connection.js';
import type { Checkpoint, Reject } from '../../engine/checkpoint.js';
import { CheckpointError, type ThreadKey } from '../../engine/runtime.js';
import { repositoryMessages } from '../../messages/catalogue/repository.js';
import { clip, withoutNul } from '../dialect/fit-values.js';
import { TRAITS } from '../dialect/traits.js';
import { CHECKPOINT_TABLES, POSITION_WIDTH } from '../migrations/data-source-tables.js';
import { ensureTable } from '../migrations/render-tables.js';
import { rejectColumns, rejectOf } from '../rejects.js';
import type { RejectColumns } from '../schema.js';

const KEY_NAMES = 'instance_uuid, step_name, partition_number, generation';
const OF_THREAD = 'instance_uuid = ? AND step_name = ? AND partition_number = ? AND generation = ?';

const REJECT_NAMES = `${KEY_NAMES}, step_execution_id, record_number, phase, input_position, raw_type, raw_data, cause, details`;

export class CheckpointTables {
  readonly #connection: Connection;
  readonly #key: readonly [uuid: string, step: string, partition: number, generation: number];

  constructor(connection: Connection, instanceUuid: string, { stepName, partition }: ThreadKey, generation: number) {
    this.#connection = connection;
    this.#key = [instanceUuid, stepName, partition, generation];
  }

  async ensureExist(): Promise<void> {
    for (const table of CHECKPOINT_TABLES) await ensureTable(this.#connection, table);
  }

  /** In a transaction. After it commits, no earlier owner can. */
  async raiseFence(fence: number): Promise<void> {
    const connection = this.#connection;
    const [uuid, step, partition] = this.#key;
    const earlierRuns = `instance_uuid = ? AND step_name = ? AND partition_number ${partition < 0 ? '<' : '>='} 0 AND generation < ?`;
    for (const table of ['zbatch_checkpoint', 'zbatch_reject']) {
      await connection.execute(`DELETE FROM ${table} WHERE ${earlierRuns}`, [uuid, step, this.#key[3]]);
    }
    const raise = `UPDATE zbatch_checkpoint SET fence = ? WHERE ${OF_THREAD} AND fence < ?`;
    if ((await connection.execute(raise, [fence, ...this.#key, fence])) === 1) return;
    if (await this.read()) throw new CheckpointError(repositoryMessages.fenced());
    const insert = `INSERT INTO zbatch_checkpoint (${KEY_NAMES}, fence, commit_number) VALUES (?, ?, ?, ?, ?, 0)`;
    await connection.execute(insert, [...this.#key, fence]);
  }

  /** Undefined if there is no row. */
  async read(): Promise<{ readonly checkpoint: Checkpoint | null } | undefined> {
    const select = `SELECT state AS "state" FROM zbatch_checkpoint WHERE ${OF_THREAD}`;
    const [row] = await this.#connection.query<{ state: string | null }>(select, this.#key);
    return row && { checkpoint: JSON.parse(row.state ?? 'null') };
  }

  /** Waits out any commit of the row that is still in flight. */
  async readSettled(): Promise<Checkpoint | null> {
    if (!TRAITS[this.#connection.dialect].isEmbedded) {
      await this.#connection.execute(`UPDATE zbatch_checkpoint SET fence = fence WHERE ${OF_THREAD}`, this.#key);
    }
    return (await this.read())?.checkpoint ?? null;
  }

  /** Ends the step's transaction. Only the owner can commit, and only the successor of what is there. */
  async commit(checkpoint: Checkpoint, rejects: readonly Reject[]): Promise<void> {
    const connection = this.#connection;
    const { sequence, stepExecutionId: fence } = checkpoint;
    const update = `UPDATE zbatch_checkpoint SET state = ?, commit_number = ? WHERE ${OF_THREAD} AND fence = ? AND commit_number = ?`;
    const values = [JSON.stringify(checkpoint), sequence, ...this.#key, fence, sequence - 1];
    await connection.defer(update, values, () => new CheckpointError(repositoryMessages.fenced()));
    if (rejects.length > 0) await this.#addRejects(rejects);
    await connection.commit();
  }

  async #addRejects(rejects: readonly Reject[]): Promise<void> {
    const rows = rejects.map(rejectColumns).map((row) => {
      // A cause can quote input, and PostgreSQL's text takes no NUL.
      const cause = Buffer.from(row.CAUSE);
      return [
        ...this.#key,
        row.FK_STEPEXECID,
        row.RECORDNUM,
        row.PHASE,
        row.INPUTPOSITION && clip(withoutNul(row.INPUTPOSITION), POSITION_WIDTH),
        row.RAWTYPE,
        row.RAWDATA,
        cause,
        row.DETAILS,
      ];
    });
    await this.#connection.insert({ table: 'zbatch_reject', columns: REJECT_NAMES.split(', ') }, rows);
  }

  /** Those that the repository may not have yet. */
  async readRejects(): Promise<Reject[]> {
    const rows = await this.#connection.query<Omit<RejectColumns, 'CAUSE'> & { CAUSE: Buffer }>(
      `SELECT step_execution_id AS "FK_STEPEXECID", record_number AS "RECORDNUM", phase AS "PHASE",
         input_position AS "INPUTPOSITION", raw_type AS "RAWTYPE", raw_data AS "RAWDATA", cause AS "CAUSE",
         details AS "DETAILS"
       FROM zbatch_reject WHERE ${OF_THREAD}`,
      this.#key,
    );
    return rows.map((row) => rejectOf({ ...row, CAUSE: row.CAUSE.toString() }));
  }

  async dropRejectsThrough(recordNumber: number): Promise<void> {
    const drop = `DELETE FROM zbatch_reject WHERE ${OF_THREAD} AND record_number <= ?`;
    await this.#connection.execute(drop, [...this.#key, recordNumber]);
  }

  /** In a transaction. */
  async remove(): Promise<void> {
    await this.#connection.execute(`DELETE FROM zbatch_reject WHERE ${OF_THREAD}`, this.#key);
    await this.#connection.execute(`DELETE FROM zbatch_checkpoint WHERE ${OF_THREAD}`, this.#key);
  }
}
