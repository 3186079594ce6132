import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { applyClassLimits } from '../../src/operator/scheduler/class-retention.js';
import { inputGuard } from '../../src/operator/scheduler/same-work.js';
import { timestamp } from '../../src/repository/columns.js';
import { step } from '../support/rest.js';
import { jobWith, type schedulerSite } from './scheduler-site.js';

const HOLD = step('hold');
const HALT = step('say', '<stop on="*"/>');
const CHUNK = '<step id="post"><chunk><reader ref="numbers"/><writer ref="drop"/></chunk></step>';

export function admissionSuite(site: ReturnType<typeof schedulerSite>) {
  const { call, post, submit, job, started, endOf, run, setClass } = site;

  describe('job classes', () => {
    test('a class runs no more than its limit on all servers together, oldest first, and status says for whom', async () => {
      await setClass('night', { maxConcurrentJob: 1 });
      const xml = jobWith({ 'zbatch.jobClass': 'night' }, HOLD);
      const first = await submit(site.one, xml);
      await started(first);
      const [second, third] = [await submit(site.two, xml), await submit(site.one, xml)];

      expect((await run(jobWith({}))).batchStatus).toBe('COMPLETED');
      expect((await job(third)).waiting).toBe(
        `It waits for a place in job class night, which runs 1 at a time: job instance ${first} (post).`,
      );
      expect((await call('GET /job-classes')).body.items[1]).toMatchObject({ name: 'night', running: 1, waiting: 2 });
      await call(`POST /jobs/${first}/stop`);
      await started(second);
      expect((await job(third)).waiting).toContain(`job instance ${second} (post)`);
      await setClass('night', { maxConcurrentJob: null });
      expect(await started(third)).toMatchObject({ batchStatus: 'STARTED', waiting: null });
    });

    test('a misspelt class has the limits of Default, and its log says so', async () => {
      await setClass('Default', { maxConcurrentJob: 1 });
      await setClass('night', {});
      const first = await submit(site.one, jobWith({}, HOLD));
      await started(first);
      const second = await submit(site.two, jobWith({ 'zbatch.jobClass': 'nihgt' }));

      expect((await job(second)).waiting).toContain('job class Default');
      await call(`POST /jobs/${first}/stop`);
      expect((await call(`GET /executions/${(await endOf(second)).executionId}/log`)).text).toMatch(/ZBT6552W.*night/);
    });

    test('a job that runs too long is cancelled, says why, and can be restarted', async () => {
      await setClass('short', { maxExecutionTime: 1 });

      const { batchStatus, error, instanceId } = await run(jobWith({ 'zbatch.jobClass': 'short' }, HOLD));

      expect([batchStatus, error]).toEqual(['STOPPED', expect.stringContaining('ZBT6553E')]);
      expect((await call('GET /audit')).body.items[0]).toMatchObject({
        user: 'job class short',
        action: 'cancel',
        instanceId,
      });
      expect((await call(`POST /jobs/${instanceId}/restart`)).status).toBe(201);
    });

    test('old jobs and logs go oldest first, but not those of other classes, nor a job that can be restarted', async () => {
      const inClass = (properties = {}, steps = undefined) =>
        jobWith({ 'zbatch.jobClass': 'kept', ...properties }, steps);
      const large = inClass({ say: 'x'.repeat(60_000), times: '10' });
      const ids = [];
      for (const xml of [inClass({}, HALT), jobWith({}), inClass(), large, large])
        ids.push((await run(xml)).instanceId);
      const [halted, other, , older, newest] = ids;
      const apply = async (limits: object) => {
        await setClass('kept', limits);
        await applyClassLimits(site.tables, site.one.service);
        const { items } = (await call('GET /jobs?sort=instanceId')).body;
        const hasLog = async ({ instanceId }) =>
          (await site.one.service.logParts((await job(instanceId)).executionId)).length > 0;
        return Promise.all(items.map(async (item) => [item.instanceId, await hasLog(item)]));
      };
      const withLogs = (...kept: number[]) => [halted, other, older, newest].map((id) => [id, kept.includes(id)]);

      expect(await apply({ maxJob: 2 })).toEqual(withLogs(halted, other, older, newest));
      expect(await apply({ maxClassSpace: 1 })).toEqual(withLogs(other, newest));
      const threeDaysAgo = timestamp(new Date(Date.now() - 3 * 86_400_000));
      await site.tables.updateTable('JOBINSTANCE').set({ UPDATETIME: threeDaysAgo }).execute();
      expect(await apply({ maxFileAge: 4, maxJobAge: 4 })).toEqual(withLogs(other, newest));
      expect(await apply({ maxFileAge: 2 })).toEqual(withLogs(other));
      expect(await apply({ maxJobAge: 2 })).toEqual(withLogs(other).slice(0, 2));
      await setClass('Default', { maxJobAge: 2 });
      expect(await apply({})).toEqual([[halted, false]]);
    });
  });

  describe('exclusive resources', () => {
    const needing = (resources: string, steps = undefined) =>
      jobWith({ 'zbatch.exclusiveResources': resources }, steps);

    test('a job waits for the holder, and for one ahead of it, until that is stopped', async () => {
      const holder = await submit(site.one, needing('ledger', HOLD));
      await started(holder);
      const both = await submit(site.two, needing('cards, ledger'));
      const behind = await submit(site.one, needing('cards'));

      expect((await job(both)).waiting).toBe(
        `It waits for the resource ledger, which job instance ${holder} (post) holds.`,
      );
      expect((await job(behind)).waiting).toContain(`job instance ${both} (post) is ahead of it`);
      await call(`POST /jobs/${both}/stop`);
      expect(await endOf(both)).toMatchObject({ batchStatus: 'STOPPED', startTime: null });
      expect((await endOf(behind)).batchStatus).toBe('COMPLETED');
    });

    test('jobs that race for two resources in either order all run, one at a time', async () => {
      const racing = [0, 1, 2, 3, 4, 5].map((n) => submit(n % 2 ? site.one : site.two, needing(n % 3 ? 'a,b' : 'b,a')));

      const ended = await Promise.all((await Promise.all(racing)).map(endOf));

      const times = ended
        .toSorted((a, b) => a.startTime.localeCompare(b.startTime))
        .flatMap((one) => [one.startTime, one.endTime]);
      expect(times).toEqual(times.toSorted());
      expect(ended.map(({ batchStatus }) => batchStatus)).toEqual(Array(6).fill('COMPLETED'));
    });
  });

  describe('the same work twice', () => {
    const daily = (steps = undefined) => jobWith({ 'zbatch.identifyingParameters': 'day' }, steps);
    const on = (day: string, more = {}) => ({ parameters: { day }, ...more });
    const byFile = (steps = undefined) => jobWith({ 'zbatch.identifyingParameters': 'hash(input)' }, steps);
    function input(name: string, content?: string) {
      const path = join(site.one.home, name);
      if (content !== undefined) writeFileSync(path, content);
      return { parameters: { input: path } };
    }

    test('of submissions that race, one is taken, and the others name it, even after a purge', async () => {
      const answers = await Promise.all([0, 1, 2, 3].map((n) => post(n % 2 ? site.one : site.two, daily(), on('1'))));

      expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409]);
      const { instanceId } = await endOf(answers.find(({ status }) => status === 201).body.instanceId);
      expect((await call('GET /jobs')).body.total).toBe(1);
      await call(`DELETE /jobs/${instanceId}`);
      expect((await post(site.two, daily(), on('1'))).body.error.message).toContain(
        `Job instance ${instanceId} of post`,
      );
      const json = { applicationName: 'payroll', jobXML: daily(), jobParameters: { day: '1' } };
      expect((await site.one.call('POST /ibm/api/batch/jobinstances', { json })).text).toContain('ZBT6601E');
      expect((await post(site.two, daily(), on('2'))).status).toBe(201);
      expect((await post(site.two, daily())).body.error.id).toBe('ZBT6600E');
    });

    test('only an administrator can allow it, with a reason that is audited', async () => {
      await run(daily(), on('1'));
      const allowed = (reason: string) => on('1', { allowDuplicate: reason });

      expect((await post(site.one, daily(), allowed('please'), 'batchSubmitter')).status).toBe(403);
      expect((await post(site.one, daily(), allowed(' '))).status).toBe(400);
      const { instanceId } = await run(daily(HALT), allowed('ledger restored'));

      expect((await call('GET /audit')).body.items[0]).toMatchObject({
        action: 'submit duplicate',
        subject: expect.stringContaining('ledger restored'),
        instanceId,
        refusal: null,
      });
      expect((await call(`POST /jobs/${instanceId}/restart`)).status).toBe(201);
    });

    test("a restart is its instance's own work, but cannot take on another's", async () => {
      await run(daily(), on('1'));
      const { instanceId } = await run(daily(HALT), on('2'));

      expect((await call(`POST /jobs/${instanceId}/restart`, { json: on('1') })).body.error.id).toBe('ZBT6601E');
      expect((await call(`POST /jobs/${instanceId}/restart`)).status).toBe(201);
    });

    test('a file is known by its content, under any name, and an empty one is no work', async () => {
      await run(byFile(), input('monday', 'a,1\n'));

      expect((await post(site.two, byFile(), input('again', 'a,1\n'))).status).toBe(409);
      expect((await post(site.two, byFile(), input('monday', 'a,2\n'))).status).toBe(201);
      for (const name of ['empty', 'empty too'])
        expect((await post(site.one, byFile(), input(name, ''))).status).toBe(201);
      expect((await post(site.one, byFile(), input('.'))).body.error.id).toBe('ZBT6602E');
      expect((await post(site.one, byFile(), input('../not granted'))).body.error.id).toBe('ZBT7603E');
    });

    test('once an xJCL step with streams has read a file, what later steps do to it is no new work', async () => {
      const first = await site.run(byFile(), input('feed', 'a,7\n'));
      const second = await site.run(byFile(), input('feed', 'a,8\n'));
      const [reading, later] = [inputGuard(site.tables, second, console), inputGuard(site.tables, second, console)];
      await reading({ id: 'read', grid: { streams: [{}] } });
      input('feed', 'a,7\n');

      await reading({ id: 'tidy' });
      await expect(later({ id: 'tidy' })).rejects.toThrow(`Job instance ${first.instanceId} `);
    });

    test('a file that arrives or changes after the submission is checked before a step reads it', async () => {
      const gate = await submit(site.one, jobWith({ 'zbatch.exclusiveResources': 'gate' }, HOLD));
      const xml = jobWith(
        { 'zbatch.identifyingParameters': 'hash(input)', 'zbatch.exclusiveResources': 'gate' },
        CHUNK,
      );
      const [late, changed] = [
        await submit(site.one, xml, input('late')),
        await submit(site.two, xml, input('part', 'a,')),
      ];
      input('late', 'a,3\n');
      input('part', 'a,3\n');
      await call(`POST /jobs/${gate}/stop`);

      expect((await endOf(late)).batchStatus).toBe('COMPLETED');
      const error = expect.stringContaining(`ZBT6601E: Job instance ${late} `);
      expect(await endOf(changed)).toMatchObject({ batchStatus: 'FAILED', error, steps: [] });
    });
  });

  test('a term that is misspelt, or set on a step, is refused', async () => {
    const onStep = `<step id="s"><properties><property name="zbatch.exclusiveResources" value="a"/></properties>
      <batchlet ref="say"/></step>`;

    for (const xml of [jobWith({ 'zbatch.identifyingParameter': 'day' }), jobWith({}, onStep)])
      expect((await post(site.one, xml)).body.error.id).toBe('ZBT6509E');
  });

  test("status says when a job waits only for one of its server's slots", async () => {
    const ids = [];
    for (let count = 0; count < 4; count++) ids.push(await submit(site.one, jobWith({}, HOLD)));

    const { waiting } = await site.until(ids[3], (report) => report.waiting !== null);

    expect(waiting).toBe('It waits for another job to end, since its server runs 3 at a time.');
  });

  test('a server refuses a job whose requirements it does not meet', async () => {
    const requiring = (expression: string) => post(site.one, jobWith({ 'zbatch.requires': expression }));

    expect((await requiring('db2 AND cores >= 4')).status).toBe(201);
    expect((await requiring('db2 AND cobol')).body.error.id).toBe('ZBT6570E');
    expect((await requiring('db2 AND')).status).toBe(400);
  });

  test("usage counts a job's partitions, adds up by submitter and accounting string, and outlives a purge", async () => {
    const parts = step('say', '<partition><plan partitions="2" threads="1"/></partition>');
    const { instanceId } = await run(jobWith({ 'zbatch.accounting': 'D42' }, parts), {}, 'batchSubmitter');
    await run(jobWith({ 'zbatch.accounting': 'D42' }), {}, 'batchSubmitter');
    await run(jobWith({}));
    await call(`DELETE /jobs/${instanceId}`);
    const usage = async (query = '', as = 'batchAdmin') => (await call(`GET /usage${query}`, { as })).body.items;

    const [, charged] = await usage();

    expect(charged).toMatchObject({ submitter: 'batchSubmitter', accounting: 'D42', jobs: 2, servants: 4 });
    expect(charged.cpuMs).toBeGreaterThan(0);
    expect(charged.servantMs).toBeGreaterThan(charged.elapsedMs);
    expect(await usage('', 'batchSubmitter')).toEqual([charged]);
    expect(await usage(`?by=instanceId&instanceId=${instanceId}`)).toMatchObject([{ instanceId, servants: 3 }]);
    expect(await usage('?by=jobClass&from=2000-01-01')).toMatchObject([{ jobClass: 'Default', jobs: 3 }]);
    expect(await usage('?before=2000-01-01')).toEqual([]);
  });
}
