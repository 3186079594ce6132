import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually } from '../support/eventually.js';
import { usePostgres } from '../support/postgres.js';
import { DISPATCHER, executor, jobXml, topology } from '../support/topology.js';

const postgres = usePostgres();

const given = (property: string, name: string) => `<property name="${property}" value="#{jobParameters['${name}']}"/>`;
const TERMS = `<properties>${given('zbatch.jobClass', 'class')}${given('zbatch.requires', 'needs')}
  ${given('zbatch.exclusiveResources', 'resource')}${given('hold', 'hold')}
  <property name="zbatch.secretParameters" value="pin"/></properties>`;
const WORK = '<batchlet ref="work"/>';
const identifiedBy = (names: string) =>
  `<properties><property name="zbatch.identifyingParameters" value="${names}"/></properties><step id="s">${WORK}</step>`;

const application = {
  'index.js': `import { once } from 'node:events';
    export default { artifacts: { work: ({ job, signal }) => ({ async process() {
      if (job.properties.hold && !signal.aborted) await once(signal, 'abort');
      job.exitStatus = process.env.SERVER;
      return process.env.SERVER;
    } }) } };`,
  'jobs/work.xml': jobXml('work', `${TERMS}<step id="s">${WORK}</step>`),
  'jobs/parts.xml': jobXml('parts', `${TERMS}<step id="s">${WORK}<partition><plan partitions="2"/></partition></step>`),
  'jobs/daily.xml': jobXml('daily', identifiedBy('day')),
  'jobs/file.xml': jobXml('file', identifiedBy('hash(input)')),
};

test('executors keep to classes, resources, capabilities and identities together', async () => {
  const { start, workFolder } = topology(await postgres.newDatabase(), application);
  const [front, plain, mainframe] = await Promise.all([
    start('front', DISPATCHER),
    start('plain', executor('', 1)),
    start('mainframe', `${DISPATCHER}${executor('', 1)}<zbatch><capability name="db2"/></zbatch>`),
  ]);
  const { submit, until, endOf, call } = front;
  const running = (id: number) => until(id, ({ batchStatus }) => batchStatus === 'STARTED');
  const waitingFor = (id: number, text: string) => until(id, ({ waiting }) => waiting?.includes(text));
  await front.fetch('/api/v1/job-classes/night', { method: 'PUT', json: { maxConcurrentJob: 1 } });

  // A job that nobody can take keeps no place in its class, and one that waits takes up no executor.
  const unplaced = await submit('work', { class: 'night', needs: 'cobol', pin: '4711' });
  const { parameters } = await waitingFor(unplaced, 'No live executor has what it requires: cobol');
  expect(parameters.pin).toBe('********');
  const first = await submit('work', { class: 'night', hold: 'yes', needs: "server = 'plain'" });
  await running(first);
  const second = await submit('work', { class: 'night' });
  await waitingFor(second, `job class night, which runs 1 at a time: job instance ${first} (work)`);
  expect((await endOf(await submit('work'))).exitStatus).toBe('mainframe');
  await call(`/jobs/${first}/stop`, {});
  expect((await endOf(second)).batchStatus).toBe('COMPLETED');

  const parallel = await endOf(await submit('parts', { needs: 'db2' }));
  expect(parallel.steps[0].partitions.map(({ exitStatus }) => exitStatus)).toEqual(['mainframe', 'mainframe']);
  expect((await call(`/usage?by=serverId&instanceId=${parallel.instanceId}`)).items).toMatchObject([
    { serverId: expect.stringMatching(/mainframe$/), servants: 3 },
  ]);

  // A dispatcher refuses what it can tell without the application. The executor fails the rest before any step.
  const monday = await endOf(await submit('daily', { day: 'monday' }));
  const again = await call('/jobs', { application: 'app', job: 'daily', parameters: { day: 'monday' } });
  expect(again.error.message).toContain(`Job instance ${monday.instanceId} of daily`);
  writeFileSync(join(workFolder, 'cards'), 'a,1\n');
  const twice = await Promise.all([front, mainframe].map((one) => one.submit('file', { input: 'cards' }).then(endOf)));
  expect(twice.toSorted((a, b) => a.returnCode - b.returnCode)).toMatchObject([
    { batchStatus: 'COMPLETED' },
    { batchStatus: 'FAILED', jobName: 'file', steps: [], error: expect.stringContaining('ZBT6601E') },
  ]);

  // The executor has a job file of this name too, and runs the saved text.
  const saved = { application: 'app', jobXml: jobXml('other', `<step id="s">${WORK}</step>`) };
  await front.fetch('/api/v1/saved-jobs/work', { method: 'PUT', json: saved });
  const startAt = new Date(Date.now() + 1000);
  const delayed = await endOf((await call('/jobs', { savedJob: 'work', startAt })).instanceId);
  expect(delayed).toMatchObject({ jobName: 'other', batchStatus: 'COMPLETED' });
  expect(Date.parse(delayed.startTime)).toBeGreaterThanOrEqual(startAt.getTime());

  const holder = await submit('work', { resource: 'ledger', hold: 'yes', needs: 'db2 IS NULL' });
  await running(holder);
  const heir = await submit('work', { resource: 'ledger' });
  await waitingFor(heir, `ledger, which job instance ${holder} (work) holds`);
  plain.child.kill('SIGKILL');
  expect((await endOf(heir)).exitStatus).toBe('mainframe');
}, 240_000);

test('each due time is submitted once while two dispatchers race and one is killed', async () => {
  const { start } = topology(await postgres.newDatabase(), application, 'lease="1s"');
  const [doomed, survivor] = await Promise.all([start('one', DISPATCHER), start('two', DISPATCHER)]);
  const schedule = { name: 'tick', cron: '* * * * * *', missed: 'all', application: 'app', job: 'work' };
  const { nextTimes } = await doomed.call('/schedules', { ...schedule, parameters: { due: '{dueTime}' } });
  const atLeast = (count: number) =>
    eventually(
      () => survivor.call('/jobs?sort=instanceId&limit=1000'),
      ({ total }) => total >= count,
    );

  const { total } = await atLeast(3);
  doomed.child.kill('SIGKILL');
  const { items } = await atLeast(total + 3);

  const dues = await Promise.all(
    items.map(async ({ instanceId }) => Date.parse((await survivor.job(instanceId)).parameters.due)),
  );
  expect(dues[0]).toBeLessThanOrEqual(Date.parse(nextTimes[0]));
  expect(dues).toEqual(dues.map((_, index) => dues[0] + index * 1000));
});
