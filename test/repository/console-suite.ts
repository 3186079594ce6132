import { expect, test } from 'vitest';
import { noCounts } from '../../src/engine/checkpoint.js';
import { administrator } from '../../src/operator/access.js';
import { BatchService } from '../../src/operator/batch-service.js';
import { timestamp } from '../../src/repository/columns.js';
import {
  offerApplications,
  offeredApplications,
  offeredDefinition,
} from '../../src/repository/console/offered-applications.js';
import { deleteSession, findSession, insertSession } from '../../src/repository/console/sessions.js';
import { beat } from '../../src/repository/dispatch/executors.js';
import { endExecution, markStarted } from '../../src/repository/execution-lifecycle.js';
import { findInstance } from '../../src/repository/instances.js';
import { appendLogBlocks } from '../../src/repository/job-logs.js';
import { createRestart } from '../../src/repository/new-executions.js';
import { searchInstances } from '../../src/repository/search-instances.js';
import { RepositoryThreads } from '../../src/repository/thread-store.js';
import { saveOutlook } from '../../src/repository/workload/deadlines.js';
import { collect, newExecution, open, owner, place, running, step, submit, topLevel } from './repository-fixture.js';

const MINUTE = 60_000;
const PERIOD = { hours: 1, limit: 10 };
const QUEUED = { parameters: {}, secrets: {}, request: { queue: 'batch', prompt: { properties: {} } } };
const ago = (ms: number) => timestamp(new Date(Date.now() - ms));
const idsOf = (jobs) => jobs.map(({ instanceId }) => instanceId);

const consoleOf = (tables, caller = administrator('root')) =>
  new BatchService(tables, { endOf: () => undefined, secretParameters: [] }, caller).console();

/** A job that began `minutes` ago, and ended after `tookMs`. */
async function ended(tables, batchStatus: string, minutes: number, tookMs: number) {
  const job = await running(tables);
  await job.threads.saveCheckpoint(step, job.checkpoint(7), []);
  await endExecution(tables, job.executionId, { batchStatus, failure: { message: 'full\nCaused by: x', detail: '' } });
  const start = Date.now() - minutes * MINUTE;
  const [STARTTIME, ENDTIME] = [start, start + tookMs].map((time) => timestamp(new Date(time)));
  await tables
    .updateTable('JOBEXECUTION')
    .set({ STARTTIME, ENDTIME })
    .where('JOBEXECID', '=', job.executionId)
    .execute();
  await tables
    .updateTable('JOBINSTANCE')
    .set({ UPDATETIME: ENDTIME })
    .where('JOBINSTANCEID', '=', job.instanceId)
    .execute();
  return job.instanceId;
}

/** What the console reads, on every database. */
export function consoleSuite(newUrl) {
  const fresh = async () => (await open(await newUrl())).tables;

  test('the overview, the timeline and past runs show the recent jobs that the caller may read', async () => {
    const tables = await fresh();
    const old = await ended(tables, 'FAILED', 90, 1000);
    const failed = await ended(tables, 'FAILED', 50, 9000);
    const done = [await ended(tables, 'COMPLETED', 40, 2000), await ended(tables, 'COMPLETED', 30, 4000)];
    const [first, late] = [await running(tables), await running(tables)];
    await saveOutlook(tables, late.executionId, { deadline: 2e12, projectedEnd: 3e12, alarm: 'atRisk' });
    const queued = await submit(tables, { jobName: 'bill', submitter: 'bob' }, QUEUED);
    const reader = await consoleOf(tables);

    expect(await reader.overview({ ...PERIOD, limit: 1 })).toMatchObject({
      counts: { running: 2, queued: 1, late: 1, failed: 1, stopped: 0, completed: 2 },
      running: [{ ...late.ids, projectedEnd: new Date(3e12).toISOString(), deadline: { alarm: 'atRisk' } }],
      queued: [{ ...queued, waiting: expect.stringContaining('batch') }],
      late: [late.ids],
      failed: [{ instanceId: failed, error: 'full', restartable: true }],
    });
    const { lanes, omitted } = await reader.timeline({ ...PERIOD, limit: 4 });
    expect([lanes.length, lanes[0].name, omitted]).toEqual([1, 'here', 1]);
    expect(idsOf(lanes[0].runs).sort()).toEqual([failed, done[1], first.instanceId, late.instanceId]);
    const { items, medianMs } = await reader.history(first.instanceId, 10);
    expect([idsOf(items), medianMs]).toEqual([[old, failed, ...done, first.instanceId], 3000]);
    expect(items[1]).toMatchObject({ durationMs: 9000, balance: { read: 7 } });
    expect(await reader.facets()).toMatchObject({ jobNames: ['bill', 'pay'], submitters: ['ann', 'bob'] });

    const bob = await consoleOf(tables, { name: 'bob', groups: ['x'], roles: ['batchSubmitter', 'batchGroupMonitor'] });
    expect(await bob.overview(PERIOD)).toMatchObject({
      counts: { running: 0, queued: 1, late: 0, failed: 0, completed: 0 },
      running: [],
      failed: [],
    });
    expect((await bob.timeline(PERIOD)).lanes).toEqual([]);
    expect(await bob.facets()).toEqual({ jobNames: ['bill'], applications: ['payroll'], submitters: ['bob'] });

    const search = async (text, page = {}) =>
      idsOf(await searchInstances(tables, { text }, { offset: 0, limit: 2, ...page }));
    expect([await search('IL'), await search('2'), await search('%')]).toEqual([[queued.instanceId], [failed], []]);
    expect(await search('roll', { offset: 1, order: ['jobName', 'instanceId'] })).toEqual([old, failed]);
  });

  test("a restart's projected end goes by what it has done itself", async () => {
    const tables = await fresh();
    const before = await running(tables);
    const reject = {
      stepExecutionId: before.stepExecutionId,
      recordNumber: 1,
      phase: 'read',
      position: null,
      raw: null,
    };
    await before.threads.saveCheckpoint(step, before.checkpoint(1, { progress: 0.7 }), [{ ...reject, cause: 'bad' }]);
    await endExecution(tables, before.executionId, { batchStatus: 'FAILED' });
    const ids = await createRestart(tables, await findInstance(tables, before.instanceId), newExecution());
    await markStarted(tables, ids, place);
    const threads = new RepositoryThreads(tables, ids);
    const stepExecutionId = await threads.start(step, topLevel);
    const counts = { ...noCounts(), READ_COUNT: 60_000, COMMIT_COUNT: 1 };
    await threads.saveCheckpoint(step, before.checkpoint(2, { stepExecutionId, counts, progress: 0.8 }), []);
    await tables
      .updateTable('STEPTHREADEXECUTION')
      .set({ STARTTIME: ago(100 * MINUTE) })
      .execute();

    const { job, active, rejects } = await (await consoleOf(tables)).activity(ids.instanceId);
    expect([active.steps, rejects]).toMatchObject([[{ stepName: 'load', fraction: 0.8, records: 60_000 }], 1]);
    expect(job).toMatchObject({ ...ids, submitter: 'ann', executions: 2 });
    expect(active.recordsPerSecond).toBeCloseTo(10, 0);
    expect((Date.parse(active.projectedEnd) - Date.now()) / MINUTE).toBeCloseTo(200, -1);
  });

  test("a log's blocks are read from any place, in either direction", async () => {
    const tables = await fresh();
    const [{ executionId }, other] = [await submit(tables), await submit(tables)];
    const texts = ['ä', 'b'.repeat(600_000), 'c', 'd'];
    for (const text of texts)
      for (const id of [executionId, other.executionId]) await appendLogBlocks(tables, id, [{ partPath: 'p', text }]);
    const log = await (await consoleOf(tables)).log(executionId);
    const all = await collect(log.blocksFrom(0, 'newer'));

    expect(all.map(({ text }) => text)).toEqual(texts);
    expect(await collect(log.blocksFrom(all[2].id, 'older'))).toEqual(all.slice(0, 3).reverse());
  });

  test('a session lasts until its time is up or it is deleted', async () => {
    const tables = await fresh();
    const [kept, over, session] = ['k'.repeat(64), 'o'.repeat(64), { user: 'ann', seal: 's'.repeat(64) }];
    await insertSession(tables, kept, session, 10 * MINUTE);
    await insertSession(tables, over, session, -1);
    expect([await findSession(tables, kept), await findSession(tables, over)]).toMatchObject([session, undefined]);
    await deleteSession(tables, kept);
    expect(await findSession(tables, kept)).toBeUndefined();
  });

  test("only a listed executor's applications are offered, and its definitions come first", async () => {
    const tables = await fresh();
    const state = { executorId: 'e', serverId: 'up', queue: 'batch', selector: '', slots: 1, jobs: 0, partitions: 0 };
    await beat(tables, state, { owner, durationMs: MINUTE });
    await offerApplications(tables, 'gone', new Map([['app', Object.entries({ pay: 'old', bill: 'old' })]]));
    await offerApplications(tables, 'up', new Map([['dropped', []]]));
    await offerApplications(tables, 'up', new Map([['app', [['pay', 'new']]]]));

    expect(await offeredApplications(tables)).toEqual([{ name: 'app', jobs: ['pay'] }]);
    const found = await Promise.all(['pay', 'bill', 'none'].map((job) => offeredDefinition(tables, 'app', job)));
    expect(found).toEqual(['new', 'old', undefined]);
  });
}
