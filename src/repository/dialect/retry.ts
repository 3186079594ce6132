import { setTimeout as sleep } from 'node:timers/promises';
import { SqlError } from '../../messages/errors.js';

/** Long enough for a database to restart or fail over. */
const PATIENCE_MS = 60_000;
const LONGEST_PAUSE_MS = 250;

const hasState = (states: RegExp) => (error: unknown) => error instanceof SqlError && states.test(error.sqlState);

/** A deadlock's victim, or a server that is away, starting or full: the work has surely had no effect. */
export const hadNoEffect = hasState(/^(40001|40P01|57033|08001|57P03|53300)$/);

/** The session ended. A commit that was on its way may or may not have happened. */
export const wasCutOff = hasState(/^08006$/);

export async function retrying<Result>(
  work: () => Promise<Result>,
  mayRepeat: (error: unknown) => boolean,
): Promise<Result> {
  let deadline: number | undefined;
  for (let pause = 4; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      return await work();
    } catch (error) {
      deadline ??= performance.now() + PATIENCE_MS;
      if (!mayRepeat(error) || performance.now() > deadline) throw error;
    }
    await sleep(pause * (0.5 + Math.random() / 2));
  }
}
