import { setTimeout as sleep } from 'node:timers/promises';
import type { ConnectionOptions } from '../connection.js';
import { resultCode } from './sqlite-errors.js';

const LONGEST_PAUSE_MS = 8;

export const isBusy = (error: unknown): boolean => /^SQLITE_(BUSY|PROTOCOL)/.test(resultCode(error));

/**
 * Repeats `attempt` until no other connection's lock stops it. SQLite's own busy timeout would block the event loop,
 * and with it leases, stop requests and the lock's holder if that is in this process.
 */
export async function waitForLock<Result>(attempt: () => Result, { whileWaiting }: ConnectionOptions): Promise<Result> {
  const start = performance.now();
  let reportedAt = 0;
  for (let tries = 1; ; tries++) {
    await sleep(Math.ceil(Math.random() * Math.min(tries, LONGEST_PAUSE_MS)));
    try {
      return attempt();
    } catch (error) {
      if (!isBusy(error)) throw error;
    }
    const waited = Math.round(performance.now() - start);
    if (waited - reportedAt < 1000) continue;
    reportedAt = waited;
    whileWaiting?.(waited);
  }
}
