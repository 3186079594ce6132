// A partition that runs on another executor answers its job through these rows, so no reply can be lost.
import type { Outcome } from '../../engine/runtime.js';
import type { Snapshot } from '../../engine/state-codec.js';
import { jsonBytes, parseJson, timestamp } from '../columns.js';
import { transact } from '../dialect/transact.js';
import type { Tables } from '../schema.js';
import { insertRequest, keyColumns, keyOf, type NewRequest, takeRequest, type WorkKey } from './requests.js';

/** Liberty's INTERNALSTATE. */
const [QUEUED, CONSUMED, RECOVERED] = [0, 1, 2];

export interface Taker {
  readonly executorId: string;
  readonly serverId: string;
  readonly restUrl: string | null;
}

export interface RemotePartition {
  readonly key: WorkKey;
  /** Null while it is queued. */
  readonly executorId: string | null;
  readonly serverId: string | null;
  readonly outcome: Outcome | null;
}

const update = (tables: Tables, key: WorkKey) =>
  tables
    .updateTable('REMOTABLEPARTITION')
    .set({ LASTUPDATED: timestamp() })
    .where((row) => row.and(keyColumns(key)));

export function queuePartition(tables: Tables, key: WorkKey, request: NewRequest): Promise<void> {
  let mayBeQueued = false;
  const queue = async (tx: Tables) => {
    const row = { ...keyColumns(key), INTERNALSTATE: QUEUED, LASTUPDATED: timestamp() };
    const insert = tx.insertInto('REMOTABLEPARTITION').values(row);
    // It is there already if the answer to our commit was lost.
    const once = mayBeQueued ? insert.onConflict((conflict) => conflict.doNothing()) : insert;
    if ((await once.executeTakeFirst()).numInsertedOrUpdatedRows === 0n) return;
    await insertRequest(tx, key, request);
    mayBeQueued = true;
  };
  return transact(tables, queue, { isIdempotent: true });
}

/** Ends it as STOPPED, unless an executor has taken it. */
export function withdrawPartition(tables: Tables, key: WorkKey): Promise<void> {
  const withdraw = async (tx: Tables) => {
    if (await takeRequest(tx, key)) await endPartition(tx, key, { batchStatus: 'STOPPED' });
  };
  return transact(tables, withdraw, { isIdempotent: true });
}

/** False if another executor has it, or it was withdrawn. */
export function takePartition(
  tables: Tables,
  key: WorkKey,
  { executorId, serverId, restUrl }: Taker,
): Promise<boolean> {
  const work = async (tx: Tables) => {
    if (await takeRequest(tx, key)) {
      await update(tx, key)
        .set({ INTERNALSTATE: CONSUMED, EXECUTORID: executorId, SERVERID: serverId, RESTURL: restUrl })
        .execute();
      return true;
    }
    // It is ours already if the answer to our commit was lost.
    const ours = update(tx, key).where('EXECUTORID', '=', executorId).where('OUTCOME', 'is', null);
    return (await ours.executeTakeFirst()).numUpdatedRows === 1n;
  };
  return transact(tables, work, { isIdempotent: true });
}

export async function addReply(tables: Tables, key: WorkKey, number: number, data: Snapshot): Promise<void> {
  const reply = (tx: Tables) =>
    tx
      .insertInto('PARTITIONREPLY')
      .values({ ...keyColumns(key), REPLYNUM: number, CONTENT: jsonBytes(data) })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  await transact(tables, reply, { isIdempotent: true });
}

/** The first outcome stands. `isLost` says that the job gave the partition's executor up. */
export async function endPartition(tables: Tables, key: WorkKey, outcome: Outcome, isLost = false): Promise<void> {
  const columns = { OUTCOME: jsonBytes(outcome), ...(isLost && { INTERNALSTATE: RECOVERED }) };
  const end = (tx: Tables) => update(tx, key).set(columns).where('OUTCOME', 'is', null).execute();
  await transact(tables, end, { isIdempotent: true });
}

export async function remotePartitions(tables: Tables, executionIds: readonly number[]): Promise<RemotePartition[]> {
  const rows = await tables
    .selectFrom('REMOTABLEPARTITION')
    .selectAll()
    .where('FK_JOBEXECUTIONID', 'in', executionIds)
    .execute();
  return rows.map((row) => ({
    key: keyOf(row),
    executorId: row.EXECUTORID,
    serverId: row.SERVERID,
    outcome: parseJson<Outcome>(row.OUTCOME),
  }));
}

/** Each partition's in the order of sending. */
export async function pendingReplies(tables: Tables, executionIds: readonly number[]) {
  const replies = tables.selectFrom('PARTITIONREPLY').selectAll().where('FK_JOBEXECUTIONID', 'in', executionIds);
  const rows = await replies.orderBy('REPLYNUM').execute();
  return rows.map((row) => ({ key: keyOf(row), number: row.REPLYNUM, data: parseJson<Snapshot>(row.CONTENT) }));
}

export async function dropReplies(tables: Tables, key: WorkKey, through: number): Promise<void> {
  const replies = tables.deleteFrom('PARTITIONREPLY').where((row) => row.and(keyColumns(key)));
  await replies.where('REPLYNUM', '<=', through).execute();
}
