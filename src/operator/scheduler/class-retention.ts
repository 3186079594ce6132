import { setImmediate as yieldToRequests } from 'node:timers/promises';
import { expiredLogsOfClass, expiredOfClass } from '../../repository/scheduler/class-history.js';
import { JobClasses } from '../../repository/scheduler/job-classes.js';
import type { Tables } from '../../repository/schema.js';
import type { BatchService } from '../batch-service.js';
import { JobExecutionIsRunningException, NoSuchJobInstanceException } from '../errors.js';

const DAY_MS = 86_400_000;

const daysAgo = (days: number | null) => (days === null ? null : new Date(Math.max(0, Date.now() - days * DAY_MS)));

/** Purges the jobs, and deletes the logs, that are over their classes' limits. Says how many of each. */
export async function applyClassLimits(tables: Tables, service: BatchService, stopped?: AbortSignal) {
  const classes = await JobClasses.of(tables);
  const removed = { jobs: 0, logs: 0 };

  async function remove(what: keyof typeof removed, instanceIds: readonly number[]): Promise<void> {
    for (const instanceId of instanceIds) {
      if (stopped?.aborted) return;
      try {
        await (what === 'jobs' ? service.purge(instanceId) : service.purgeLogs(instanceId));
        removed[what]++;
      } catch (error) {
        // An operator has just restarted it, or another server has purged it.
        if (!(error instanceof JobExecutionIsRunningException || error instanceof NoSuchJobInstanceException))
          throw error;
      }
      await yieldToRequests();
    }
  }

  for (const { name, maxJob, maxJobAge, maxClassSpace, maxFileAge } of classes.defined) {
    if ((maxJob ?? maxJobAge) !== null)
      await remove('jobs', await expiredOfClass(tables, classes, name, { keep: maxJob, before: daysAgo(maxJobAge) }));
    if ((maxClassSpace ?? maxFileAge) === null) continue;
    const expiry = { keep: maxClassSpace && maxClassSpace * 2 ** 20, before: daysAgo(maxFileAge) };
    await remove('logs', await expiredLogsOfClass(tables, classes, name, expiry));
  }
  return removed;
}
