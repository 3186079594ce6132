import { expect, test } from 'vitest';
import { ALERT_KINDS } from '../../src/job/alerts.js';
import {
  deleteAlertsClosedBefore,
  findAlerts,
  raiseAlert,
  takeUnannounced,
} from '../../src/repository/alerts/alerts.js';
import { claimDelivery, endAttempt, enrolAlerts, owedDeliveries } from '../../src/repository/alerts/deliveries.js';
import { closeRemedied } from '../../src/repository/alerts/remedies.js';
import { timestamp } from '../../src/repository/columns.js';
import { queuedJobs } from '../../src/repository/dispatch/requests.js';
import { endExecution, purgeInstance } from '../../src/repository/execution-lifecycle.js';
import { findInstance } from '../../src/repository/instances.js';
import { advanceSchedule, findSchedule, insertSchedule } from '../../src/repository/scheduler/schedules.js';
import { watchExpectedJob, watchSchedules } from '../../src/server/alerts/missing-jobs.js';
import { open, submit } from './repository-fixture.js';

const HOUR_MS = 3_600_000;
const twice = (act) => Promise.all([act(), act()]);

/** What the tables for alerts do on every database. Each pair of callers stands for two servers. */
export function alertTablesSuite(newUrl) {
  const fresh = async () => (await open(await newUrl())).tables;
  async function openAlerts(tables) {
    await closeRemedied(tables);
    return (await findAlerts(tables, { state: 'open' })).map(({ message }) => message.text);
  }

  test('an alert is raised, announced and delivered once, and outlives the purge of its job', async () => {
    const tables = await fresh();
    const ids = await submit(tables);
    const message = { id: 'ZBT9771W', text: 'Hung.' };
    const alert = { kind: 'noCheckpoint', message, remedy: { by: 'end' } };
    expect((await twice(() => raiseAlert(tables, ids, alert))).filter(Boolean)).toHaveLength(1);
    await raiseAlert(tables, ids, { ...alert, kind: 'fileLate', remedy: { by: 'end of step', stepName: 'over' } });
    expect([await openAlerts(tables), await queuedJobs(tables)]).toEqual([['Hung.'], []]);
    expect(
      await findAlerts(tables, { reach: { submitter: 'nobody', groups: ['none'] } }, { offset: 0, limit: 9 }),
    ).toEqual([]);
    await endExecution(tables, ids.executionId, { batchStatus: 'FAILED' });
    await purgeInstance(tables, ids.instanceId);
    expect(await openAlerts(tables)).toEqual([]);

    const announced = [];
    await twice(async () => {
      for await (const { kind } of takeUnannounced(tables)) announced.push(kind);
    });
    expect(announced.sort()).toEqual(['fileLate', 'noCheckpoint']);
    await enrolAlerts(tables, 'new', { kinds: ALERT_KINDS, since: Date.now() + HOUR_MS, maxAgeMs: HOUR_MS });
    await twice(() => enrolAlerts(tables, 'ops', { kinds: ['noCheckpoint'], since: 0, maxAgeMs: HOUR_MS }));
    const claimed = (await twice(() => claimDelivery(tables, 'ops', HOUR_MS))).filter(Boolean);
    expect(claimed).toMatchObject([{ attempts: 1, alert: { message } }]);
    expect(await owedDeliveries(tables)).toEqual([{ webhook: 'ops', count: 1 }]);
    await endAttempt(tables, claimed[0], null);
    expect(await owedDeliveries(tables)).toEqual([]);
    await deleteAlertsClosedBefore(tables, Date.now() + HOUR_MS);
    expect(await findAlerts(tables, {})).toEqual([]);
  });

  test("an expected job is late until it starts, and yesterday's late run does not count", async () => {
    const tables = await fresh();
    const ids = await submit(tables);
    const { jobName } = await findInstance(tables, ids.instanceId);
    const startedAt = (time: number) =>
      tables
        .updateTable('JOBEXECUTION')
        .set({ STARTTIME: timestamp(new Date(time)) })
        .execute();
    const due = (Math.floor(Date.now() / HOUR_MS) - 1) * HOUR_MS;
    const expected = { jobName, application: '', cron: `0 ${new Date(due).getUTCHours()} * * *`, timeZone: 'UTC' };
    const look = () => twice(() => watchExpectedJob(tables, expected)());
    const watchedSince = (time: number) => tables.updateTable('ALERTMARK').set({ MARKEDAT: time }).execute();

    await look();
    expect(await openAlerts(tables), 'a time before it was configured').toEqual([]);
    await startedAt(due - 1000);
    await watchedSince(due - 1);
    await look();
    expect(await findAlerts(tables, {}), 'a start in time').toEqual([]);

    await startedAt(due - 23 * HOUR_MS);
    await watchedSince(due - 72 * HOUR_MS);
    await look();
    const [from, by] = [due - 12 * HOUR_MS, due].map((time) => new Date(time).toISOString());
    expect(await openAlerts(tables)).toEqual([expect.stringContaining(`between ${from} and ${by}`)]);
    await startedAt(due + 1000);
    expect(await openAlerts(tables)).toEqual([]);
  });

  test('a schedule that submits nothing is late until it does', async () => {
    const tables = await fresh();
    const timing = { cron: '0 2 * * *', timeZone: 'UTC', missed: 'once', startAt: null };
    const request = { job: 'post', parameters: {}, secretNames: [] };
    await insertSchedule(tables, 'nightly', { submitter: 'ann', request, timing, isPaused: false, nextDue: 1000 });
    async function look(served?) {
      if (served) await advanceSchedule(tables, await findSchedule(tables, 'nightly'), served, Date.now() + HOUR_MS);
      await twice(() => watchSchedules(tables)());
      return openAlerts(tables);
    }

    expect(await look()).toEqual([expect.stringMatching(/nightly has submitted no job for .*01.000Z/)]);
    expect(await look({ due: 2000, instanceId: null, error: 'refused' })).toEqual([expect.stringContaining('02.000Z')]);
    expect(await look({ due: 3000, instanceId: 1, error: null })).toEqual([]);
    expect(await findAlerts(tables, {})).toHaveLength(2);
  });
}
