import { describe, expect, onTestFinished, test } from 'vitest';
import { jobWith, type schedulerSite } from '../scheduler/scheduler-site.js';
import { eventually } from '../support/eventually.js';
import { step } from '../support/rest.js';

const chunk = (more = '') =>
  `<step id="post"><chunk item-count="5"><reader ref="numbers"/><writer ref="drop"/></chunk>${more}</step>`;
const tookMs = ({ startTime, endTime }) => Date.parse(endTime) - Date.parse(startTime);

export function runningJobsSuite(site: ReturnType<typeof schedulerSite>) {
  const { call, post, submit, until, endOf, run } = site;
  const logOf = async ({ executionId }) => (await call(`GET /executions/${executionId}/log`)).text;
  const logged = (job, pattern: RegExp) =>
    eventually(
      () => logOf(job),
      (log) => pattern.test(log),
    );
  function pace(...rules: string[]) {
    onTestFinished(async () => void (await site.tables.deleteFrom('PACING').execute()));
    return call('PUT /pacing/batch', { json: { rules } });
  }

  describe('pacing', () => {
    test('a rate is never exceeded', async () => {
      await pace('50/s');
      const { steps } = await run(jobWith({ count: '50' }, chunk()));
      expect(steps[0].balance.written).toBe(50);
      expect(tookMs(steps[0])).toBeGreaterThan(900);
    });

    test("a class's rate is shared by its partitions", async () => {
      await pace('100/s');
      const { steps } = await run(jobWith({ count: '200' }, chunk('<partition><plan partitions="2"/></partition>')));
      // Each may go at the whole rate until it is counted, which takes up to a second.
      expect(tookMs(steps[0])).toBeGreaterThan(2500);
    });

    test('a held job reads nothing, can be suspended, and goes on when another server lifts the limit', async () => {
      await pace('0%');
      const id = await submit(site.two, jobWith({ count: '20' }, chunk()));
      const held = await until(id, ({ steps }) => steps.length > 0);
      await logged(held, /ZBT9722I.*BATCH is now 0%/);
      await call(`POST /jobs/${id}/suspend`);
      await logged(held, /suspended/);
      await call(`POST /jobs/${id}/resume`);

      expect((await site.job(id)).steps[0].balance.read).toBe(0);
      expect((await call('GET /pacing')).body.items).toEqual([
        { serviceClass: 'BATCH', rules: ['0%'], timeZone: 'UTC', now: '0%', running: 1 },
      ]);
      await call('DELETE /pacing/BATCH');
      expect((await endOf(id)).steps[0].balance.written).toBe(20);
      expect(await logOf(held)).toMatch(/BATCH is now unlimited/);
    });

    test('a running job slows down, is not killed for a rest longer than its timeout, and stops at once', async () => {
      const timeout = '<properties><property name="jakarta.transaction.global.timeout" value="2"/></properties>';
      const id = await submit(site.one, jobWith({ count: 'endless' }, chunk().replace('<chunk', `${timeout}<chunk`)));
      const running = await until(id, ({ steps }) => steps[0]?.balance.read > 0);
      await pace('0.001/s');
      await logged(running, /is now 0.001\/s/);
      // Its deadline is the clock that this test waits on.
      const timer = await submit(site.one, jobWith({ 'zbatch.deadline': '3500ms' }, step('hold')));
      await until(timer, ({ deadline }) => deadline?.alarm === 'missed');
      const before = (await site.job(id)).steps[0].balance.read;
      for (const each of [id, timer]) await call(`POST /jobs/${each}/stop`);

      expect(await endOf(id)).toMatchObject({ batchStatus: 'STOPPED', steps: [{ balance: { read: before } }] });
    });

    test('a wrong rule changes nothing, and every change is audited', async () => {
      await pace('50%');
      expect((await pace('fast')).body.error.id).toBe('ZBT9723E');
      expect((await call('PUT /pacing/muchtoolong', { json: { rules: ['5%'] } })).body.error.id).toBe('ZBT9702E');
      expect((await call('DELETE /pacing/BACH')).body.error.message).toMatch(/ZBT9725E.*BATCH|no pacing.*BATCH/);
      expect((await call('GET /pacing')).body.items[0].rules).toEqual(['50%']);
      expect((await call('GET /audit')).body.items.at(-1)).toMatchObject({
        action: 'set pacing',
        subject: 'service class batch: 50% (UTC)',
      });
    });
  });

  describe('deadlines', () => {
    test('a job that is in time shows its deadline, and no warning', async () => {
      const job = await run(jobWith({ 'zbatch.deadline': '2099-01-01T06:00Z' }));
      expect(job.deadline).toEqual({ time: '2099-01-01T06:00:00.000Z', projectedEnd: null, alarm: 'none' });
      expect(await logOf(job)).not.toMatch(/ZBT972/);
    });

    test('a job whose last run took longer than it has left is warned of at its start, once', async () => {
      const { executionId } = await run(jobWith({}));
      const long = { STARTTIME: '2001-01-01 00:00:00.000' };
      await site.tables.updateTable('JOBEXECUTION').set(long).where('JOBEXECID', '=', executionId).execute();

      const job = await run(jobWith({ 'zbatch.deadline': '1h' }));

      expect(job).toMatchObject({ batchStatus: 'COMPLETED', deadline: { alarm: 'atRisk' } });
      expect((await logOf(job)).match(/ZBT9727W/g)).toHaveLength(1);
    });

    test('a job that waits for a resource misses its deadline while it waits, and a restart gains no time', async () => {
      const holder = await submit(site.one, jobWith({ 'zbatch.exclusiveResources': 'ledger' }, step('hold')));
      await site.started(holder);
      const id = await submit(site.two, jobWith({ 'zbatch.exclusiveResources': 'ledger', 'zbatch.deadline': '300ms' }));

      const { batchStatus, deadline } = await until(id, (job) => job.deadline?.alarm === 'missed');
      expect(batchStatus).toBe('STARTING');
      await call(`POST /jobs/${id}/stop`);
      await endOf(id);
      await call(`POST /jobs/${holder}/stop`);
      await call(`POST /jobs/${id}/restart`);
      expect((await endOf(id)).deadline).toMatchObject({ time: deadline.time, alarm: 'missed' });
    });

    test('a deadline that is no time is refused at the submission', async () => {
      const { status, body } = await post(site.one, jobWith({ 'zbatch.deadline': 'dawn' }));
      expect([status, body.error.message]).toEqual([400, expect.stringContaining('zbatch.deadline')]);
    });
  });
}
