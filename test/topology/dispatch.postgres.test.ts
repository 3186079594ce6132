import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { resolveDatabase } from '../../src/database/resolve-database.js';
import { zbatch } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { usePostgres } from '../support/postgres.js';
import { reading } from '../support/rest.js';
import { DISPATCHER, executor, jobXml, topology } from '../support/topology.js';

const postgres = usePostgres();

const EVENTS = '<batchJmsEvents/>';

const property = (name: string, value: string) => `<property name="${name}" value="${value}"/>`;
const given = (name: string) => property(name, `#{jobParameters['${name}']}`);
const COPY = `<chunk item-count="5">
  <reader ref="numbers"><properties>${given('gate')}${given('gateAt')}</properties></reader>
  <writer ref="sqlWriter"><properties>${property('dataSource', "#{systemProperties['DATA']}")}${property('table', 'copied')}</properties></writer>
</chunk>`;

const application = {
  'index.js': `import { appendFileSync, existsSync } from 'node:fs';
    import { setTimeout as sleep } from 'node:timers/promises';
    const server = process.env.SERVER;
    /** Says that it has arrived, and waits for the test to open the gate. */
    async function waitAt(gate, signal) {
      appendFileSync(gate + '.reached', server + '\\n');
      while (!existsSync(gate)) await sleep(20, undefined, { signal });
    }
    export default { artifacts: {
      where: ({ properties, job, signal }) => ({ async process() {
        if (properties.gate) await waitAt(properties.gate, signal);
        appendFileSync('order', job.instanceId + '\\n');
        console.log('ran on', server, properties.pin ?? '');
        job.exitStatus = server;
      } }),
      numbers: ({ properties, step, job, signal }) => {
        let next;
        return {
          open: (saved) => { next = saved ?? 0; },
          async readItem() {
            if (properties.gate && next === Number(properties.gateAt)) await waitAt(properties.gate, signal);
            return next < 20 ? { job: job.instanceId, n: (step.partition?.index ?? 0) * 20 + next++, server } : null;
          },
          checkpointInfo: () => next,
        };
      },
      collector: () => ({ collectPartitionData: () => 1n }),
      analyzer: ({ job }) => { let sum = 0n; return { analyzeCollectorData(one) { job.exitStatus = String((sum += one)); } }; },
    } };`,
  'jobs/where.xml': jobXml(
    'whereJob',
    `<properties>${property('zbatch.secretParameters', 'pin')}</properties>
     <step id="s"><batchlet ref="where"><properties>${given('gate')}${given('pin')}</properties></batchlet></step>`,
  ),
  'jobs/copy.xml': jobXml(
    'copy',
    `<properties>${property('zbatch.autoRestart', "#{jobParameters['auto']}")}</properties><step id="s">${COPY}</step>`,
  ),
  'jobs/parallel.xml': jobXml(
    'parallel',
    `<step id="s">${COPY}<partition><plan partitions="2"/><collector ref="collector"/><analyzer ref="analyzer"/></partition></step>`,
  ),
};

async function setUp(settings = '') {
  const url = await postgres.newDatabase();
  const database = resolveDatabase(url, '.').connect();
  onTestFinished(() => database.close());
  await database.execute('CREATE TABLE copied (job INTEGER, n INTEGER, server TEXT)');
  const { workFolder, start } = topology(url, application, settings, { DATA: url });
  const lines = (name: string) =>
    existsSync(join(workFolder, name)) ? readFileSync(join(workFolder, name), 'utf8').trim().split('\n') : [];
  return {
    start,
    workFolder,
    database,
    command: (...args: string[]) => zbatch(workFolder, [...args, '--repository', `${url}?tablePrefix=WLP`, '--json']),
    lines,
    open: (gate: string) => writeFileSync(join(workFolder, gate), ''),
    reached: (gate: string, count = 1) =>
      eventually(
        async () => lines(`${gate}.reached`),
        (servers) => servers.length >= count,
      ),
    copied: async (job: number) =>
      (await database.query('SELECT n FROM copied WHERE job = ? ORDER BY n', [job])).map(({ n }) => n),
  };
}

const upTo = (count: number) => Array.from({ length: count }, (_, n) => n);

test('selectors route jobs, and any dispatcher shows, stops and purges them', async () => {
  const { start, reached } = await setUp();
  const [one, two] = await Promise.all([
    start('one', DISPATCHER),
    start('two', DISPATCHER),
    start('east', executor("region = 'east'")),
  ]);

  const west = await one.submit('where', { region: 'west', pin: 'hush1234' });
  const queued = await two.until(west, ({ waiting }) => waiting);
  expect(queued).toMatchObject({
    jobName: '',
    batchStatus: 'STARTING',
    waiting: expect.stringContaining('no live executor matches'),
  });
  expect(await one.endOf(await one.submit('where', { region: 'east' }))).toMatchObject({
    jobName: 'whereJob',
    exitStatus: 'east',
  });

  const unwanted = await one.submit('where', { region: 'west' });
  await two.call(`/jobs/${unwanted}/stop`, {});
  expect(await one.job(unwanted)).toMatchObject({ batchStatus: 'STOPPED', waiting: null });

  await start('west', executor("region = 'west'"));
  expect(await two.endOf(west)).toMatchObject({ exitStatus: 'west', parameters: { pin: '********' } });
  expect(await (await two.fetch(`/ibm/api/batch/jobinstances/${west}/joblogs?type=text`)).text()).toContain(
    'ran on west ********',
  );

  const held = await one.submit('where', { region: 'west', gate: 'never' });
  await reached('never');
  expect((await one.job(unwanted)).steps).toEqual([]);
  await two.call(`/jobs/${held}/stop`, {});
  expect((await one.endOf(held)).batchStatus).toBe('STOPPED');
  expect((await two.fetch(`/api/v1/jobs/${held}`, { method: 'DELETE' })).status).toBe(204);

  await one.call(`/jobs/${unwanted}/restart`, { keepParameters: true });
  expect((await one.endOf(unwanted)).batchStatus).toBe('COMPLETED');
  expect(await one.endOf(await one.submit('nothing', { region: 'east' }))).toMatchObject({
    batchStatus: 'FAILED',
    error: expect.stringContaining('ZBT6103E'),
  });
});

test("what only a job's definition calls secret is in no reply, message or event while the job is queued", async () => {
  const { start, database } = await setUp();
  const [dispatcher] = await Promise.all([start('dispatcher', DISPATCHER + EVENTS), start('idle', executor('FALSE'))]);
  await database.execute("INSERT INTO WLPMESSAGEQUEUE (QUEUENAME, TOPIC) VALUES ('subscription:all', '#')");
  const parameters = { pin: 'hush1234', region: 'west' };
  for (const job of [{ job: 'where' }, { job: 'where.xml' }, { jobXml: application['jobs/where.xml'] }]) {
    const { instanceId } = await dispatcher.call('/jobs', { application: 'app', parameters, ...job });
    expect((await dispatcher.job(instanceId)).parameters).toEqual({ pin: '********', region: 'west' });
  }
  // Three dispatch messages, and three events of each job.
  const messages = await eventually(
    () => database.query('SELECT HEADERS, CONTENT FROM WLPQUEUEDMESSAGE'),
    (rows) => rows.length === 12,
  );
  const text = messages.map(({ headers, content }) => `${headers}${content}`).join();
  expect([text.includes('west'), text.includes('hush1234')]).toEqual([true, false]);
});

test("a job that its executor cannot set up fails with the cause, and the dispatcher's stream tells of it", async () => {
  const { start, workFolder } = await setUp();
  const [dispatcher] = await Promise.all([start('dispatcher', DISPATCHER), start('executor', executor())]);
  rmSync(workFolder, { recursive: true });
  writeFileSync(workFolder, '');
  const stream = reading(await dispatcher.fetch('/api/v1/events'));
  const job = await dispatcher.submit('where');
  expect(await stream.until('"FAILED"')).toContain('"STARTING"');
  expect((await dispatcher.job(job)).error).toContain('EEXIST');
  await stream.close();
});

test('priority and delay order the work, and a lost message is sent again', async () => {
  const { start, database, lines } = await setUp();
  const dispatcher = await start('dispatcher', DISPATCHER);
  const lost = await dispatcher.submit('where', { kind: 'lost' });
  await eventually(
    () => database.execute('DELETE FROM WLPQUEUEDMESSAGE'),
    (count) => count === 1,
  );
  const low = await dispatcher.submit('where', { com_ibm_ws_batch_message_priority: '1' });
  const high = await dispatcher.submit('where', { com_ibm_ws_batch_message_priority: '9' });
  const late = await dispatcher.submit('where', { com_ibm_ws_batch_message_deliveryDelay: '3600000' });
  await eventually(
    () => database.query('SELECT 1 FROM WLPQUEUEDMESSAGE'),
    (rows) => rows.length === 2,
  );

  await start('executor', executor('', 1));
  for (const job of [lost, low, high]) expect((await dispatcher.endOf(job)).batchStatus).toBe('COMPLETED');
  expect(
    lines('order')
      .map(Number)
      .filter((job) => job !== lost),
  ).toEqual([high, low]);
  expect(lines('order')).toHaveLength(3);
  expect((await dispatcher.job(late)).waiting).toMatch(/delayed for another 3\d{3} seconds/);
});

test("a killed executor's job restarts by itself on another, a bounded number of times", async () => {
  const { start, reached, open, copied } = await setUp();
  const [dispatcher, first] = await Promise.all([start('dispatcher', DISPATCHER), start('first', executor())]);
  const job = await dispatcher.submit('copy', { gate: 'gate', gateAt: '12', auto: '1' });
  await reached('gate');

  const second = await start('second', executor());
  expect(await second.job(job)).toMatchObject({ batchStatus: 'STARTED', earlierExecutions: [] });
  first.child.kill('SIGKILL');
  expect(await reached('gate', 2)).toEqual(['first', 'second']);
  second.child.kill('SIGKILL');
  expect(await dispatcher.endOf(job)).toMatchObject({
    batchStatus: 'FAILED',
    error: expect.stringContaining('ZBT6115E'),
  });

  // Back on the first executor's name, which must not know the checkpoint from its own last run.
  open('gate');
  await start('first', executor());
  expect((await dispatcher.job(job)).earlierExecutions).toHaveLength(1);
  await dispatcher.call(`/jobs/${job}/restart`, { keepParameters: true });
  expect((await dispatcher.endOf(job)).batchStatus).toBe('COMPLETED');
  expect(await copied(job)).toEqual(upTo(20));
});

test('a frozen executor loses its job when its lease runs out, and changes nothing when it wakes', async () => {
  const { start, reached, open, copied } = await setUp('lease="5s" autoRestart="3"');
  const [dispatcher, frozen] = await Promise.all([start('dispatcher', DISPATCHER), start('frozen', executor())]);
  const job = await dispatcher.submit('copy', { gate: 'gate', gateAt: '7' });
  await reached('gate');
  await start('other', executor());

  frozen.child.kill('SIGSTOP');
  await reached('gate', 2);
  frozen.child.kill('SIGCONT');
  open('gate');
  const report = await dispatcher.endOf(job);
  expect(report).toMatchObject({
    batchStatus: 'COMPLETED',
    earlierExecutions: [{ batchStatus: 'FAILED', error: expect.stringContaining('ZBT6116E') }],
  });
  expect(await copied(job)).toEqual(upTo(20));
});

test('partitions spread over executors, and a restart runs only the one whose executor died', async () => {
  const { start, reached, open, copied, database } = await setUp();
  const partition = (number: number) => `com_ibm_ws_batch_partitionNum = ${number}`;
  const [owner, helper] = await Promise.all([
    start('owner', DISPATCHER + executor(`com_ibm_ws_batch_work_type = 'Job' OR ${partition(0)}`, 1)),
    start('helper', executor(partition(1))),
  ]);
  const whole = await owner.endOf(await owner.submit('parallel'));
  expect(whole).toMatchObject({
    batchStatus: 'COMPLETED',
    exitStatus: '10',
    steps: [{ metrics: { WRITE_COUNT: 40 } }],
  });
  expect(await database.query('SELECT DISTINCT n / 20 AS part, server FROM copied ORDER BY part')).toEqual([
    { part: 0, server: 'owner' },
    { part: 1, server: 'helper' },
  ]);

  const job = await owner.submit('parallel', { gate: 'gate', gateAt: '12' });
  await reached('gate', 2);
  helper.child.kill('SIGKILL');
  await helper.ended;
  open('gate');
  expect(await owner.endOf(job)).toMatchObject({ batchStatus: 'FAILED', error: expect.stringContaining('ZBT9405E') });

  await owner.call(`/jobs/${job}/restart`, { keepParameters: true });
  await owner.until(job, ({ waiting }) => /^Partition 1 of step s .*no live executor matches/.test(waiting));
  await owner.call(`/jobs/${job}/stop`, {});
  expect((await owner.endOf(job)).batchStatus).toBe('STOPPED');

  await start('helper', executor(partition(1)));
  await owner.call(`/jobs/${job}/restart`, { keepParameters: true });
  expect(await owner.endOf(job)).toMatchObject({
    batchStatus: 'COMPLETED',
    steps: [{ partitions: [{ partitionNumber: 1 }] }],
  });
  expect(await copied(job)).toEqual(upTo(40));
});

test('a drained executor finishes its job, takes no other, and takes work again when told to', async () => {
  const { start, reached, open, command } = await setUp();
  const server = await start('only', DISPATCHER + executor());
  const running = await server.submit('where', { gate: 'gate' });
  await reached('gate');

  expect((await command('drain', 'onyl')).stderr).toContain('Did you mean "only"?');
  expect(await server.call('/executors/drain', { server: 'only' })).toMatchObject({ items: [{ state: 'draining' }] });
  await server.printed(/ZBT9403I/);
  const waiting = await server.submit('where');
  await server.until(waiting, (report) => report.waiting === 'Every executor that matches is draining: only.');

  const drained = command('drain', 'only', '--wait');
  open('gate');
  expect((await drained).json()).toMatchObject([{ name: 'only', state: 'drained', jobs: 0 }]);
  expect((await server.job(running)).batchStatus).toBe('COMPLETED');
  expect((await server.job(waiting)).batchStatus).toBe('STARTING');

  await server.call('/executors/undrain', { server: 'only' });
  expect((await server.endOf(waiting)).batchStatus).toBe('COMPLETED');
});

test("takeover frees a lost site's job at once, and the site can change nothing when it comes back", async () => {
  const { start, reached, open, copied, command } = await setUp('lease="1h"');
  const [dispatcher, lost] = await Promise.all([start('dispatcher', DISPATCHER), start('lost', executor())]);
  const job = await dispatcher.submit('copy', { gate: 'gate', gateAt: '7' });
  await reached('gate');
  lost.child.kill('SIGSTOP');

  expect((await command('takeover')).stderr).toContain('ZBT9417E');
  expect(await dispatcher.call('/takeover', { hosts: ['elsewhere'] })).toEqual({ items: [] });
  expect((await dispatcher.call('/takeover', { all: true, dryRun: true })).items).toHaveLength(1);
  expect((await dispatcher.job(job)).batchStatus).toBe('STARTED');
  expect((await command('takeover', hostname())).json()).toMatchObject([{ instanceId: job, jobName: 'copy' }]);
  expect(await dispatcher.job(job)).toMatchObject({
    batchStatus: 'FAILED',
    error: expect.stringContaining('ZBT9408E'),
  });

  await start('standby', executor());
  await dispatcher.call(`/jobs/${job}/restart`, { keepParameters: true });
  expect(await reached('gate', 2)).toEqual(['lost', 'standby']);
  lost.child.kill('SIGCONT');
  open('gate');
  expect((await dispatcher.endOf(job)).batchStatus).toBe('COMPLETED');
  expect(await copied(job)).toEqual(upTo(20));
});

test('a job whose executor dies while it is stopping ends restartable, and does not restart by itself', async () => {
  const { start, reached, open, copied } = await setUp('autoRestart="3"');
  const [dispatcher, first] = await Promise.all([start('dispatcher', DISPATCHER), start('first', executor())]);
  const job = await dispatcher.submit('copy', { gate: 'gate', gateAt: '7' });
  await reached('gate');
  first.child.kill('SIGSTOP');
  await dispatcher.call(`/jobs/${job}/stop`, {});
  expect((await dispatcher.job(job)).batchStatus).toBe('STOPPING');
  first.child.kill('SIGKILL');
  await dispatcher.endOf(job);

  open('gate');
  await start('second', executor());
  expect(await dispatcher.job(job)).toMatchObject({ batchStatus: 'FAILED', earlierExecutions: [] });
  await dispatcher.call(`/jobs/${job}/restart`, { keepParameters: true });
  expect((await dispatcher.endOf(job)).batchStatus).toBe('COMPLETED');
  expect(await copied(job)).toEqual(upTo(20));
});
