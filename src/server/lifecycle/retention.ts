import { setImmediate as yieldToRequests } from 'node:timers/promises';
import type { BatchService } from '../../operator/batch-service.js';
import { JobExecutionIsRunningException, NoSuchJobInstanceException } from '../../operator/errors.js';
import { expiredInstances } from '../../repository/expired-instances.js';
import type { Tables } from '../../repository/schema.js';
import type { RetentionSettings } from '../config/server-config.js';

const AT_A_TIME = 100;

/** Purges what is too old or too many, and says how many instances that was. */
export async function applyRetention(
  tables: Tables,
  service: BatchService,
  settings: RetentionSettings,
  stopped: AbortSignal,
): Promise<number> {
  const { maxAgeMs, maxInstances, includeRestartable } = settings;
  const before = maxAgeMs === undefined ? undefined : new Date(Math.max(0, Date.now() - maxAgeMs));
  let count = 0;
  for (let isFull = true; isFull && !stopped.aborted; ) {
    const ids = await expiredInstances(tables, { before, keep: maxInstances, includeRestartable }, AT_A_TIME);
    isFull = ids.length === AT_A_TIME;
    for (const instanceId of ids) {
      try {
        await service.purge(instanceId);
        count++;
      } catch (error) {
        // An operator has just restarted or purged it.
        if (!(error instanceof JobExecutionIsRunningException || error instanceof NoSuchJobInstanceException))
          throw error;
      }
      await yieldToRequests();
    }
  }
  return count;
}
