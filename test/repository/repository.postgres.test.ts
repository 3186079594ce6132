import { expect, onTestFinished, test, vi } from 'vitest';
import { OrderedConnection } from '../../src/database/ordered-connection.js';
import { transact } from '../../src/repository/dialect/transact.js';
import { endExecution, endOrphan } from '../../src/repository/execution-lifecycle.js';
import { lockExecution, runningExecutions } from '../../src/repository/executions.js';
import { appendLogBlocks } from '../../src/repository/job-logs.js';
import { allLeases, renewLeases } from '../../src/repository/leases.js';
import { repositoryDdl } from '../../src/repository/migrations/ddl-script.js';
import { TABLES } from '../../src/repository/migrations/migrations.js';
import { startZbatch } from '../support/cli.js';
import { connectTo } from '../support/database.js';
import { tempFolder } from '../support/folders.js';
import { jobXml } from '../support/job-xml.js';
import { usePostgres } from '../support/postgres.js';
import { startServer } from '../support/server.js';
import { expectCopyThroughKill } from './killed-job.js';
import { newExecution, open, running, runScript, statementsOfARun, step, submit } from './repository-fixture.js';
import { repositorySuite } from './repository-suite.js';

const postgres = usePostgres();
const newUrl = () => postgres.newDatabase();

repositorySuite(newUrl);

function gate() {
  let open: () => void;
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

test("a step's data source can be the repository's own database", async () => {
  await expectCopyThroughKill(await newUrl());
});

test("a deadlock's victim starts again", async () => {
  const { tables } = await open(await newUrl());
  const ids = [await submit(tables), await submit(tables)].map(({ executionId }) => executionId);
  const gates = [gate(), gate()];
  let attempts = 0;
  const crossing = (mine: number) =>
    transact(tables, async (tx) => {
      attempts++;
      await lockExecution(tx, ids[mine]);
      gates[mine].open();
      await gates[1 - mine].opened;
      await lockExecution(tx, ids[1 - mine]);
    });
  await Promise.all([crossing(0), crossing(1)]);
  expect(attempts).toBeGreaterThan(2);
});

test('leases are renewed while every other connection waits for a lock, and one lease is locked', async () => {
  const url = await newUrl();
  const { tables, reserved } = await open(url);
  const [stuck, free] = [await submit(tables), await submit(tables, {}, newExecution({}, -1000))];
  const outsider = connectTo(url);
  await outsider.begin();
  await outsider.execute('UPDATE JOBEXECUTION SET EXECNUM = 0');
  await outsider.execute('UPDATE EXECUTIONLEASE SET PID = 2 WHERE FK_JOBEXECID = ?', [stuck.executionId]);
  const waiting = Array.from({ length: 20 }, () => appendLogBlocks(tables, stuck.executionId, []));
  await renewLeases(reserved, [stuck.executionId, free.executionId], 60_000);
  expect(await allLeases(reserved)).toMatchObject([{ hasExpired: false }, { hasExpired: false }]);
  await outsider.rollback();
  await Promise.all(waiting);
});

test('an owner that froze inside a transaction loses its locks, and is fenced when it wakes', async () => {
  const url = await newUrl();
  const [frozen, other] = [await open(url), await open(url)];
  const { executionId, threads, checkpoint } = await running(frozen.tables);
  const [asleep, awake] = [gate(), gate()];
  const { commit } = OrderedConnection.prototype;
  onTestFinished(() => void vi.restoreAllMocks());
  vi.spyOn(OrderedConnection.prototype, 'commit').mockImplementationOnce(function () {
    asleep.open();
    return awake.opened.then(() => commit.call(this));
  });
  const saving = threads.saveCheckpoint(step, checkpoint(1), []);
  await asleep.opened;
  const [{ expires }] = await allLeases(other.tables);
  expect(await endOrphan(other.tables, executionId, expires, { batchStatus: 'FAILED' })).toBe(true);
  awake.open();
  await expect(saving).rejects.toThrow('ZBT6003E');
  expect(await threads.settledCheckpoint(step)).toBeNull();
});

test('a name that is too long for its column is refused by name', async () => {
  const { tables } = await open(await newUrl());
  await expect(submit(tables, { jobName: 'é'.repeat(129) })).rejects.toThrow(
    /ZBT6083E.* 256 bytes .*JOBINSTANCE.JOBNAME/,
  );
});

test('reads and writes wait out a restart of the database, which no lease is lost to', async () => {
  const url = await newUrl();
  const { tables } = await open(url);
  const [ending, lapsed] = [await running(tables), await submit(tables)];
  await connectTo(url).execute('UPDATE EXECUTIONLEASE SET EXPIRES = 1');
  await postgres.crash();
  const saved = ending.threads.saveCheckpoint(step, ending.checkpoint(1), []);
  const work = Promise.all([
    runningExecutions(tables),
    saved.then(() => endExecution(tables, ending.executionId, { batchStatus: 'COMPLETED' })),
  ]);
  await postgres.start();
  expect((await work)[1]).toBe(true);
  expect(await allLeases(tables)).toMatchObject([{ executionId: lapsed.executionId, hasExpired: false }]);
});

test('no lease is lost to an outage that the database itself knows nothing of', async () => {
  const url = await newUrl();
  const { tables } = await open(url);
  await submit(tables, {}, newExecution({}, 1));
  await vi.waitUntil(async () => (await allLeases(tables))[0].hasExpired, { timeout: 60_000 });

  const [{ query }, now] = [OrderedConnection.prototype, performance.now()];
  onTestFinished(() => void vi.restoreAllMocks());
  const clock = vi.spyOn(performance, 'now').mockReturnValue(now);
  vi.spyOn(OrderedConnection.prototype, 'query').mockImplementationOnce(function (sql, values) {
    clock.mockReturnValue(now + 20_000);
    return query.call(this, sql, values);
  });
  expect([await allLeases(tables), await allLeases(tables)].flat()).toMatchObject([
    { hasExpired: false },
    { hasExpired: false },
  ]);
  clock.mockReturnValue(now + 20_002);
  expect(await allLeases(tables)).toMatchObject([{ hasExpired: true }]);
});

test('a job completes although its repository crashes under it', async () => {
  const folder = tempFolder({
    'jobs/count.xml': jobXml(
      '<step id="s"><chunk item-count="1"><reader ref="count"/><writer ref="print"/></chunk></step>',
    ),
    'index.js': `export default { artifacts: {
      count: () => { let n = 0; return { readItem: () => (n < 200 ? ++n : null) }; },
      print: ({ log }) => ({ writeItems: ([n]) => log.warn('item ' + n) }) } };`,
    'package.json': '{ "type": "module" }',
  });
  const url = await newUrl();
  const run = startZbatch(folder, ['run', 'jobs/count.xml', '--repository', url]);
  await run.printed(/item 2\b/);
  await postgres.crash();
  await postgres.start();
  const { code, stdout, stderr } = await run.ended;
  expect(code, stdout + stderr).toBe(0);
  expect(await connectTo(url).query('SELECT m_write FROM STEPTHREADEXECUTION')).toEqual([{ m_write: 200 }]);
});

test('no statement of a run reads the history of others', async () => {
  const url = await newUrl();
  const statements = await statementsOfARun((await open(url)).tables);
  const db = connectTo(url);
  for (const table of ['JOBINSTANCE', 'JOBEXECUTION']) {
    const columns = Object.keys(TABLES.get(table).columns).map((name) => (/JOB\w+ID$/.test(name) ? 'n' : name));
    await db.execute(
      `INSERT INTO ${table} OVERRIDING SYSTEM VALUE SELECT ${columns} FROM ${table}, generate_series(2, 5000) AS n`,
    );
  }
  await db.execute("INSERT INTO JOBTERMS SELECT n, 'Default', '{}', 0 FROM generate_series(2, 5000) AS n");
  await db.execute('ANALYZE');
  await db.execute('SET enable_seqscan = off');
  for (const [sql, values] of statements) {
    const [row] = await db.query(`EXPLAIN (FORMAT JSON) ${sql}`, values);
    const nodes = (plan) => [plan, ...(plan.Plans ?? []).flatMap(nodes)];
    const scans = nodes(JSON.parse(row['QUERY PLAN'])[0].Plan).filter((node) =>
      /^(Seq|Index|Index Only|Bitmap Index) Scan$/.test(node['Node Type']),
    );
    const whole = scans.filter(
      (node) => !node['Index Cond'] && !/lease|dispatchrequest|^dr_/.test(node['Relation Name'] ?? node['Index Name']),
    );
    expect(whole, sql).toEqual([]);
  }
});

test("a server starts on the tables that a DBA made from zbatch's DDL, and needs no right to more", async () => {
  const url = await newUrl();
  await runScript(url, repositoryDdl('postgres', { schema: 'JBATCH', tablePrefix: 'WLP' }));
  await runScript(
    url,
    `CREATE ROLE clerk LOGIN PASSWORD 'pw'; GRANT USAGE ON SCHEMA jbatch TO clerk;
    GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA jbatch TO clerk`,
  );
  const server = await startServer({
    xml: `<batchPersistence jobStoreRef="store"/>
      <databaseStore id="store" dataSourceRef="db" schema="JBATCH" createTables="false"/>
      <dataSource id="db"><properties.postgresql serverName="127.0.0.1" portNumber="${postgres.port}"
        databaseName="${url.split('/').at(-1)}" user="clerk" password="pw"/></dataSource>`,
    applications: {
      app: {
        'jobs/hello.xml': jobXml(
          '<step id="s"><batchlet ref="commandBatchlet"><properties><property name="command" value="true"/></properties></batchlet></step>',
        ),
      },
    },
  });
  const reply = await server.fetch('/ibm/api/batch/jobinstances', {
    json: { applicationName: 'app', jobXMLName: 'hello' },
  });
  expect(reply.status, await reply.text()).toBe(201);
  const db = connectTo(url);
  const status = () => db.query('SELECT batchstatus FROM jbatch.wlpjobinstance');
  await expect.poll(status, { timeout: 60_000, interval: 300 }).toEqual([{ batchstatus: 5 }]);
  await server.stop();
});
