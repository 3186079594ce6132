import { expect, test } from 'vitest';
import { transact } from '../../src/repository/dialect/transact.js';
import { endExecution } from '../../src/repository/execution-lifecycle.js';
import { findInstance } from '../../src/repository/instances.js';
import { appendLogBlocks } from '../../src/repository/job-logs.js';
import { expiredLogsOfClass, expiredOfClass } from '../../src/repository/scheduler/class-history.js';
import { deleteJobClass, JobClasses, setJobClass } from '../../src/repository/scheduler/job-classes.js';
import { contenders, latestTerms, replaceTerms, setAdmitted } from '../../src/repository/scheduler/job-terms.js';
import {
  allSavedJobs,
  deleteSavedJob,
  findSavedJob,
  insertSavedJob,
  updateSavedJob,
} from '../../src/repository/scheduler/saved-jobs.js';
import {
  advanceSchedule,
  allSchedules,
  claimSchedule,
  databaseTime,
  deleteSchedule,
  dueSchedules,
  findSchedule,
  insertSchedule,
  updateSchedule,
} from '../../src/repository/scheduler/schedules.js';
import { saveUsage, usageTotals } from '../../src/repository/scheduler/usage.js';
import { claimWork } from '../../src/repository/scheduler/work-identities.js';
import { classesNamed } from '../../src/repository/workload/classes.js';
import { open, submit } from './repository-fixture.js';

/** What the scheduler's tables do on every database. */
export function schedulerTablesSuite(newUrl) {
  const fresh = async () => (await open(await newUrl())).tables;

  test('a saved job is stored once, replaced and deleted', async () => {
    const tables = await fresh();
    const saved = {
      name: 'pay',
      application: null,
      job: null,
      jobXml: '<job id="päy"/>',
      savedBy: 'ann',
      savedTime: new Date(),
    };
    const replaced = { ...saved, application: 'payroll', job: 'pay', jobXml: null };
    expect([await insertSavedJob(tables, saved), await insertSavedJob(tables, replaced)]).toEqual([true, false]);
    expect(await findSavedJob(tables, 'pay')).toEqual(saved);
    await updateSavedJob(tables, replaced);
    expect(await allSavedJobs(tables)).toEqual([{ ...replaced, jobXml: undefined }]);
    expect([await deleteSavedJob(tables, 'pay'), await deleteSavedJob(tables, 'pay')]).toEqual([true, false]);
  });

  test('a due time is claimed once and served once', async () => {
    const tables = await fresh();
    const due = await databaseTime(tables);
    const settings = {
      submitter: 'ann',
      request: { job: 'pay' },
      timing: { cron: '0 2 * * *' },
      isPaused: false,
      nextDue: due,
    };
    await insertSchedule(tables, 'night', settings);
    const [read] = await dueSchedules(tables);
    expect([await claimSchedule(tables, read, 60_000), await claimSchedule(tables, read, 60_000)]).toEqual([
      true,
      false,
    ]);
    const served = { due, instanceId: 1, error: null };
    expect(await advanceSchedule(tables, read, served, null)).toBe(true);
    expect(await updateSchedule(tables, read, settings)).toBe(false);
    expect(await findSchedule(tables, 'night')).toMatchObject({ ...settings, nextDue: null, last: served });
    await deleteSchedule(tables, 'night');
    expect(await allSchedules(tables)).toEqual([]);
  });

  test("a job contends until it ends, and then counts against its class's retention", async () => {
    const tables = await fresh();
    const { instanceId, executionId } = await submit(tables);
    const terms = { jobClass: 'Night', accounting: '', resources: ['ledger'] };
    await setJobClass(tables, 'Night', { maxJob: 1 });
    await replaceTerms(tables, executionId, terms);
    await setAdmitted(tables, executionId, true);
    expect(await contenders(tables)).toMatchObject([{ executionId, terms, isAdmitted: true }]);
    await appendLogBlocks(tables, executionId, [{ partPath: 'part.1.log', text: 'line\n' }]);
    await endExecution(tables, executionId, { batchStatus: 'COMPLETED' });
    expect(await contenders(tables)).toEqual([]);
    expect(await latestTerms(tables, (await findInstance(tables, instanceId)).source)).toEqual(terms);

    const classes = await JobClasses.of(tables);
    for (const expired of [expiredOfClass, expiredLogsOfClass]) {
      const of = (name: string) => expired(tables, classes, name, { keep: 0, before: null });
      expect([await of('Night'), await of('Default')]).toEqual([[instanceId], []]);
    }
    expect(await deleteJobClass(tables, 'Night')).toBe(true);
  });

  test('of instances that race for the same work, one has it', async () => {
    const tables = await fresh();
    const both = [await submit(tables), await submit(tables)];
    const claim = ({ instanceId }) => transact(tables, (tx) => claimWork(tx, instanceId, 'a'.repeat(64)));
    expect((await Promise.all(both.map(claim))).filter(Boolean)).toHaveLength(1);
  });

  test("usage adds up each servant's latest figures", async () => {
    const tables = await fresh();
    const owner = {
      instanceId: 1,
      executionId: 1,
      jobName: 'pay',
      submitter: 'ann',
      accounting: '',
      jobClass: 'Default',
      serverId: 'here',
      ...classesNamed('BATCH'),
    };
    const used = { kind: 'job', startTime: new Date(), cpuMicros: 3e9, elapsedMs: 10 } as const;
    await saveUsage(tables, owner, used, await saveUsage(tables, owner, { ...used, cpuMicros: 1 }));
    await saveUsage(tables, owner, { ...used, kind: 'partition' });
    expect(await usageTotals(tables, { by: ['submitter'], from: new Date(0) })).toEqual([
      { submitter: 'ann', jobs: 1, servants: 2, cpuMs: 6e6, elapsedMs: 10, servantMs: 20 },
    ]);
  });
}
