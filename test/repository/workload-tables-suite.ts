import { expect, test } from 'vitest';
import { noCounts } from '../../src/engine/checkpoint.js';
import { endExecution } from '../../src/repository/execution-lifecycle.js';
import { findInstance } from '../../src/repository/instances.js';
import { RepositoryThreads } from '../../src/repository/thread-store.js';
import { classesNamed, findClasses, insertClasses } from '../../src/repository/workload/classes.js';
import { findOutlook, lastWholeRun, runningSteps, saveOutlook } from '../../src/repository/workload/deadlines.js';
import { allPacing, deletePacing, loadOfClasses, setPacing } from '../../src/repository/workload/pacing.js';
import {
  claimSmfDue,
  cpuMicrosOfExecution,
  markSmfDue,
  owedToSmf,
  settleSmfDue,
} from '../../src/repository/workload/smf-due.js';
import { open, submit } from './repository-fixture.js';

/** What the tables for classes, pacing, deadlines and SMF do on every database. */
export function workloadTablesSuite(newUrl) {
  const fresh = async () => (await open(await newUrl())).tables;

  test("a service class's pacing is set, replaced and deleted", async () => {
    const tables = await fresh();
    await setPacing(tables, 'LOW', { rules: ['5%'], timeZone: 'UTC' });
    await setPacing(tables, 'LOW', { rules: ['9/s'], timeZone: 'UTC' });
    expect([...(await allPacing(tables))]).toEqual([['LOW', { rules: ['9/s'], timeZone: 'UTC' }]]);
    expect([await deletePacing(tables, 'LOW'), await deletePacing(tables, 'LOW')]).toEqual([true, false]);
  });

  test("a partitioned step's progress and load count what its partitions have committed", async () => {
    const tables = await fresh();
    const ids = await submit(tables);
    await insertClasses(tables, ids.executionId, classesNamed('LOW'));
    const threads = new RepositoryThreads(tables, ids);
    const start = (partition: number, parentId: number | null) =>
      threads.start({ stepName: 'post', partition }, { generation: 1, partitioned: parentId === null, parentId });
    const stepId = await start(-1, null);
    await threads.savePlan('post', { partitions: 4 }, false);
    const counts = { ...noCounts(), COMMIT_COUNT: 1 };
    await threads.end(await start(0, stepId), { batchStatus: 'COMPLETED', exitStatus: '', counts, failure: null });
    const checkpoint = { stepExecutionId: await start(1, stepId), counts, progress: 0.5, userData: null };
    await threads.saveCheckpoint({ stepName: 'post', partition: 1 }, checkpoint, []);
    await start(2, stepId);

    expect(await runningSteps(tables, ids)).toEqual([{ stepName: 'post', fraction: 0.375 }]);
    expect([...(await loadOfClasses(tables))]).toEqual([['LOW', { jobs: 1, threads: 1 }]]);
    expect(await findClasses(tables, ids.executionId)).toEqual(classesNamed('LOW'));
  });

  test("a deadline's alarm never goes back, and a completed run is the next one's precedent", async () => {
    const tables = await fresh();
    const { executionId, instanceId } = await submit(tables);
    await saveOutlook(tables, executionId, { deadline: 2e12, projectedEnd: 3e12, alarm: 'atRisk' });
    await saveOutlook(tables, executionId, { deadline: 2e12, projectedEnd: null, alarm: 'none' });
    expect(await findOutlook(tables, executionId)).toEqual({ deadline: 2e12, projectedEnd: null, alarm: 'atRisk' });

    const instance = await findInstance(tables, instanceId);
    expect(await lastWholeRun(tables, instance)).toBeUndefined();
    await endExecution(tables, executionId, { batchStatus: 'COMPLETED' });
    expect(await lastWholeRun(tables, instance)).toBe(executionId);
  });

  test("a job's SMF records are owed once it has ended, to one server at a time", async () => {
    const tables = await fresh();
    const ids = await submit(tables);
    const { executionId } = ids;
    await markSmfDue(tables, executionId);
    expect(await owedToSmf(tables)).toEqual([]);
    await endExecution(tables, executionId, { batchStatus: 'FAILED' });
    expect([await owedToSmf(tables), await cpuMicrosOfExecution(tables, ids)]).toEqual([[executionId], 0]);

    expect(await claimSmfDue(tables, executionId, 0)).toBe(true);
    const claims = await Promise.all([1, 2].map(() => claimSmfDue(tables, executionId, 600_000)));
    expect([claims.filter(Boolean), await owedToSmf(tables)]).toEqual([[true], []]);
    await settleSmfDue(tables, executionId);
    expect(await tables.selectFrom('SMFDUE').selectAll().execute()).toEqual([]);
  });
}
