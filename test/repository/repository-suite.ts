import { expect, test } from 'vitest';
import { auditEntries, insertAuditEntry } from '../../src/repository/audit-trail.js';
import { NOW } from '../../src/repository/dialect/clock.js';
import { transact } from '../../src/repository/dialect/transact.js';
import {
  abandonExecution,
  endExecution,
  endOrphan,
  markStarted,
  requestControl,
} from '../../src/repository/execution-lifecycle.js';
import { executionsOfInstance, findExecution, runningExecutions } from '../../src/repository/executions.js';
import { settleInstanceValue } from '../../src/repository/instance-values.js';
import { deleteInstance, findInstance, findSubmission } from '../../src/repository/instances.js';
import { appendLogBlocks, logBlocks, logParts } from '../../src/repository/job-logs.js';
import { allLeases, forgetServant, recordedServants, recordServant, renewLeases } from '../../src/repository/leases.js';
import { TABLES } from '../../src/repository/migrations/migrations.js';
import { createRestart } from '../../src/repository/new-executions.js';
import { rejectsOfInstance } from '../../src/repository/rejects.js';
import { repositoryUrl } from '../../src/repository/repository-url.js';
import { countInstances, jobNames, searchInstances } from '../../src/repository/search-instances.js';
import { stepsOfExecution } from '../../src/repository/step-executions.js';
import { connectTo } from '../support/database.js';
import { alertTablesSuite } from './alert-tables-suite.js';
import { consoleSuite } from './console-suite.js';
import { dispatchSuite } from './dispatch-suite.js';
import {
  collect,
  everything,
  newExecution,
  open,
  owner,
  place,
  running,
  step,
  submit,
  topLevel,
} from './repository-fixture.js';
import { schedulerTablesSuite } from './scheduler-tables-suite.js';
import { subJobsSuite } from './sub-jobs-suite.js';
import { workloadTablesSuite } from './workload-tables-suite.js';
import { wsgridTablesSuite } from './wsgrid-tables-suite.js';

/** On a real Db2, each test keeps to a schema of its own. */
const schemaIn = (url: string) => /CurrentSchema=(\w+)/.exec(url)?.[1] ?? 'JBATCH';
const FAILED = { batchStatus: 'FAILED' } as const;
const times = (count: number, work) => Promise.all(Array.from({ length: count }, (_, index) => work(index)));

/** What a repository does on every database. `newUrl` gives an empty one. */
export function repositorySuite(newUrl) {
  const fresh = async () => (await open(await newUrl())).tables;

  consoleSuite(newUrl);
  dispatchSuite(newUrl);
  schedulerTablesSuite(newUrl);
  subJobsSuite(newUrl);
  wsgridTablesSuite(newUrl);
  workloadTablesSuite(newUrl);
  alertTablesSuite(newUrl);

  test('a value that an instance has settled stands, for that instance alone', async () => {
    const { tables } = await open(await newUrl());
    const [first, second] = [await submit(tables), await submit(tables)];
    const settle = ({ instanceId }, value) => settleInstanceValue(tables, instanceId, 'PAY.DAILY', value);
    expect([await settle(first, '7'), await settle(first, '8'), await settle(second, '8')]).toEqual(['7', '7', '8']);
  });

  test('an instance and its executions come back as they were stored', async () => {
    const tables = await fresh();
    const before = Date.now();
    const parameters = { day: '2024-02-29', 名前: '😀'.repeat(400), empty: '' };
    const ids = await submit(tables, {}, newExecution(parameters));
    expect(await markStarted(tables, ids, place)).toBe(true);
    expect((await runningExecutions(tables)).map(({ executionId }) => executionId)).toEqual([ids.executionId]);
    expect(
      await endExecution(tables, ids.executionId, { batchStatus: 'STOPPED', exitStatus: 'é4', restartAt: 'b' }),
    ).toBe(true);

    const instance = await findInstance(tables, ids.instanceId);
    expect(instance).toMatchObject({ batchStatus: 'STOPPED', exitStatus: 'é4', restartAt: 'b', executionCount: 1 });
    expect(instance.source).toMatchObject({ jobXml: '<job id="päy"/>', jobFile: null, deployed: true });
    expect(instance.createTime.getTime()).toBeGreaterThanOrEqual(before);
    expect(instance.createTime.getTime()).toBeLessThanOrEqual(Date.now());
    expect(await findExecution(tables, ids.executionId)).toMatchObject({
      ...ids,
      jobName: 'pay',
      jobParameters: parameters,
    });
    expect(await runningExecutions(tables)).toEqual([]);

    const restart = await createRestart(tables, instance, newExecution());
    expect((await executionsOfInstance(tables, ids.instanceId)).map((found) => found.executionNumber)).toEqual([1, 0]);
    expect(await abandonExecution(tables, restart.executionId)).toBe(false);
  });

  test('checkpoints, plans and rejects are kept, and saving them twice changes nothing', async () => {
    const tables = await fresh();
    const { threads, checkpoint, stepExecutionId, instanceId, executionId } = await running(tables);
    const raws = [Buffer.from([0, 255, 1]), Buffer.alloc(0), '', 'a\0b', null, Buffer.alloc(300_000, 0xf0)];
    const rejects = raws.map((raw, index) => ({
      stepExecutionId,
      recordNumber: 2 ** 40 + index,
      phase: 'read',
      position: index === 0 ? null : 'line 1',
      raw,
      cause: 'é'.repeat(index * 20_000),
    }));
    const saved = checkpoint(2 ** 41, { userData: 'x'.repeat(100_000) });
    await threads.saveCheckpoint(step, saved, rejects.slice(0, 2));
    await threads.saveCheckpoint(step, saved, rejects);
    expect(await threads.settledCheckpoint(step)).toEqual(saved);
    const stored = await collect(rejectsOfInstance(tables, instanceId));
    expect(stored.map(({ raw }) => raw?.toString('hex'))).toEqual(raws.map((raw) => raw?.toString('hex')));
    expect(stored).toMatchObject(rejects.map(({ raw: _, ...rest }) => rest));
    expect(await stepsOfExecution(tables, executionId)).toMatchObject([
      { progress: 0.1, metrics: { READ_COUNT: 2 ** 41 } },
    ]);
    expect(await threads.savePlan('load', { partitions: 3 }, true)).toBe(1);
    expect(await threads.savePlan('load', { partitions: 3 }, false)).toBe(1);
  });

  test('an execution that was given up writes nothing more', async () => {
    const tables = await fresh();
    const { threads, checkpoint, executionId } = await running(tables);
    const [{ expires }] = await allLeases(tables);
    expect(await endOrphan(tables, executionId, expires, FAILED)).toBe(true);
    await expect(threads.saveCheckpoint(step, checkpoint(1), [])).rejects.toThrow('ZBT6003E');
    await expect(threads.start({ ...step, stepName: 'next' }, topLevel)).rejects.toThrow('ZBT6003E');
    expect(await stepsOfExecution(tables, executionId)).toMatchObject([{ batchStatus: 'FAILED' }]);
  });

  test("a lease runs on the database's clock, and one that was renewed is no orphan's", async () => {
    const { tables, reserved } = await open(await newUrl());
    const { executionId } = await submit(tables, {}, newExecution({}, -1000));
    const [lapsed] = await allLeases(tables);
    expect(lapsed).toMatchObject({ executionId, owner, hasExpired: true });
    const { now } = await tables.selectFrom('EXECUTIONLEASE').select(NOW.as('now')).executeTakeFirst();
    expect(Math.abs(now - Date.now())).toBeLessThan(120_000);
    await renewLeases(reserved, [executionId], 60_000);
    expect(await allLeases(tables)).toMatchObject([{ hasExpired: false }]);
    expect(await endOrphan(tables, executionId, lapsed.expires, FAILED)).toBe(false);

    await recordServant(tables, executionId, owner);
    expect(await recordedServants(tables, executionId)).toEqual([owner]);
    await forgetServant(tables, executionId, owner);
    expect(await recordedServants(tables, executionId)).toEqual([]);
  });

  test('searches filter, sort and page', async () => {
    const tables = await fresh();
    for (const jobName of ['pay', 'Pay_1', 'payX1', '100%!', 'tax']) {
      await markStarted(tables, await submit(tables, { jobName }, newExecution({ of: jobName })), {
        ...place,
        operationGroups: [jobName, jobName],
      });
    }
    const names = async (filter, page = everything) =>
      (await searchInstances(tables, filter, page)).map((found) => found.jobName);
    expect(await names({}, { offset: 1, limit: 2 })).toEqual(['100%!', 'payX1']);
    expect(await names({}, { offset: 0, limit: 2, order: ['instanceId'] })).toEqual(['pay', 'Pay_1']);
    expect(await names({ patterns: { jobName: ['pay*'] } })).toEqual(['payX1', 'pay']);
    expect(await names({ patterns: { jobName: ['PAY_*', '*%!'] }, ignoreCase: true })).toEqual(['100%!', 'Pay_1']);
    expect(await names({ parameters: [{ name: 'of', value: 't*' }] })).toEqual(['tax']);
    expect(await names({ reach: { submitter: undefined, groups: ['tax'] } })).toEqual(['tax']);
    expect(
      await countInstances(tables, { patterns: { application: ['payroll#*'] }, created: { from: new Date(0) } }),
    ).toBe(5);
    for (const nothing of [{ instanceIds: [] }, { reach: { submitter: undefined, groups: [] } }, { jobName: 'a\0' }]) {
      expect(await names(nothing)).toEqual([]);
    }
    expect(await jobNames(tables, { batchStatuses: ['STARTED'], idRange: { to: 2 ** 50 } })).toHaveLength(5);
  });

  test('a purge takes all that belongs to the instance, but not its audit entries', async () => {
    const tables = await fresh();
    const { instanceId, executionId } = await running(tables, newExecution({ a: 'b' }));
    await appendLogBlocks(tables, executionId, [{ partPath: 'part.1.log', text: 'a\0é\n' }]);
    const [part] = await logParts(tables, executionId);
    expect(await collect(part.blocks())).toMatchObject([{ text: 'a\0é\n' }]);
    await insertAuditEntry(tables, {
      user: 'ann',
      address: null,
      action: 'purge',
      instanceId,
      subject: 'pay',
      refusal: null,
    });
    expect(await deleteInstance(tables, instanceId)).toBe(false);
    await endExecution(tables, executionId, FAILED);
    expect(await deleteInstance(tables, instanceId)).toBe(true);
    for (const table of ['JOBEXECUTION', 'JOBPARAMETER', 'STEPTHREADEXECUTION', 'STEPTHREADINSTANCE', 'JOBLOGBLOCK']) {
      expect(await tables.selectFrom(table).selectAll().execute(), table).toEqual([]);
    }
    expect(await auditEntries(tables, everything)).toMatchObject([{ instanceId }]);
    expect((await submit(tables)).instanceId).toBeGreaterThan(instanceId);
  });

  test('a long exit status or a NUL never keeps a job from ending', async () => {
    const tables = await fresh();
    const { instanceId, executionId } = await running(tables, newExecution({ 'a\0': 'b\0' }));
    await endExecution(tables, executionId, { batchStatus: 'COMPLETED', exitStatus: `8\0${'€'.repeat(1000)}` });
    expect((await findInstance(tables, instanceId)).exitStatus).toMatch(/^8[\0␀]€{169,}$/);
  });

  test('a failed transaction leaves nothing', async () => {
    const tables = await fresh();
    const failing = transact(tables, (tx) => submit(tx).then(() => Promise.reject(new Error('no'))));
    await expect(failing).rejects.toThrow('no');
    expect(await countInstances(tables, {})).toBe(0);
  });

  test('of racing restarts, ends and submissions with one key, one wins', async () => {
    const tables = await fresh();
    const { instanceId, executionId } = await running(tables);
    expect((await times(5, () => endExecution(tables, executionId, FAILED))).filter(Boolean)).toHaveLength(1);
    const instance = await findInstance(tables, instanceId);
    expect((await times(5, () => createRestart(tables, instance, newExecution()))).filter(Boolean)).toHaveLength(1);

    const idempotency = { key: 'k'.repeat(64), fingerprint: 'f'.repeat(64) };
    const outcomes = await times(5, () => submit(tables, { idempotency }).catch((error) => error.sqlState));
    const { fingerprint: _, ...first } = await findSubmission(tables, idempotency.key);
    expect(outcomes.filter((outcome) => outcome !== '23505')).toEqual([first]);
  });

  test('a request is never lost to the start that it races with', async () => {
    const tables = await fresh();
    for (let round = 0; round < 15; round++) {
      const ids = await submit(tables);
      const raced = await Promise.all([
        markStarted(tables, ids, place),
        requestControl(tables, ids.executionId, 'suspend'),
      ]);
      expect(raced).toEqual([true, true]);
    }
  });

  test('a follower sees every log block once while several write', async () => {
    const tables = await fresh();
    const { executionId } = await running(tables);
    let isWriting = true;
    const block = (index) => ({ partPath: 'part.1.log', text: `${index}\n` });
    const writing = times(4, async (writer) => {
      for (let n = 0; n < 10; n++)
        await appendLogBlocks(
          tables,
          executionId,
          [0, 1].map((i) => block(writer * 20 + n * 2 + i)),
        );
    }).finally(() => {
      isWriting = false;
    });
    const seen = [];
    for (let isLast = false; !isLast; ) {
      isLast = !isWriting;
      seen.push(...(await collect(logBlocks(tables, executionId, seen.at(-1)?.id))));
    }
    await writing;
    expect(seen.map(({ text }) => Number(text)).sort((a, b) => a - b)).toEqual([...Array(80).keys()]);
  });

  test('servers that race to make the tables all start', async () => {
    const url = await newUrl();
    const [{ tables }] = await times(4, () => open(repositoryUrl(url, { schema: schemaIn(url) })));
    expect(await tables.selectFrom('SCHEMAVERSION').select('VERSION').execute()).toEqual([{ VERSION: 1 }]);
  });

  test('a prefix keeps two repositories apart, under names that plain SQL finds', async () => {
    const url = await newUrl();
    const [a, b] = await times(2, (index) =>
      open(repositoryUrl(url, { schema: schemaIn(url), tablePrefix: `R${index}_` })),
    );
    await submit((await open(a.url)).tables);
    expect([await countInstances(a.tables, {}), await countInstances(b.tables, {})]).toEqual([1, 0]);
    const db = connectTo(url);
    expect(
      await db.query(`select jobname from ${db.dialect === 'sqlite' ? '' : `${schemaIn(url)}.`}r0_jobinstance`),
    ).toHaveLength(1);
  });

  test("a URL that forgets server.xml's prefix makes no second repository", async () => {
    const url = await newUrl();
    await open(repositoryUrl(url, { tablePrefix: 'WLP' }));
    await expect(open(url)).rejects.toThrow(/ZBT8013E.*tablePrefix=WLP/);
  });

  test('without createTables nothing is made, and what is missing is named', async () => {
    const url = await newUrl();
    const checked = repositoryUrl(url, { createTables: false });
    const { message } = await open(checked).catch((error) => error);
    for (const table of TABLES.keys()) expect(message).toContain(`table ${table}`);
    await open(url);
    await submit((await open(checked)).tables);
    const db = connectTo(url);
    await db.execute('DROP TABLE AUDITENTRY');
    await db.execute('ALTER TABLE JOBINSTANCE RENAME COLUMN WORKDIR TO FOLDER');
    await expect(open(checked)).rejects.toThrow(
      /ZBT6002E.* lacks column JOBINSTANCE.WORKDIR, table AUDITENTRY, and .*zbatch ddl --dialect/,
    );
  });

  test("a newer schema, and another product's tables, are refused", async () => {
    const url = await newUrl();
    const db = connectTo(url);
    await db.execute('CREATE TABLE JOBEXECUTION (JOBEXECID BIGINT)');
    await expect(open(url)).rejects.toThrow('ZBT6080E');
    await db.execute("INSERT INTO SCHEMAVERSION VALUES (99, '2030-01-01 00:00:00')");
    await expect(open(url)).rejects.toThrow('ZBT6001E');
  });
}
