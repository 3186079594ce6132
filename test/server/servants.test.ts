import { basename } from 'node:path';
import { expect, it } from 'vitest';
import { zbatch } from '../support/cli.js';
import { writeFiles } from '../support/folders.js';
import { startServer } from '../support/server.js';
import { batchletJob, batchlets, jobsOf } from '../support/server-jobs.js';

it('lets a job that exits, leaks or spins harm only itself', async () => {
  const app = batchlets({
    bystander: `await gate('go');`,
    exits: 'process.exit(3);',
    leaksHeap: 'for (const kept = []; ; ) kept.push(new Array(100_000).fill(kept.length));',
    leaksBuffers: `const pause = new Int32Array(new SharedArrayBuffer(4));
      for (const kept = []; kept.length < 100; Atomics.wait(pause, 0, 0, 20)) kept.push(Buffer.alloc(2 ** 23, 1));`,
    // It holds the thread as a loop would, without the cost.
    spins: `fs.writeFileSync('spin.reached', ''); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`,
  });
  const jobs = jobsOf(await startServer({ xml: '<zbatch servantMemory="200MB"/>', applications: { app } }));
  const [bystander, spinning] = [await jobs.submit('bystander'), await jobs.submit('spins')];
  await jobs.reached('spin');
  await jobs.act(spinning, 'cancel');
  const failure = (cause: RegExp) => ({ batchStatus: 'FAILED', error: expect.stringMatching(cause) });
  expect(await jobs.run('exits')).toMatchObject(failure(/exited with code 3/));
  expect(await jobs.run('leaksHeap')).toMatchObject(failure(/memory/));
  expect(await jobs.run('leaksBuffers')).toMatchObject(failure(/ZBT7216E.* 200 MB/));
  expect(await jobs.ended(spinning)).toMatchObject(failure(/ZBT7218E/));
  jobs.openGate('go');
  expect((await jobs.ended(bystander)).batchStatus).toBe('COMPLETED');
});

it('keeps the lease of a job that spins for many lease periods', async () => {
  const app = batchlets({
    spins: `for (const end = Date.now() + 3500; Date.now() < end; );
      for (fs.writeFileSync('go.reached', ''); !fs.existsSync('go'); );`,
  });
  const server = await startServer({ xml: '<zbatch lease="1s"/>', applications: { app } });
  const jobs = jobsOf(server);
  const job = await jobs.submit('spins');
  await jobs.reached('go');
  // Another process takes over any job whose lease has run out.
  const seen = await zbatch(server.folder, ['status', '1', '--json', '--repository', 'sqlite:repository.db']);
  expect(seen.json().batchStatus).toBe('STARTED');
  jobs.openGate('go');
  expect((await jobs.ended(job)).batchStatus).toBe('COMPLETED');
});

it('keeps a servant warm, unless its job left something behind', async () => {
  const app = batchlets({
    clean: 'return String(process.pid);',
    leavesTimer: 'setTimeout(() => process.exit(), 60_000); return String(process.pid);',
    leavesMemory: 'globalThis.kept = Buffer.alloc(200 * 2 ** 20, 1); return String(process.pid);',
  });
  const jobs = jobsOf(await startServer({ xml: '<zbatch servantMemory="400MB"/>', applications: { app } }));
  const pids = [];
  for (const job of ['clean', 'clean', 'leavesTimer', 'leavesMemory', 'clean']) pids.push(await jobs.result(job));
  expect(pids.map((pid) => pids.indexOf(pid))).toEqual([0, 0, 0, 3, 4]);
});

it('runs no more than maxJobs at once, with the environment and data sources of the server', async () => {
  const app = batchlets({
    waits: `await gate('go');`,
    environment: `return process.env.REGION + ' ' + process.cwd();`,
    sqlite: `return (await context.dataSource('java:comp/env/jdbc/local').query("select 'here' as a"))[0].a;`,
    oracle: `await context.dataSource('jdbc/host').query('select 1');`,
  });
  const xml = `<zbatch maxJobs="1"/><dataSource jndiName="jdbc/local" url="sqlite:local.db"/>
    <dataSource jndiName="jdbc/host"><properties.oracle serverName="localhost" user="u" password="hunter2"/></dataSource>`;
  const jobs = jobsOf(
    await startServer({
      xml,
      applications: { app },
      files: { 'server.env': 'REGION=north' },
      env: { REGION: 'south' },
    }),
  );
  await jobs.submit('waits');
  const queued = await jobs.submit('environment');
  await jobs.reached('go');
  expect((await jobs.now(queued)).batchStatus).toBe('STARTING');
  jobs.openGate('go');
  expect((await jobs.ended(queued)).steps[0]?.exitStatus).toBe(`north ${jobs.workFolder}`);
  expect(await jobs.result('sqlite')).toBe('here');
  expect((await jobs.run('oracle')).error).toMatch(/^ZBT7617E.*"jdbc\/host"/);
});

it("never swaps a data source of server.xml for the application's default", async () => {
  const app = batchlets({
    opens: `const [{ file }] = await context.dataSource(fs.readFileSync('name', 'utf8')).query('pragma database_list'); return file;`,
  });
  const names = ['jdbc/withheld', 'jdbc/oracle', 'java:comp/env/jdbc/granted', 'jdbc/unknown'];
  const defaults = JSON.stringify(Object.fromEntries(names.map((name) => [name, 'sqlite:default.db'])));
  app['index.mjs'] = app['index.mjs'].replace('export default {', `export default { dataSources: ${defaults},`);
  const xml = `<dataSource jndiName="jdbc/withheld" url="sqlite:site.db"/><dataSource jndiName="jdbc/granted" url="sqlite:site.db"/>
    <dataSource jndiName="jdbc/oracle"><properties.oracle/></dataSource>
    <zbatch><grant application="app" dataSource="jdbc/granted"/></zbatch>`;
  const jobs = jobsOf(await startServer({ xml, applications: { app } }));
  const outcomes = [];
  for (const name of names) {
    writeFiles(jobs.workFolder, { name });
    const { error, steps } = await jobs.run('opens');
    outcomes.push(error?.slice(0, 8) ?? basename(steps[0].exitStatus));
  }
  expect(outcomes).toEqual(['ZBT7617E', 'ZBT7617E', 'site.db', 'default.db']);
});

it('runs no more than maxPartitions of a step at once, however job text nests them', async () => {
  const app = batchlets({ counts: `return String(process.pid);` });
  const server = await startServer({ xml: '<zbatch maxPartitions="2"/>', applications: { app } });
  const jobs = jobsOf(server);
  const step = '<step id="s"><batchlet ref="counts"/><partition><plan partitions="6"/></partition></step>';
  const processesFor = async (body: string) => {
    const jobXml = batchletJob('wide').replace(/<step.*<\/step>/, body);
    const { steps } = await jobs.ended(await jobs.call('/jobs', { application: 'app', jobXml }));
    expect(steps[0].partitions).toHaveLength(6);
    return new Set(steps[0].partitions.map(({ exitStatus }) => exitStatus)).size;
  };
  expect(await processesFor(step)).toBe(2);
  expect(await processesFor(`<split id="both"><flow id="one">${step}</flow></split>`)).toBe(1);
});
