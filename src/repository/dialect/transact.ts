import type { Tables } from '../schema.js';
import { hadNoEffect, retrying, wasCutOff } from './retry.js';

/**
 * Runs `work` in a READ COMMITTED transaction, or in the one that `tables` already is. It starts again after a deadlock
 * or a lost session, so it must do nothing but SQL. A commit whose answer is lost is an error, unless doing the work
 * twice is the same as doing it once.
 */
export function transact<Result>(
  tables: Tables,
  work: (tx: Tables) => Promise<Result>,
  { isIdempotent = false } = {},
): Promise<Result> {
  if (tables.isTransaction) return work(tables);
  let stage: 'beginning' | 'working' | 'committing';
  const attempt = () => {
    stage = 'beginning';
    return tables.transaction().execute(async (tx) => {
      stage = 'working';
      const result = await work(tx);
      stage = 'committing';
      return result;
    });
  };
  // The pool has already been patient with a begin that fails.
  return retrying(
    attempt,
    (error) =>
      stage !== 'beginning' && (hadNoEffect(error) || (wasCutOff(error) && (stage === 'working' || isIdempotent))),
  );
}
