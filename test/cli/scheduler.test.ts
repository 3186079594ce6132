import { expect, test } from 'vitest';
import { pointInTime } from '../../src/cli/options.js';
import { startZbatch, zbatch } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { runServer, serverFolder } from '../support/server.js';
import { jobXml } from '../support/topology.js';

const property = (name: string, value: string) => `<property name="${name}" value="${value}"/>`;
const job = (id: string, ref: string, properties = '') =>
  jobXml(id, `<properties>${properties}</properties><step id="s"><batchlet ref="${ref}"/></step>`);
const LEDGER = property('zbatch.exclusiveResources', 'ledger');

const application = {
  'index.js': `import { once } from 'node:events';
    export default { artifacts: {
      hold: ({ signal }) => ({ async process() { console.log('holding'); await once(signal, 'abort'); } }),
      spin: () => ({ process() { const from = process.cpuUsage(); while (process.cpuUsage(from).user < 300_000); } }),
    } };`,
  'jobs/hold.ts': `import { job, step } from 'zbatch';
    export default job('hold').properties({ 'zbatch.exclusiveResources': 'ledger' }).steps(step('s').batchlet('hold'));`,
  'jobs/post.xml': job(
    'post',
    'spin',
    LEDGER + property('zbatch.identifyingParameters', 'day') + property('zbatch.accounting', 'D42'),
  ),
};

test('with no server, a saved job waits for a resource until its holder dies, is charged, and is not run twice', async () => {
  const folder = tempFolder();
  writeFiles(folder, application);
  const holder = startZbatch(folder, ['run', 'hold']);
  await holder.printed(/holding/);
  await zbatch(folder, ['saved', 'add', 'nightly', 'jobs/post.xml']);
  const post = ['run', '--saved', 'nightly', '-p', 'day=1'];

  const waiter = startZbatch(folder, post);
  await waiter.printed(/ledger, which job instance 1 \(hold\) holds/);
  holder.child.kill('SIGKILL');

  expect((await waiter.ended).code).toBe(0);
  expect(await zbatch(folder, post)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Job instance 2 of post'),
  });
  const [usage] = (await zbatch(folder, ['usage', '--accounting', 'D42', '--json'])).json();
  expect(usage.cpuMs).toBeGreaterThanOrEqual(300);
});

test('a delayed job and a schedule outlive their server, and the commands reach both', async () => {
  const place = serverFolder({ applications: { cards: application } });
  let server = await runServer(place);
  const command = (...args: string[]) =>
    zbatch(place.userFolder, [
      ...args,
      '--server',
      server.url,
      '--token-file',
      server.tokenFile,
      '--ca',
      server.certificateFile,
    ]);
  const call = async (path: string, json?: object) => (await server.fetch(`/api/v1${path}`, { json })).json();
  const delayed = (day: string, inMs: number) =>
    call('/jobs', { application: 'cards', job: 'post', parameters: { day }, startAt: new Date(Date.now() + inMs) });

  expect((await command('submit', 'post', '-p', 'day=far', '--at', '2099-01-31 22:00')).stdout).toMatch(
    /delayed .* until 2099/,
  );
  expect((await command('class', 'set', 'night', '--max-job', '5')).stdout).toMatch(/night +0 +0 +maxJob=5/);
  const add = [
    'schedule',
    'add',
    'yearly',
    'post',
    '--cron',
    '0 22 31 1 *',
    '--time-zone',
    'Asia/Tokyo',
    '-p',
    'day={dueDate}',
  ];
  expect((await command(...add, '--start-at', '2099-01-01')).stdout).toContain('Next: 2099-01-31 22:00:00, 2100-01-31');
  expect((await delayed('far', 1000)).error.id).toBe('ZBT6601E');
  expect((await delayed('past', -3_600_000)).error.id).toBe('ZBT6530E');
  await call('/jobs', { application: 'cards', job: 'hold' });
  const { instanceId } = await delayed('soon', 500);
  await eventually(
    () => call(`/jobs/${instanceId}`),
    ({ waiting }) => waiting.includes('ledger'),
  );

  await server.stop();
  server = await runServer(place);

  expect(
    (
      await eventually(
        () => call(`/jobs/${instanceId}`),
        ({ returnCode }) => returnCode !== null,
      )
    ).batchStatus,
  ).toBe('COMPLETED');
  await call('/jobs/1/cancel', {});
  expect(await call('/jobs/1')).toMatchObject({ batchStatus: 'STOPPED', startTime: null });
  await server.fetch('/api/v1/schedules/yearly', {
    method: 'PUT',
    json: { cron: '* * * * * *', startAt: new Date(0) },
  });
  const { last } = await eventually(
    () => call('/schedules/yearly'),
    (schedule) => schedule.last?.error,
  );
  expect(last.error).toContain('ZBT6601E');
  await server.stop();
}, 240_000);

test.each(['2027-02-30', '2027-01-31 25:00', '22:00', 'tomorrow', '1/2/2027'])(
  '"%s" is not taken for a time',
  (text) => {
    expect(() => pointInTime(text)).toThrow('must be a date or time');
  },
);
