import { expect, it, onTestFinished } from 'vitest';
import { noCounts } from '../../../src/engine/checkpoint.js';
import type { Broker, Publication } from '../../../src/messaging/broker.js';
import { decodeMessage, encodeMessage } from '../../../src/messaging/mq/jms-message.js';
import { recoverOrphans } from '../../../src/operator/recovery.js';
import { takeOver } from '../../../src/operator/takeover.js';
import { transact } from '../../../src/repository/dialect/transact.js';
import { addEvent, hasWaitingEvents, oldestEvents } from '../../../src/repository/events/outbox.js';
import { publishUnder } from '../../../src/repository/events/topic-root.js';
import {
  abandonExecution,
  endExecution,
  markStarted,
  purgeInstance,
  requestControl,
} from '../../../src/repository/execution-lifecycle.js';
import { findExecution } from '../../../src/repository/executions.js';
import { findInstance } from '../../../src/repository/instances.js';
import { createRestart } from '../../../src/repository/new-executions.js';
import { EventRelay } from '../../../src/server/events/event-relay.js';
import { publicationsOf } from '../../../src/server/events/publications.js';
import { JobLog } from '../../../src/server/job-log.js';
import { newExecution, open, place, running, step, submit, topLevel } from '../../repository/repository-fixture.js';
import { eventually } from '../../support/eventually.js';
import { tempFolder } from '../../support/folders.js';

const waiting = async (tables) => [...(await oldestEvents(tables, 1000)).values()];
const names = async (tables) => (await waiting(tables)).map(({ name }) => name);
const STARTED = ['instance/submitted', 'execution/starting', 'instance/dispatched', 'execution/started'];

function startRelay(tables, publish: Broker['publish'], log = (_message) => {}) {
  const relay = new EventRelay(tables, { publish } as Broker, 400);
  relay.start(log);
  onTestFinished(() => relay.stop());
  return relay;
}

export function outboxSuite(newUrl: () => string | Promise<string>): void {
  /** `peer` is a process with no events of its own. */
  async function server(topicRoot = 'batch') {
    const url = await newUrl();
    const { tables } = await open(url);
    publishUnder(tables, topicRoot);
    return { tables, peer: (await open(url)).tables };
  }

  it('writes nothing for the jobs of a server without events, even when one with events ends them', async () => {
    const { tables, peer } = await server();
    const { threads, checkpoint, executionId, instanceId } = await running(peer);
    await threads.saveCheckpoint(step, checkpoint(1), []);
    await endExecution(tables, executionId, { batchStatus: 'FAILED' });
    expect(await purgeInstance(tables, instanceId)).toBe(true);
    expect(await names(tables)).toEqual([]);
  });

  it('begins with the start where only the executor has events', async () => {
    const { tables, peer } = await server();
    await markStarted(tables, await submit(peer), place);
    expect(await names(tables)).toEqual(STARTED.slice(2));
  });

  it('tells of a stop, a restart, an abandonment and a purge, whoever makes them', async () => {
    const { tables, peer } = await server();
    const { threads, stepExecutionId, executionId, instanceId } = await running(tables);
    for (const request of ['suspend', 'resume', 'stop', 'cancel'] as const) {
      await requestControl(peer, executionId, request);
    }
    expect(await purgeInstance(peer, instanceId)).toBe(false);
    const stopped = { batchStatus: 'STOPPED', exitStatus: 'STOPPED', counts: noCounts(), failure: null } as const;
    await threads.end(stepExecutionId, stopped);
    await endExecution(peer, executionId, { batchStatus: 'STOPPED' });
    const again = await createRestart(tables, await findInstance(tables, instanceId), newExecution());
    await endExecution(peer, again.executionId, { batchStatus: 'FAILED' });
    await abandonExecution(peer, again.executionId);
    await purgeInstance(peer, instanceId);
    expect(await names(tables)).toEqual([
      ...[...STARTED, 'execution/step/started'],
      ...['execution/stopping', 'instance/stopping', 'execution/step/stopping'],
      ...['execution/step/stopped', 'execution/stopped', 'instance/stopped'],
      ...['instance/submitted', 'execution/restarting', 'execution/failed', 'instance/failed'],
      ...['execution/abandoned', 'instance/purged'],
    ]);
  });

  it("fails a dead server's partitions and steps, and publishes what it had logged", async () => {
    const { tables, peer } = await server();
    const { threads, executionId } = await running(tables);
    const parentId = await threads.start({ stepName: 'post', partition: -1 }, { ...topLevel, partitioned: true });
    await threads.start({ stepName: 'post', partition: 0 }, { ...topLevel, parentId });
    const log = new JobLog(tables, tempFolder(), await findExecution(tables, executionId), new Date());
    log.append({ kind: 'job' }, { level: 'info', text: 'last words' });
    await log.flush();
    await endExecution(peer, executionId, { batchStatus: 'FAILED', interrupted: true });
    expect((await waiting(tables)).slice(-6)).toMatchObject([
      { name: 'execution/step/failed', body: { stepName: 'load', batchStatus: 'FAILED' } },
      { name: 'execution/partition/failed', body: { partitionNumber: 0, stepExecutionId: parentId } },
      { name: 'execution/step/failed', body: { stepName: 'post', exitStatus: 'FAILED' } },
      { name: 'execution/jobLogPart', body: { finalLog: true, contents: [expect.stringMatching(/last words$/)] } },
      { name: 'execution/failed' },
      { name: 'instance/failed' },
    ]);
  });

  it.each([
    ['whose lease has run out', -60_000, (tables) => recoverOrphans(tables, () => false)],
    ['that is taken over', 60_000, (tables) => takeOver(tables, { hosts: [], dryRun: false }, 'ann')],
  ])('tells once of the failure of an execution %s', async (_, leaseMs, giveUp) => {
    const { tables, peer } = await server();
    const { executionId } = await running(tables, newExecution({}, leaseMs));
    await eventually(async () => {
      await Promise.all([giveUp(peer), giveUp(tables)]);
      expect((await findExecution(tables, executionId)).batchStatus).toBe('FAILED');
    });
    await endExecution(tables, executionId, { batchStatus: 'COMPLETED' });
    expect((await names(tables)).slice(5)).toEqual(['execution/step/failed', 'execution/failed', 'instance/failed']);
  });

  it("gives an event of no execution the server's root, and the same id each time", async () => {
    const { tables, peer } = await server('night');
    const event = { name: 'instance/failed', key: ['pay', '2030-01-01'], body: { jobName: 'pay' } } as const;
    for (const each of [tables, peer, tables]) await addEvent(each, event);
    const published: Publication[] = [];
    await startRelay(tables, async (batch) => void published.push(...batch)).stop();
    const [first] = published;
    expect(published.map(({ topic, properties }) => [topic, properties.zbatch_eventId])).toEqual(
      Array(2).fill(['night/jobs/instance/failed', first.properties.zbatch_eventId]),
    );
  });

  it('keeps each event small enough for a queue manager', async () => {
    const { tables } = await server();
    const parameters = Object.fromEntries([...'abcdef'].map((name) => [name, name.repeat(250_000)]));
    parameters.com_ibm_ws_batch_events_correlationId = '<\u0001\n€'.repeat(40_000);
    const { executionId } = await running(tables, newExecution(parameters));
    const log = new JobLog(tables, tempFolder(), await findExecution(tables, executionId), new Date());
    for (const length of [300_000, 700_000, 5])
      log.append({ kind: 'job' }, { level: 'info', text: '§'.repeat(length) });
    await log.flush();
    await endExecution(tables, executionId, { batchStatus: 'COMPLETED' });
    const bodies = (await waiting(tables)).map(({ body }) => body);
    expect(Math.max(...bodies.map((body) => Buffer.byteLength(JSON.stringify(body))))).toBeLessThan(2 ** 20);
    const [publication] = publicationsOf((await waiting(tables)).at(-1));
    expect(decodeMessage(encodeMessage(publication, publication)).correlationId).toBe('<\u0001\n€'.repeat(256));
    const pieces = bodies.filter((body) => 'contents' in body);
    expect(pieces.map(({ pieceNumber, finalLog }) => [pieceNumber, finalLog])).toEqual([
      [undefined, false],
      [2, false],
      [3, true],
    ]);
    expect(JSON.stringify(pieces).replace(/[^§]/g, '').length).toBe(1_000_005);
  });

  it('writes no event for a change that is rolled back', async () => {
    const { tables } = await server();
    const undone = transact(tables, (tx) => submit(tx).then(() => Promise.reject(new Error('undone'))));
    await expect(undone).rejects.toThrow('undone');
    expect(await names(tables)).toEqual([]);
  });

  it('stores one row for many commits, and publishes an event for each', async () => {
    const { tables } = await server('');
    const { threads, checkpoint } = await running(tables);
    for (const sequence of [1, 1, 1200]) await threads.saveCheckpoint(step, checkpoint(sequence), []);
    expect((await names(tables)).slice(5)).toHaveLength(2);
    const published: Publication[] = [];
    await startRelay(tables, async (batch) => void published.push(...batch)).stop();
    const checkpoints = published.filter(({ topic }) => topic === 'jobs/execution/step/checkpoint');
    expect(new Set(checkpoints.map(({ properties }) => properties.zbatch_eventId)).size).toBe(1200);
    expect([checkpoints.length, await hasWaitingEvents(tables)]).toEqual([1200, false]);
  });

  it('loses nothing while the broker is down, and says so once', async () => {
    const { tables } = await server();
    await running(tables);
    const [published, logged] = [[], []];
    let refusals = 0;
    const publish = async (batch) => {
      if (++refusals <= 2) throw new Error('The broker is down.');
      published.push(...batch.map(({ properties }) => properties.zbatch_eventName));
    };
    startRelay(tables, publish, ({ id }) => logged.push(id));
    await eventually(() => expect(logged).toEqual(['ZBT9301W', 'ZBT9302I']));
    expect(published).toEqual([...STARTED, 'execution/step/started']);
  });

  it('lets another relay repeat, with the same ids, what a frozen one had published', async () => {
    const { tables, peer } = await server();
    await running(tables);
    const ids = { frozen: [], heir: [] };
    const idsOf = (batch) => batch.map(({ properties }) => properties.zbatch_eventId);
    let thaw: () => void;
    startRelay(tables, (batch) => {
      ids.frozen = idsOf(batch);
      return new Promise((resolve) => {
        thaw = resolve;
      });
    });
    await eventually(() => expect(ids.frozen).toHaveLength(5));
    startRelay(peer, async (batch) => void ids.heir.push(...idsOf(batch)));
    await eventually(() => expect(ids.heir).toEqual(ids.frozen));
    thaw();
  });

  it("keeps each job's events in order with several relays and writers", async () => {
    const { tables, peer } = await server();
    const published: Publication[] = [];
    for (const each of [tables, peer]) startRelay(each, async (batch) => void published.push(...batch));
    const jobs = await Promise.all(Array.from({ length: 12 }, () => running(tables)));
    await eventually(async () => expect(await hasWaitingEvents(tables)).toBe(false));
    const once = [...new Map(published.map(({ properties }) => [properties.zbatch_eventId, properties])).values()];
    for (const { instanceId } of jobs) {
      const ofJob = once.filter((each) => each.com_ibm_ws_batch_internal_jobInstanceId === BigInt(instanceId));
      expect(ofJob.map((each) => each.zbatch_eventName)).toEqual([...STARTED, 'execution/step/started']);
    }
  });
}
