import { existsSync, readFileSync } from 'node:fs';
import { getPriority } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeBatchRecord } from '../../src/zos/smf/batch-record.js';
import { chargeback } from '../../src/zos/smf/chargeback.js';
import { readDump } from '../../src/zos/smf/read-dump.js';
import { zbatch } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { usePostgres } from '../support/postgres.js';
import { DISPATCHER, executor, jobXml, topology } from '../support/topology.js';
import { jobStep, props, xjcl } from '../support/xjcl.js';

const postgres = usePostgres();

/** Much lower would starve on a busy machine. */
const NICE = String(Math.min(getPriority() + 1, 19));
const PARTITIONS = "com_ibm_ws_batch_work_type = 'Partition'";
const properties = (values: object) =>
  `<properties>${Object.entries(values)
    .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
    .join('')}</properties>`;
const batchlet = (id: string, ref: string, more = '') => `<step id="${id}"><batchlet ref="${ref}"/>${more}</step>`;

const APPLICATION = {
  'index.mjs': `
    import fs from 'node:fs';
    import os from 'node:os';
    import { job, step, subscribe } from ${JSON.stringify(new URL('../../dist/index.js', import.meta.url))};
    function burn() {
      for (const start = process.cpuUsage(); process.cpuUsage(start).user < 200_000; );
      return String(os.getPriority());
    }
    const numbers = () => {
      let next = 0;
      return { readItem: () => (next < 10_000 ? ++next : null), progress: () => next / 10_000 };
    };
    export default {
      artifacts: {
        burn: () => ({ process: burn }),
        hold: () => ({ process: () => new Promise(() => setInterval(() => {}, 1000)) }),
        crash: () => ({ process: () => process.kill(process.pid, 'SIGKILL') }),
        Loop: () => ({ processJobStep: () => (burn(), 'STEP_COMPLETE') }),
      },
      jobs: {
        slow: job('slow')
          .properties({ 'zbatch.deadline': '10m', 'zbatch.exclusiveResources': 'ledger' })
          .steps(step('post').read(numbers).write(() => ({ writeItems() {} })).itemCount(1).partitions(1)),
      },
      subscribers: {
        late: subscribe(['execution/deadlineAtRisk', 'execution/deadlineMissed'], (event) =>
          fs.appendFileSync('events', JSON.stringify(event) + '\\n')),
      },
    };`,
  'jobs/parts.xml': jobXml(
    'parts',
    properties({ 'zbatch.accounting': 'D42' }) +
      batchlet('split', 'burn', '<partition><plan partitions="2"/></partition>'),
  ),
  'jobs/grid.xml': xjcl(props({ 'zbatch.accounting': 'D43' }), jobStep('loop', 'Loop')),
  'jobs/crash.xml': jobXml('crash', batchlet('crash', 'crash')),
  'jobs/hold.xml': jobXml('hold', batchlet('hold', 'hold')),
  'jobs/queued.xml': jobXml(
    'queued',
    properties({ 'zbatch.deadline': '1s', 'zbatch.exclusiveResources': 'ledger' }) + batchlet('burn', 'burn'),
  ),
};

const POLICY = `<batchJmsEvents/>
  <wlmClassification><batchClassification transactionClass="NIGHT" rule="jobname IN ('parts', 'slow')"/></wlmClassification>
  <zbatch>
    <serviceClass name="BATLOW" transactionClass="NIGHT" nice="${NICE}"/>
    <reportClass name="RNIGHT" transactionClass="NIGHT"/>
    <smf/>
  </zbatch>`;

async function recordsIn(file: string) {
  const records = [];
  for await (const { bytes } of readDump(file))
    records.push(bytes.readUInt16BE(22) === 9 ? { event: 'activity' } : decodeBatchRecord(bytes));
  return records;
}

test('classes, priorities, pacing, deadlines and SMF records hold across a dispatcher and its executors', async () => {
  const { start, workFolder } = topology(await postgres.newDatabase(), APPLICATION, 'lease="5s"');
  const [front, jobs, parts] = await Promise.all([
    start('front', `${DISPATCHER}<batchJmsEvents/>`),
    start('jobs', DISPATCHER + POLICY + executor(`NOT (${PARTITIONS})`)),
    start('parts', POLICY.replace("'parts', 'slow'", "'none'") + executor(PARTITIONS)),
  ]);
  await jobs.printed(/ZBT9742I: WLM is available[\s\S]*ZBT9742I: SMF is available/);
  const dumps = [jobs, parts].map(({ folder }) => join(folder, 'smf/batch.smf'));
  const dumpOf = (index: number, activities: number) =>
    eventually(
      () => recordsIn(dumps[index]),
      (records) => records.filter(({ event }) => event === 'activity').length >= activities,
    );
  const run = async (name: string) => front.endOf(await front.submit(name));

  const parted = await run('parts');
  expect(parted.classes).toEqual({ transactionClass: 'NIGHT', serviceClass: 'BATLOW', reportClass: 'RNIGHT' });
  expect(parted.steps[0].partitions.map(({ exitStatus }) => exitStatus)).toEqual([NICE, NICE]);
  const [step, whole] = await dumpOf(0, 1);
  const partitions = await dumpOf(1, 0);
  expect(step).toMatchObject({ event: 'step', stepName: 'split', partitionsPlanned: 2, partitionsRun: 2 });
  expect(partitions.map(({ partition }) => partition).sort()).toEqual([0, 1]);
  for (const { cpuMicros } of partitions) expect(cpuMicros).toBeGreaterThanOrEqual(200_000);
  expect(whole).toMatchObject({ event: 'job', batchStatus: 'COMPLETED', accounting: 'D42', application: 'app' });
  expect(whole.cpuMicros).toBeGreaterThanOrEqual(step.cpuMicros + partitions[0].cpuMicros + partitions[1].cpuMicros);
  expect((await front.call('/usage?by=serviceClass,reportClass')).items).toMatchObject([
    { serviceClass: 'BATLOW', reportClass: 'RNIGHT', servants: 3, cpuMs: Math.round(whole.cpuMicros / 1000) },
  ]);

  await run('grid');
  await dumpOf(0, 2);
  await run('crash');
  expect((await dumpOf(0, 3)).slice(3)).toMatchObject([
    { event: 'step', stepName: 'loop', batchStatus: 'COMPLETED', accounting: 'D43' },
    { event: 'job', jobName: 'Nightly' },
    { event: 'activity' },
    { event: 'step', stepName: 'crash', batchStatus: 'FAILED' },
    { event: 'job', batchStatus: 'FAILED' },
    { event: 'activity' },
  ]);

  const remote = ['--server', front.url, '--token-file', front.tokenFile, '--ca', front.certificateFile];
  expect((await zbatch(workFolder, ['pace', 'set', 'batlow', '5/s', ...remote])).stdout).toMatch(/BATLOW +0 +5\/s/);
  const slow = await front.submit('slow');
  const { deadline } = await front.until(slow, (job) => job.deadline?.alarm === 'atRisk');
  expect(Date.parse(deadline.projectedEnd)).toBeGreaterThan(Date.parse(deadline.time));
  const queued = await front.submit('queued');
  const file = join(workFolder, 'events');
  const lines = await eventually(
    async () => (existsSync(file) ? readFileSync(file, 'utf8') : ''),
    (text) => /Missed.*\n/.test(text),
  );
  const events = lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect([...new Map(events.map((event) => [event.id, event])).values()]).toMatchObject([
    { name: 'execution/deadlineAtRisk', body: { instanceId: slow, jobName: 'slow', batchStatus: 'STARTED' } },
    { name: 'execution/deadlineMissed', body: { instanceId: queued, batchStatus: 'STARTING' } },
  ]);
  await front.call(`/jobs/${slow}/stop`, {});
  expect((await front.endOf(queued)).steps[0].exitStatus).toBe(String(getPriority()));
  await dumpOf(0, 5);

  await front.until(await front.submit('hold'), ({ steps }) => steps.length > 0);
  jobs.child.kill('SIGKILL');
  expect((await dumpOf(1, 1)).at(-2)).toMatchObject({ event: 'job', jobName: 'hold', batchStatus: 'FAILED' });
  expect(await chargeback(dumps, { by: ['serviceClass'] })).toMatchObject([
    { serviceClass: 'BATCH', executions: 4, failed: 2 },
    { serviceClass: 'BATLOW', executions: 2, failed: 0 },
  ]);

  const { checks } = (await zbatch(workFolder, ['doctor', 'parts', '--json'], parts.env)).json();
  expect(checks.filter(({ id }) => id === 'smf' || id === 'wlm')).toMatchObject([{ status: 'ok' }, { status: 'ok' }]);
  await Promise.all([front.stop(), parts.stop()]);
}, 300_000);
