import { figuresOf } from '../../repository/console/job-figures.js';
import type { Tables } from '../../repository/schema.js';
import type { JobDirectory } from '../job-directory.js';
import type { PastRun, RunHistory } from './reports.js';

function median(values: readonly number[]): number | null {
  const sorted = values.toSorted((a, b) => a - b);
  const [low, high] = [sorted[Math.floor((sorted.length - 1) / 2)], sorted[Math.floor(sorted.length / 2)]];
  return low === undefined || high === undefined ? null : Math.round((low + high) / 2);
}

/** Jobs that never started are left out. */
export async function historyOf(
  tables: Tables,
  directory: JobDirectory,
  instanceId: number,
  limit: number,
): Promise<RunHistory> {
  const { jobName, source } = await directory.instance(instanceId);
  const namesakes = { jobName, application: source.appName, idRange: { to: instanceId } };
  const instances = (await directory.search(namesakes, { offset: 0, limit })).reverse();
  const figures = await figuresOf(
    tables,
    instances.map((instance) => instance.instanceId),
  );
  const now = new Date();
  const items = instances.flatMap(({ instanceId, batchStatus, executionCount }): PastRun[] => {
    const { spans: [first, ...later] = [], balance } = figures.get(instanceId) ?? {};
    if (!first || !balance) return [];
    // The two times can be of two machines' clocks.
    const durationMs = [first, ...later].reduce((sum, { start, end }) => sum + Math.max(+(end ?? now) - +start, 0), 0);
    const startTime = first.start.toISOString();
    return [{ instanceId, batchStatus, executions: executionCount, startTime, durationMs, balance }];
  });
  const completed = items.filter((run) => run.instanceId !== instanceId && run.batchStatus === 'COMPLETED');
  return { items, medianMs: median(completed.map((run) => run.durationMs)) };
}
