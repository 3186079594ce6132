import { type Checkpoint, noCounts, type Reject } from '../engine/checkpoint.js';
import {
  CheckpointError,
  type FlowWork,
  type ThreadEnd,
  type ThreadHistory,
  type ThreadKey,
  type ThreadStart,
  type ThreadStore,
  TOP_LEVEL,
} from '../engine/runtime.js';
import type { PartitionPlan } from '../job/artifacts.js';
import { repositoryMessages } from '../messages/catalogue/repository.js';
import { checkpointStatements } from './checkpoint-statements.js';
import {
  checkpointColumns,
  countColumns,
  countsOf,
  jsonBytes,
  parseJson,
  RUNNING_CODES,
  statusCode,
  timestamp,
} from './columns.js';
import { defer } from './dialect/defer.js';
import { dialectOf } from './dialect/tables-on.js';
import { transact } from './dialect/transact.js';
import { JobEvents } from './events/job-events.js';
import { announceState } from './events/state-events.js';
import { type ExecutionIds, lockExecution, touchIfRunning } from './executions.js';
import { settleInstanceValue } from './instance-values.js';
import { insertRejects } from './rejects.js';
import type { Tables } from './schema.js';
import { threadOf } from './step-executions.js';

const ONCE = { isIdempotent: false };

const fenced = () => new CheckpointError(repositoryMessages.fenced());

/** The steps and partitions of one instance, as one of its executions reads and writes them. */
export class RepositoryThreads implements ThreadStore {
  readonly #tables: Tables;
  readonly #ids: ExecutionIds;
  readonly #saveAtOnce: ReturnType<typeof checkpointStatements>;
  #known: { readonly events: JobEvents | undefined } | undefined;

  constructor(tables: Tables, ids: ExecutionIds) {
    this.#tables = tables;
    this.#ids = ids;
    this.#saveAtOnce = checkpointStatements(ids, fenced);
  }

  get executionId(): number {
    return this.#ids.executionId;
  }

  async find(key: ThreadKey): Promise<ThreadHistory | undefined> {
    const thread = await this.#threadRow(this.#tables, key);
    if (!thread) return undefined;
    const latest = await this.#tables
      .selectFrom('STEPTHREADEXECUTION')
      .selectAll()
      .where('STEPEXECID', '=', thread.FK_LATEST_STEPEXECID)
      .executeTakeFirstOrThrow();
    return {
      latest: threadOf(latest),
      executionId: latest.FK_JOBEXECID,
      counts: countsOf(latest),
      startCount: thread.STARTCOUNT,
      generation: thread.GENERATION,
      dataSource: thread.DATASOURCE,
      checkpoint: parseJson<Checkpoint>(thread.CHECKPOINTDATA),
      plan: parseJson<PartitionPlan>(thread.PARTITIONPLAN),
    };
  }

  /** Gives the value that stands for the instance: the first. */
  remember(key: string, value: string): Promise<string> {
    return this.#asOwner((tx) => settleInstanceValue(tx, this.#ids.instanceId, key, value));
  }

  /** Waits out any commit that is still in flight. */
  settledCheckpoint(key: ThreadKey): Promise<Checkpoint | null> {
    return transact(this.#tables, async (tx) => {
      await lockExecution(tx, this.#ids.executionId);
      return this.checkpointOf(key, tx);
    });
  }

  start(key: ThreadKey, { generation, partitioned, parentId }: ThreadStart): Promise<number> {
    return this.#asOwner(async (tx) => {
      const earlier = await this.#threadRow(tx, key);
      const resumed = earlier?.GENERATION === generation ? earlier : undefined;
      const THREADTYPE = key.partition === TOP_LEVEL ? 'T' : 'P';
      const checkpoint = parseJson<Checkpoint>(resumed?.CHECKPOINTDATA ?? null);
      const { STEPEXECID } = await tx
        .insertInto('STEPTHREADEXECUTION')
        .values({
          THREADTYPE,
          BATCHSTATUS: statusCode('STARTED'),
          STARTTIME: timestamp(),
          INTERNALSTATUS: 0,
          SUSPENDED: 0,
          PARTNUM: key.partition,
          STEPNAME: key.stepName,
          ...(checkpoint && checkpointColumns(checkpoint)),
          ...countColumns(noCounts()),
          FK_JOBEXECID: this.#ids.executionId,
          FK_TOPLVL_STEPEXECID: parentId,
          ISPARTITIONEDSTEP: partitioned ? 1 : 0,
          GENERATION: generation,
        })
        .returning('STEPEXECID')
        .executeTakeFirstOrThrow();

      const columns = {
        FK_LATEST_STEPEXECID: STEPEXECID,
        PARTITIONED: partitioned ? 1 : 0,
        STARTCOUNT: (earlier?.STARTCOUNT ?? 0) + 1,
        GENERATION: generation,
        CHECKPOINTDATA: resumed?.CHECKPOINTDATA ?? null,
        DATASOURCE: resumed?.DATASOURCE ?? null,
        PARTITIONPLAN: resumed?.PARTITIONPLAN ?? null,
        PARTITIONPLANSIZE: resumed?.PARTITIONPLANSIZE ?? -1,
      };
      const first = { ...this.#keyColumns(key), THREADTYPE, PLANGENERATION: 0, ...columns } as const;
      await defer(
        tx,
        earlier ? this.#updateThread(tx, key).set(columns) : tx.insertInto('STEPTHREADINSTANCE').values(first),
      );
      await (await this.#events(tx))?.ofThread(tx, STEPEXECID);
      return STEPEXECID;
    }, ONCE);
  }

  async end(stepExecutionId: number, { batchStatus, exitStatus, counts, failure }: ThreadEnd): Promise<void> {
    await this.#asOwner(async (tx) => {
      if (batchStatus !== 'COMPLETED') await this.#failLostPartitions(tx, stepExecutionId);
      const ended = tx.updateTable('STEPTHREADEXECUTION').set({
        BATCHSTATUS: statusCode(batchStatus),
        EXITSTATUS: exitStatus,
        ENDTIME: timestamp(),
        FAILURE: failure && JSON.stringify(failure),
        ...countColumns(counts),
      });
      await defer(tx, ended.where('STEPEXECID', '=', stepExecutionId));
      await (await this.#events(tx))?.ofThread(tx, stepExecutionId);
    });
  }

  /** A flow leaves nothing in the repository but its events. */
  async announceFlow(flow: FlowWork, phase: 'started' | 'ended'): Promise<void> {
    const events = await this.#events(this.#tables);
    if (events) await this.#asOwner((tx) => events.ofFlow(tx, flow, phase));
  }

  savePlan(stepName: string, plan: PartitionPlan, afresh: boolean): Promise<number> {
    return this.#asOwner(async (tx) => {
      if (afresh) {
        await tx
          .deleteFrom('STEPTHREADINSTANCE')
          .where((row) => row.and({ FK_JOBINSTANCEID: this.#ids.instanceId, STEPNAME: stepName, THREADTYPE: 'P' }))
          .execute();
      }
      const { PLANGENERATION } = await this.#updateThread(tx, { stepName, partition: TOP_LEVEL })
        .set((row) => ({
          PARTITIONPLAN: jsonBytes(plan),
          PARTITIONPLANSIZE: plan.partitions,
          PLANGENERATION: row('PLANGENERATION', '+', afresh ? 1 : 0),
        }))
        .returning('PLANGENERATION')
        .executeTakeFirstOrThrow();
      return PLANGENERATION;
    }, ONCE);
  }

  async setRestartable(restartable: boolean): Promise<void> {
    const RESTARTABLE = restartable ? 1 : 0;
    await this.#asOwner((tx) =>
      tx.updateTable('JOBINSTANCE').set({ RESTARTABLE }).where('JOBINSTANCEID', '=', this.#ids.instanceId).execute(),
    );
  }

  async setSuspended(stepExecutionId: number, suspended: boolean): Promise<void> {
    const SUSPENDED = suspended ? 1 : 0;
    await this.#asOwner(async (tx) => {
      await tx
        .updateTable('STEPTHREADEXECUTION')
        .set({ SUSPENDED })
        .where('STEPEXECID', '=', stepExecutionId)
        .execute();
      if (await this.#events(tx)) await announceState(tx, this.#ids.executionId);
    });
  }

  async checkpointOf(key: ThreadKey, tables = this.#tables): Promise<Checkpoint | null> {
    return parseJson<Checkpoint>((await this.#threadRow(tables, key))?.CHECKPOINTDATA ?? null);
  }

  async recordDataSource(key: ThreadKey, identity: string): Promise<void> {
    await this.#asOwner((tx) => defer(tx, this.#updateThread(tx, key).set({ DATASOURCE: identity })));
  }

  /** Saving the same checkpoint or reject twice changes nothing. */
  saveCheckpoint(key: ThreadKey, checkpoint: Checkpoint, rejects: readonly Reject[]): Promise<void> {
    const hasNoEvents = this.#known !== undefined && !this.#known.events;
    if (!hasNoEvents || dialectOf(this.#tables) !== 'postgres') {
      return this.#asOwner((tx) => this.#save(tx, key, checkpoint, rejects));
    }
    const save = async (tx: Tables) => {
      await this.#saveAtOnce(tx, key, checkpoint);
      await insertRejects(tx, rejects);
    };
    return transact(this.#tables, save, { isIdempotent: true });
  }

  /** Makes the record of an earlier execution say what it really committed, its end included. */
  repairFrom(key: ThreadKey, checkpoint: Checkpoint, rejects: readonly Reject[]): Promise<void> {
    const { stepExecutionId, finished } = checkpoint;
    return this.#asOwner(async (tx) => {
      const stored = await this.checkpointOf(key, tx);
      // Left alone if it is current, since the record also counts the rollback that came after.
      if (stored?.sequence !== checkpoint.sequence) await this.#save(tx, key, checkpoint, rejects);
      if (!finished) return;
      await this.#updateThread(tx, key).set({ FK_LATEST_STEPEXECID: stepExecutionId }).execute();
      await tx
        .updateTable('STEPTHREADEXECUTION')
        .set({ BATCHSTATUS: statusCode('COMPLETED'), EXITSTATUS: finished.exitStatus, FAILURE: null })
        .where('STEPEXECID', '=', stepExecutionId)
        .execute();
      await (await this.#events(tx))?.ofThread(tx, stepExecutionId);
    });
  }

  /** A partition whose process died has recorded no end, and the job may run on long after its step. */
  async #failLostPartitions(tx: Tables, parentId: number): Promise<void> {
    const lost = await tx
      .selectFrom('STEPTHREADEXECUTION')
      .select('STEPEXECID')
      .where((row) => row.and({ FK_JOBEXECID: this.#ids.executionId, FK_TOPLVL_STEPEXECID: parentId }))
      .where('BATCHSTATUS', 'in', RUNNING_CODES)
      .execute();
    const failed = { BATCHSTATUS: statusCode('FAILED'), EXITSTATUS: 'FAILED', ENDTIME: timestamp() };
    for (const { STEPEXECID } of lost) {
      await tx.updateTable('STEPTHREADEXECUTION').set(failed).where('STEPEXECID', '=', STEPEXECID).execute();
      await (await this.#events(tx))?.ofThread(tx, STEPEXECID);
    }
  }

  async #save(tx: Tables, key: ThreadKey, checkpoint: Checkpoint, rejects: readonly Reject[]): Promise<void> {
    await (await this.#events(tx))?.ofCommits(tx, checkpoint);
    await this.#updateThread(tx, key)
      .set({ CHECKPOINTDATA: jsonBytes(checkpoint) })
      .execute();
    await tx
      .updateTable('STEPTHREADEXECUTION')
      .set(checkpointColumns(checkpoint))
      .where('STEPEXECID', '=', checkpoint.stepExecutionId)
      .execute();
    await insertRejects(tx, rejects);
  }

  /** The fence of the repository: an execution that has ended, or was given up for dead, writes nothing. */
  #asOwner<Result>(write: (tx: Tables) => Promise<Result>, { isIdempotent = true } = {}): Promise<Result> {
    const guarded = async (tx: Tables) => {
      await defer(tx, touchIfRunning(tx, this.#ids.executionId), fenced);
      return write(tx);
    };
    return transact(this.#tables, guarded, { isIdempotent });
  }

  /** Whether an execution has events is settled before it starts, so this asks once. */
  async #events(tables: Tables): Promise<JobEvents | undefined> {
    this.#known ??= { events: await JobEvents.of(tables, this.#ids.executionId) };
    return this.#known.events;
  }

  #keyColumns({ stepName, partition }: ThreadKey) {
    return { FK_JOBINSTANCEID: this.#ids.instanceId, STEPNAME: stepName, PARTNUM: partition };
  }

  #threadRow(tables: Tables, key: ThreadKey) {
    const threads = tables.selectFrom('STEPTHREADINSTANCE').selectAll();
    return threads.where((row) => row.and(this.#keyColumns(key))).executeTakeFirst();
  }

  #updateThread(tables: Tables, key: ThreadKey) {
    return tables.updateTable('STEPTHREADINSTANCE').where((row) => row.and(this.#keyColumns(key)));
  }
}
