import { setTimeout as sleep } from 'node:timers/promises';
import { describeFailure } from '../../engine/failure.js';
import type { Outcome } from '../../engine/runtime.js';
import { dispatchMessages } from '../../messages/catalogue/dispatch.js';
import { BatchError } from '../../messages/errors.js';
import { describeWork, requestFor } from '../../operator/dispatch-message.js';
import { liveExecutors } from '../../operator/executors.js';
import type { JobQueue } from '../../operator/launcher.js';
import {
  dropReplies,
  endPartition,
  pendingReplies,
  queuePartition,
  remotePartitions,
  withdrawPartition,
} from '../../repository/dispatch/remote-partitions.js';
import type { WorkKey } from '../../repository/dispatch/requests.js';
import type { Ending } from '../../repository/execution-lifecycle.js';
import type { Tables } from '../../repository/schema.js';
import type { PartitionOrder, PartitionPlacer } from '../execution-run.js';

const POLL_MS = 100;

interface AwaitedPartition extends PartitionOrder {
  readonly key: WorkKey;
  repliesSeen: number;
  isLost?: boolean;
  resolve(outcome: Ending): void;
}

/** Sends the partitions of this server's jobs to the queue, and waits for what becomes of them. */
export class RemotePartitions implements PartitionPlacer {
  readonly #tables: Tables;
  readonly #queue: JobQueue;
  readonly #awaited = new Map<string, AwaitedPartition>();
  #isPolling = false;

  constructor(tables: Tables, queue: JobQueue) {
    this.#tables = tables;
    this.#queue = queue;
  }

  async run(order: PartitionOrder): Promise<Ending> {
    const { executionId, source, parameters, work, abandoned } = order;
    const key = { executionId, stepName: work.stepName, partition: work.partition.index };
    await queuePartition(this.#tables, key, requestFor(this.#queue.name, source, parameters, work));
    this.#queue.prompt();

    const ended = new AbortController();
    const outcome = new Promise<Ending>((resolve) => {
      const abandon = () => resolve({ batchStatus: 'FAILED', interrupted: true });
      abandoned.addEventListener('abort', abandon, { signal: ended.signal });
      if (abandoned.aborted) abandon();
      this.#awaited.set(describeWork(key), { ...order, key, repliesSeen: 0, resolve });
    });
    if (!this.#isPolling) void this.#poll();
    return outcome.finally(() => {
      ended.abort();
      this.#awaited.delete(describeWork(key));
    });
  }

  async #poll(): Promise<void> {
    this.#isPolling = true;
    while (this.#awaited.size > 0) {
      await sleep(POLL_MS);
      // The controller reports a repository that is away, and the rows will still be there.
      await this.#look().catch(() => {});
    }
    this.#isPolling = false;
  }

  async #look(): Promise<void> {
    const tables = this.#tables;
    const executionIds = [...new Set(Array.from(this.#awaited.values(), ({ executionId }) => executionId))];
    // In this order: a partition's replies are all there before its outcome, and its executor before it is taken.
    const partitions = await remotePartitions(tables, executionIds);
    await this.#deliverReplies(executionIds);
    const live = new Set((await liveExecutors(tables)).map(({ executorId }) => executorId));

    for (const { key, executorId, serverId, outcome } of partitions) {
      const awaited = this.#awaited.get(describeWork(key));
      if (!awaited) continue;
      if (outcome) {
        awaited.resolve({ ...outcome, lostExecutor: awaited.isLost && outcome.batchStatus === 'FAILED' });
      } else if (executorId === null) {
        if (awaited.isStopping()) await withdrawPartition(tables, key);
      } else if (!live.has(executorId)) {
        awaited.isLost = true;
        await endPartition(tables, key, lostWith(serverId), true);
      }
    }
  }

  async #deliverReplies(executionIds: readonly number[]): Promise<void> {
    const answered = new Set<AwaitedPartition>();
    for (const { key, number, data } of await pendingReplies(this.#tables, executionIds)) {
      const awaited = this.#awaited.get(describeWork(key));
      if (!awaited) continue;
      answered.add(awaited);
      if (number <= awaited.repliesSeen) continue;
      awaited.repliesSeen = number;
      awaited.onCollected(data);
    }
    for (const { key, repliesSeen } of answered) await dropReplies(this.#tables, key, repliesSeen);
  }
}

function lostWith(serverId: string | null): Outcome {
  return {
    batchStatus: 'FAILED',
    failure: describeFailure(new BatchError(dispatchMessages.executorLost(serverId ?? ''))),
  };
}
