import type { StepListener } from '../../job/artifacts.js';
import { isPromise } from '../awaitable.js';

export const CHUNK_EVENTS = [
  'beforeChunk',
  'afterChunk',
  'onError',
  'beforeRead',
  'afterRead',
  'onReadError',
  'beforeProcess',
  'afterProcess',
  'onProcessError',
  'beforeWrite',
  'afterWrite',
  'onWriteError',
  'onSkipReadItem',
  'onSkipProcessItem',
  'onSkipWriteItem',
  'onRetryReadException',
  'onRetryProcessException',
  'onRetryWriteException',
] as const satisfies (keyof StepListener)[];

type ChunkEvent = (typeof CHUNK_EVENTS)[number];
type Call = (...args: unknown[]) => unknown;

/** One function for each event that someone listens to. It gives a promise only if a listener did. */
export type Hooks = {
  readonly [Event in ChunkEvent]?: (
    ...args: Parameters<NonNullable<StepListener[Event]>>
  ) => PromiseLike<unknown> | undefined;
};

export function listenerHooks(listeners: readonly StepListener[]): Hooks {
  const hookFor = (event: ChunkEvent) => {
    const calls = listeners.flatMap((listener) => (listener[event] as Call | undefined)?.bind(listener) ?? []);
    return calls.length === 0 ? undefined : (...args: unknown[]) => callInOrder(calls, args);
  };
  return Object.fromEntries(CHUNK_EVENTS.map((event) => [event, hookFor(event)]));
}

function callInOrder(calls: readonly Call[], args: unknown[]): PromiseLike<unknown> | undefined {
  for (const [index, call] of calls.entries()) {
    const result = call(...args);
    if (isPromise(result)) return result.then(() => callInOrder(calls.slice(index + 1), args));
  }
  return undefined;
}
