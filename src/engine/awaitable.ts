import { setTimeout as sleep } from 'node:timers/promises';
import type { Awaitable } from '../job/artifacts.js';

export function isPromise<Value>(value: Awaitable<Value>): value is PromiseLike<Value> {
  return typeof value === 'object' && value !== null && typeof (value as PromiseLike<Value>).then === 'function';
}

/** Runs `tasks` in order with at most `limit` under way. */
export async function runLimited<Result>(tasks: readonly (() => Promise<Result>)[], limit: number): Promise<Result[]> {
  const results: Result[] = [];
  const queue = tasks.entries();
  const lane = async () => {
    for (const [index, task] of queue) results[index] = await task();
  };
  await Promise.all(Array.from({ length: Math.min(limit, tasks.length) }, lane));
  return results;
}

/** Makes a promise only if `value` is one, for code that runs once for each record. */
export function andThen<Value, Result>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Result>,
): Awaitable<Result> {
  return isPromise(value) ? value.then(next) : next(value);
}

/** As `andThen`, with a way out of an error in `action`. */
export function attempting<Value, Result>(
  action: () => Awaitable<Value>,
  next: (value: Value) => Result,
  recover: (error: unknown) => Awaitable<Result>,
): Awaitable<Result> {
  let value: Awaitable<Value>;
  try {
    value = action();
  } catch (error) {
    return recover(error);
  }
  return isPromise(value) ? value.then(next, recover) : next(value);
}

/** Waits, but no longer than until `signal` is aborted, which is no error. */
export const pause = (ms: number, signal: AbortSignal | undefined): Promise<void> =>
  sleep(ms, undefined, { signal }).catch(() => {});
