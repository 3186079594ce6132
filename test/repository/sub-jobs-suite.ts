import { expect, test } from 'vitest';
import { endExecution, markStarted, purgeInstance } from '../../src/repository/execution-lifecycle.js';
import { expiredInstances } from '../../src/repository/expired-instances.js';
import { findInstance } from '../../src/repository/instances.js';
import { countInstances } from '../../src/repository/search-instances.js';
import { adoptSubJob, collectedAfter, saveCollected, subJobsOf } from '../../src/repository/sub-jobs.js';
import { open, place, submit } from './repository-fixture.js';

export function subJobsSuite(newUrl) {
  test('a sub-job is linked to its top job, keeps each collected item once, and goes only with its top job', async () => {
    const { tables } = await open(await newUrl());
    const top = await submit(tables);
    await markStarted(tables, top, { ...place, operationGroups: ['night'] });
    const link = { topInstanceId: top.instanceId, stepName: 'stëp', number: 1, round: 1 };
    const { source } = await findInstance(tables, top.instanceId);
    const sub = await submit(tables, { source: { ...source, subJob: link } });
    await adoptSubJob(tables, top.instanceId, sub.instanceId);
    expect((await findInstance(tables, top.instanceId)).subJobCount).toBe(1);
    expect(await countInstances(tables, { reach: { submitter: undefined, groups: ['night'] } })).toBe(2);
    expect(await subJobsOf(tables, top.instanceId)).toMatchObject([{ ...sub, link, collected: 0 }]);

    for (const number of [1, 2, 2]) await saveCollected(tables, sub.instanceId, { number, data: ['é', number] });
    expect(await collectedAfter(tables, sub.instanceId, 1)).toEqual([{ number: 2, data: ['é', 2] }]);
    expect(await subJobsOf(tables, top.instanceId)).toMatchObject([{ collected: 2 }]);

    await endExecution(tables, top.executionId, { batchStatus: 'COMPLETED' });
    expect(await purgeInstance(tables, top.instanceId)).toBe(false);
    await endExecution(tables, sub.executionId, { batchStatus: 'COMPLETED' });
    const expiry = { before: undefined, keep: 0, includeRestartable: true };
    expect(await expiredInstances(tables, expiry, 9)).toEqual([top.instanceId]);
    expect(await purgeInstance(tables, top.instanceId)).toBe(true);
    expect(await countInstances(tables, {})).toBe(0);
  });
}
