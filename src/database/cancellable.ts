import type { Awaitable } from '../job/artifacts.js';
import { SqlError } from '../messages/errors.js';
import type { Session } from './session.js';

const QUERY_CANCELED = '57014';
const REPEAT_MS = 500;

/** Runs a statement that `signal` cancels, if the database can. It then throws the signal's reason. */
export async function cancellable<Result>(
  session: Session,
  signal: AbortSignal,
  statement: () => Awaitable<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  let request: Promise<void> | undefined;
  let repeater: NodeJS.Timeout | undefined;
  const ask = () => {
    request ??= session.cancel?.().finally(() => {
      request = undefined;
    });
  };
  // A request that overtakes its statement has no effect.
  const keepAsking = () => {
    ask();
    repeater = setInterval(ask, REPEAT_MS);
  };
  signal.addEventListener('abort', keepAsking);
  try {
    return await statement();
  } catch (error) {
    if (error instanceof SqlError && error.sqlState === QUERY_CANCELED) signal.throwIfAborted();
    throw error;
  } finally {
    signal.removeEventListener('abort', keepAsking);
    clearInterval(repeater);
    // One that is still on its way must not hit the next statement.
    await request;
  }
}
