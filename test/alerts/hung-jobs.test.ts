import { expect, test } from 'vitest';
import { jobWith, schedulerSite } from '../scheduler/scheduler-site.js';
import { step } from '../support/rest.js';

const site = schedulerSite();
const { submit, until, endOf, call } = site;

const ofSteps = ({ alerts }) => alerts.filter(({ stepName }) => stepName !== null);
const logOf = async ({ executionId }) => (await call(`GET /executions/${executionId}/log`)).text;
const WATCHED = { 'zbatch.noCheckpointFor': '1s' };
const COUNTING = '<step id="work"><chunk item-count="2"><reader ref="numbers"/><writer ref="drop"/></chunk></step>';

test('partitions that stand still raise one alert, and work that waits by design raises none', async () => {
  const waitStep = `<step id="work"><batchlet ref="waitForFile"><properties>
    <property name="path" value="${site.one.home}/never"/></properties></batchlet></step>`;
  const excepted = await submit(site.one, jobWith({ ...WATCHED, 'zbatch.noCheckpointExcept': 'work' }, step('hold')));
  const waiting = await submit(site.one, jobWith(WATCHED, waitStep));
  for (const id of [excepted, waiting]) await until(id, ({ steps }) => steps.length > 0);
  const partitions = '<partition><plan partitions="2"/></partition>';
  const hung = await submit(site.two, jobWith({ 'zbatch.noCheckpointFor': '2s' }, step('hold', partitions)));

  await until(hung, (job) => ofSteps(job).some(({ message }) => message.includes('of step work')));
  await call(`POST /jobs/${hung}/stop`);
  const ended = await endOf(hung);

  expect(ofSteps(ended).filter(({ message }) => /for 2s in partition \d of step work/.test(message))).toMatchObject([
    { kind: 'noCheckpoint', open: false },
  ]);
  expect(await logOf(ended)).toMatch(/ZBT9771W/);
  for (const id of [excepted, waiting]) expect(ofSteps(await site.job(id))).toEqual([]);
});

test('a checkpoint closes the alert, and so does a suspension', async () => {
  const id = await submit(site.one, jobWith({ ...WATCHED, count: 'endless' }, COUNTING));
  const openOnes = (count: number) => until(id, (job) => ofSteps(job).filter(({ open }) => open).length === count);
  await until(id, ({ steps }) => steps[0]?.metrics.COMMIT_COUNT > 0);
  await call('PUT /pacing/BATCH', { json: { rules: ['0%'] } });
  await openOnes(1);
  await call('DELETE /pacing/BATCH');
  expect((await openOnes(0)).batchStatus).toBe('STARTED');

  await call(`POST /jobs/${id}/suspend`);
  await until(id, ({ lifeCycle }) => lifeCycle.state === 'suspended');
  // Its deadline is the clock that this test waits on.
  const timer = await submit(site.one, jobWith({ 'zbatch.deadline': '2s' }, step('hold')));
  await until(timer, ({ alerts }) => alerts.some(({ kind }) => kind === 'deadlineMissed'));
  await openOnes(0);
});

test('a job that waits for a resource is late until it starts, and its log then says so', async () => {
  const ledger = { 'zbatch.exclusiveResources': 'ledger' };
  const holder = await submit(site.one, jobWith({ ...ledger, 'zbatch.startBy': '1h' }, step('hold')));
  await site.started(holder);
  const id = await submit(site.two, jobWith({ ...ledger, 'zbatch.startBy': '200ms' }, step('hold')));

  expect((await until(id, ({ alerts }) => alerts.length > 0)).alerts).toMatchObject([
    { kind: 'notStarted', open: true },
  ]);
  await call(`POST /jobs/${holder}/stop`);
  expect((await site.started(id)).alerts).toMatchObject([{ kind: 'notStarted', open: false }]);
  await call(`POST /jobs/${id}/stop`);
  expect((await logOf(await endOf(id))).match(/ZBT9770W/g)).toHaveLength(1);
  expect((await endOf(holder)).alerts).toEqual([]);
});

test.each([
  [{ 'zbatch.startBy': 'dawn' }, /zbatch.startBy/],
  [{ 'zbatch.startby': '1h' }, /zbatch.startBy/],
  [{ 'zbatch.noCheckpointFor': '10' }, /zbatch.noCheckpointFor.*30s/],
  [{ ...WATCHED, 'zbatch.noCheckpointExcept': 'wrok' }, /"wrok", which is no step/],
])('%o is refused at the submission', async (properties, error) => {
  const { status, body } = await site.post(site.one, jobWith(properties));
  expect([status, body.error.message]).toEqual([400, expect.stringMatching(error)]);
});
