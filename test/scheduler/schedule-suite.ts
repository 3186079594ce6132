import { describe, expect, test } from 'vitest';
import { servantMessages } from '../../src/messages/catalogue/servant.js';
import { InvalidInputError } from '../../src/messages/errors.js';
import { serveSchedules } from '../../src/operator/scheduler/serve-schedules.js';
import { jobWith, type schedulerSite } from './scheduler-site.js';

const DAY_MS = 86_400_000;

export function scheduleSuite(site: ReturnType<typeof schedulerSite>) {
  const { call } = site;
  // Twelve hours away, so that no time comes due while a test runs.
  const latest = new Date(Date.now() - DAY_MS / 2).setUTCMinutes(0, 0, 0);
  const hour = new Date(latest).getUTCHours();
  const dayOf = (daysAgo: number) => new Date(latest - daysAgo * DAY_MS).toISOString().slice(0, 10);

  const settings = { name: 'nightly', cron: `0 ${hour} * * *`, application: 'payroll', job: 'hello' };
  const add = (more = {}) =>
    call('POST /schedules', { as: 'batchSubmitter', json: { ...settings, parameters: { day: '{dueDate}' }, ...more } });
  const change = (json: object) => call('PUT /schedules/nightly', { json });
  const schedule = async () => (await call('GET /schedules/nightly')).body;
  const dueSince = (daysAgo: number) =>
    site.tables
      .updateTable('JOBSCHEDULE')
      .set({ NEXTDUE: latest - daysAgo * DAY_MS })
      .execute();

  function serve({ repository, service, applications }, more = {}) {
    const server = { tables: repository.tables, service, finder: applications, claimMs: 0, setAside: new Map() };
    return serveSchedules({ ...server, reaches: async () => true, log() {}, ...more });
  }

  async function submittedDays() {
    const { items } = (await call('GET /jobs?sort=instanceId')).body;
    return Promise.all(items.map(async ({ instanceId }) => (await site.job(instanceId)).parameters.day));
  }

  describe('schedules', () => {
    test.each([
      ['once', [0]],
      ['all', [2, 1, 0]],
      ['skip', []],
    ])('with missed=%s, servers that race submit the days %j ago, once each', async (missed, days) => {
      await add({ missed });
      await dueSince(2);

      for (let round = 0; round < 4; round++)
        await Promise.all([site.one, site.two, site.one].map((one) => serve(one)));

      expect(await submittedDays()).toEqual(days.map(dayOf));
      const { nextTimes, last } = await schedule();
      expect([last.dueTime, nextTimes[0]].map(Date.parse)).toEqual([latest, latest + DAY_MS]);
      expect(last.error === null).toBe(missed !== 'skip');
    });

    test("a time is not lost by a fault before its job exists, and the job is its schedule's owner's", async () => {
      await add();
      await dueSince(0);
      const finder = { source: () => Promise.reject(new Error('The disk is away.')) };

      await expect(serve(site.one, { finder, claimMs: DAY_MS })).rejects.toThrow('away');
      await serve(site.two);
      expect(await submittedDays()).toEqual([]);
      await site.tables.updateTable('JOBSCHEDULE').set({ CLAIMEDUNTIL: 0 }).execute();
      await serve(site.two);

      expect((await call('GET /jobs')).body.items).toMatchObject([{ submitter: 'batchSubmitter' }]);
    });

    test('a server that cannot load the application says so, and leaves the time to another', async () => {
      await add();
      await dueSince(0);
      const killed = new InvalidInputError(servantMessages.cannotLoad('payroll', 'The servant was killed.'));
      const hindered = { finder: { source: () => Promise.reject(killed) }, claimMs: DAY_MS, setAside: new Map() };

      await serve(site.one, hindered);
      await serve(site.one, hindered);
      expect((await schedule()).last).toMatchObject({ instanceId: null, error: expect.stringContaining('killed') });
      expect((await call('GET /audit')).text.match(/was killed/g)).toHaveLength(1);
      await serve(site.two);

      expect(await submittedDays()).toEqual([dayOf(0)]);
    });

    test('a server that lacks what the job requires does not use up its time', async () => {
      await add({ job: undefined, jobXml: jobWith({ 'zbatch.requires': 'cobol' }) });
      await dueSince(0);

      await serve(site.one);

      const { last, nextTimes } = await schedule();
      expect([last.error, Date.parse(nextTimes[0])]).toEqual([expect.stringContaining('cobol'), latest]);
    });

    test('a server that stalls while a schedule is paused submits nothing, and a pause is not made up for', async () => {
      await add();
      await dueSince(0);
      const source = (...job) => change({ paused: true }).then(() => site.one.applications.source(...job));

      await serve(site.one, { finder: { source } });
      expect(await schedule()).toMatchObject({ paused: true, nextTimes: [] });
      await change({ paused: false });
      await serve(site.one);

      expect(await submittedDays()).toEqual([]);
      expect(Date.parse((await schedule()).nextTimes[0])).toBe(latest + DAY_MS);
    });

    test('a saved job is read when it is due, and a refusal uses up the time and is shown', async () => {
      await call('PUT /saved-jobs/post', { json: { application: 'payroll', jobXml: jobWith({}) } });
      await add({ job: undefined, savedJob: 'post' });
      await call('DELETE /saved-jobs/post');
      await dueSince(0);

      await serve(site.one);

      const { last, nextTimes } = await schedule();
      expect(last).toMatchObject({ instanceId: null, error: expect.stringContaining('ZBT6502E') });
      expect(Date.parse(nextTimes[0])).toBe(latest + DAY_MS);
    });

    test('a change keeps what it leaves out, a due time too, and secrets reach only the job', async () => {
      await add({ secretParameters: { say: 'hush-1234' } });
      await dueSince(0);

      const { body } = await change({ missed: 'all' });
      await serve(site.one);

      expect(body).toMatchObject({ submitter: 'batchSubmitter', job: 'hello', parameters: { say: '********' } });
      const { executionId, parameters } = await site.endOf((await schedule()).last.instanceId);
      expect(parameters).toEqual({ day: dayOf(0), say: '********' });
      expect((await call(`GET /executions/${executionId}/log`)).text).toMatch(/say +\*{8}\n/);
      expect((await call('GET /schedules', { as: 'batchGroupAdmin' })).body.items).toEqual([]);
    });

    test.each([
      [{ cron: '61 * * * *' }, 'ZBT6520E'],
      [{ cron: '2030-01-01T00:00:00' }, 'ZBT6520E'],
      [{ cron: '0 0 30 2 *' }, 'ZBT6522E'],
      [{ timeZone: 'Europe/Berlni' }, 'ZBT6521E'],
      [{ job: 'helo' }, 'hello'],
      [{ name: 'two words' }, 'ZBT6501E'],
    ])('a schedule with %j is refused', async (wrong, cause) => {
      expect(await add(wrong)).toMatchObject({ status: 400, text: expect.stringContaining(cause) });
      expect((await call('GET /schedules')).body.items).toEqual([]);
    });
  });
}
