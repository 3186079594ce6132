import { expect, onTestFinished, test, vi } from 'vitest';
import { OrderedConnection } from '../../src/database/ordered-connection.js';
import { SqlError } from '../../src/messages/errors.js';
import { copyToSubscribers, countWaiting, DATABASE_BROKER, subscribe } from '../../src/messaging/database/queues.js';
import { listSubscriptions, removeSubscription } from '../../src/operator/subscriptions.js';
import { dueRestarts, forgetDueRestart } from '../../src/repository/dispatch/due-restarts.js';
import { allExecutors, beat, removeExecutors, setDraining } from '../../src/repository/dispatch/executors.js';
import {
  addReply,
  dropReplies,
  endPartition,
  pendingReplies,
  queuePartition,
  remotePartitions,
  takePartition,
  withdrawPartition,
} from '../../src/repository/dispatch/remote-partitions.js';
import {
  countSend,
  dueRequests,
  findRequest,
  jobKey,
  requestsOfExecution,
  resendAll,
} from '../../src/repository/dispatch/requests.js';
import { recordSecretNames, secretNamesOf } from '../../src/repository/dispatch/secret-names.js';
import { recordSubscription, taskOf } from '../../src/repository/events/subscriptions.js';
import { holdTurn } from '../../src/repository/events/turns.js';
import { endExecution } from '../../src/repository/execution-lifecycle.js';
import { executionStates, highestExecutionId } from '../../src/repository/execution-states.js';
import { findInstance } from '../../src/repository/instances.js';
import { appendLogBlocks, lastLogBlockId } from '../../src/repository/job-logs.js';
import { consumeExecution, createRestart } from '../../src/repository/new-executions.js';
import { newExecution, open, owner, running, submit } from './repository-fixture.js';

const terms = { owner, durationMs: 60_000 };
const prompt = { properties: { region: 'Süd' }, priority: 7 };
const queued = (more = {}) => ({ parameters: {}, secrets: {}, request: { queue: 'Q', prompt, ...more } });

function loseNextCommit(lost: string): void {
  const { commit, rollback } = OrderedConnection.prototype;
  const spy = vi.spyOn(OrderedConnection.prototype, 'commit').mockImplementation(async function () {
    spy.mockRestore();
    await (lost === 'reply' ? commit : rollback).call(this);
    throw new SqlError({ id: 'ZBT0000E', text: 'The connection was lost.' }, '08006');
  });
  onTestFinished(() => spy.mockRestore());
}

/** What the tables of dispatchers and executors do on every database. */
export function dispatchSuite(newUrl) {
  const fresh = async () => (await open(await newUrl())).tables;

  test('queued work is counted as sent by one server, and taken by one executor', async () => {
    const tables = await fresh();
    const [ids, later] = [await submit(tables, {}, queued()), await submit(tables, {}, queued({ delayMs: 600_000 }))];
    const key = jobKey(ids.executionId);
    expect(await dueRequests(tables, 'Q', 'unsent')).toMatchObject([{ key, prompt, sendCount: 0, work: undefined }]);
    expect((await findRequest(tables, jobKey(later.executionId))).dueInMs).toBeGreaterThan(0);

    const sends = await Promise.all([1, 2].map(() => countSend(tables, key, 0, 1, -1000)));
    expect(sends.sort()).toEqual([false, true]);
    expect(await dueRequests(tables, 'Q', 'sent')).toMatchObject([{ key, sendCount: 1 }]);
    await resendAll(tables);
    expect(await dueRequests(tables, 'Q', 'unsent')).toMatchObject([{ key }]);

    const takes = await Promise.all([1, 2].map(() => consumeExecution(tables, ids, terms, undefined)));
    expect(takes.sort()).toEqual([false, true]);
    expect(await requestsOfExecution(tables, ids.executionId)).toEqual([]);
  });

  test('a remote partition has one taker, each reply once, and its first outcome', async () => {
    const tables = await fresh();
    const { executionId, stepExecutionId } = await running(tables);
    const key = { executionId, stepName: 'load', partition: 2 };
    const work = { kind: 'partition', stepName: 'load', stepExecutionId };
    await queuePartition(tables, key, { queue: 'Q', prompt, work });
    expect(await findRequest(tables, key)).toMatchObject({ work });

    const take = (id: string) => takePartition(tables, key, { executorId: id.repeat(36), serverId: id, restUrl: null });
    expect([await take('a'), await take('b'), await take('a')]).toEqual([true, false, true]);
    for (const number of [2, 1, 2]) await addReply(tables, key, number, `reply ${number}`);
    await dropReplies(tables, key, 1);
    expect(await pendingReplies(tables, [executionId])).toEqual([{ key, number: 2, data: 'reply 2' }]);

    await endPartition(tables, key, { batchStatus: 'FAILED' }, true);
    await endPartition(tables, key, { batchStatus: 'COMPLETED' });
    expect(await remotePartitions(tables, [executionId])).toEqual([
      { key, executorId: 'a'.repeat(36), serverId: 'a', outcome: { batchStatus: 'FAILED' } },
    ]);
  });

  test.each(['request', 'reply'])(
    "work is queued, taken and withdrawn once when a commit's %s is lost",
    async (lost) => {
      const tables = await fresh();
      loseNextCommit(lost);
      const submitted = await submit(tables, {}, queued()).catch(() => undefined);
      expect(await dueRequests(tables, 'Q', 'unsent')).toHaveLength(submitted ? 1 : 0);
      expect(submitted !== undefined).toBe(lost === 'reply');

      const ids = submitted ?? (await submit(tables, {}, queued()));
      loseNextCommit(lost);
      expect(await consumeExecution(tables, ids, terms, undefined)).toBe(true);
      expect(await consumeExecution(tables, ids, terms, undefined)).toBe(false);

      const key = { executionId: ids.executionId, stepName: 'load', partition: 0 };
      loseNextCommit(lost);
      await queuePartition(tables, key, { queue: 'Q', prompt, work: { kind: 'partition' } });
      expect(await requestsOfExecution(tables, ids.executionId)).toMatchObject([{ key }]);
      loseNextCommit(lost);
      await withdrawPartition(tables, key);
      expect(await remotePartitions(tables, [ids.executionId])).toMatchObject([
        { outcome: { batchStatus: 'STOPPED' } },
      ]);
    },
  );

  test("an application's newest secret names stand", async () => {
    const tables = await fresh();
    for (const name of ['pin', 'tän*']) await recordSecretNames(tables, 'payroll', [['pay', [name]]]);
    expect([await secretNamesOf(tables, 'payroll'), await secretNamesOf(tables, 'other')]).toEqual([
      [['pay', ['tän*']]],
      [],
    ]);
  });

  test('a subscription is listed with what waits in it, and is removed only when nobody serves it', async () => {
    const tables = await fresh();
    const [here, there] = [DATABASE_BROKER, 'queue manager Q'].map((broker) => ({ name: 'app/alert@batch', broker }));
    const hold = (key, termMs: number) => holdTurn(tables, taskOf(key), 'h'.repeat(36), termMs);
    await subscribe(tables, here.name, { topic: '#', selector: undefined, isDurable: true });
    await copyToSubscribers(tables, [{ topic: 'a', body: '', properties: {} }]);
    for (const key of [here, there]) {
      await hold(key, 60_000);
      await recordSubscription(tables, key, '#');
    }
    await expect(removeSubscription(tables, here.name)).rejects.toThrow('ZBT9331E');
    await expect(removeSubscription(tables, 'app/alret@batch')).rejects.toThrow(/ZBT9330E.*Did you mean/);

    await hold(here, 0);
    expect(await removeSubscription(tables, here.name)).toMatchObject([{ ...here, state: 'removed', waiting: 1 }]);
    expect(await countWaiting(tables, here.name)).toBe(0);
    await hold(there, 0);
    await removeSubscription(tables, here.name);
    expect(await listSubscriptions(tables)).toMatchObject([{ ...there, state: 'removing', waiting: null }]);
    await recordSubscription(tables, there, '#');
    expect(await listSubscriptions(tables)).toMatchObject([{ state: 'unserved' }]);
  });

  test('a watcher finds the executions that run, those that are new, and the end of a log', async () => {
    const tables = await fresh();
    expect(await highestExecutionId(tables)).toBe(0);
    const [old, started, waiting, brief] = [
      await submit(tables),
      await running(tables),
      await submit(tables, {}, queued()),
      await submit(tables),
    ].map(({ executionId }) => executionId);
    for (const id of [old, brief]) await endExecution(tables, id, { batchStatus: 'FAILED' });
    expect(await highestExecutionId(tables)).toBe(brief);
    expect(await executionStates(tables, waiting)).toEqual([
      { executionId: started, batchStatus: 'STARTED', hasStarted: true },
      { executionId: waiting, batchStatus: 'STARTING', hasStarted: false },
      { executionId: brief, batchStatus: 'FAILED', hasStarted: false },
    ]);
    await appendLogBlocks(tables, started, [{ partPath: 'part.1.log', text: 'line\n' }]);
    expect([await lastLogBlockId(tables, started), await lastLogBlockId(tables, old)]).toEqual([1, 0]);
  });

  test('an executor is alive while it beats, and learns that it is to drain', async () => {
    const tables = await fresh();
    const executorId = 'e'.repeat(36);
    const state = { executorId, serverId: 'one', queue: 'Q', selector: '', slots: 2, jobs: 1, partitions: 0 };
    expect(await beat(tables, state, terms)).toBe(false);
    expect(await allExecutors(tables)).toMatchObject([{ ...state, process: owner, hasExpired: false }]);
    await setDraining(tables, [executorId], true);
    expect(await beat(tables, { ...state, jobs: 0 }, terms)).toBe(true);
    expect(await allExecutors(tables)).toMatchObject([{ jobs: 0, isDraining: true }]);
    await removeExecutors(tables, [executorId]);
    expect(await allExecutors(tables)).toEqual([]);
  });

  test('a job that loses its executor is due to restart only as often as it asked', async () => {
    const tables = await fresh();
    const lost = { batchStatus: 'FAILED', lostExecutor: true } as const;
    const { instanceId, executionId } = await submit(tables, { autoRestartLimit: 1 }, queued());
    await endExecution(tables, executionId, lost);
    expect(await dueRestarts(tables)).toEqual([{ executionId, appName: 'payroll', queue: 'Q' }]);
    await forgetDueRestart(tables, executionId);
    const second = await createRestart(tables, await findInstance(tables, instanceId), newExecution());
    await endExecution(tables, second.executionId, lost);
    expect(await dueRestarts(tables)).toEqual([]);
  });
}
