// Pages ask again and again, since a browser has only six connections to a server for the streams of all its tabs.
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Store } from '../ui/store.js';
import { type ApiError, asApiError, request } from './request.js';

export interface Resource<Data> {
  /** The last answer stays through an outage. */
  readonly data?: Data;
  readonly error?: ApiError;
}

export interface ResourceOptions<Data> {
  /** The pause between an answer and the next request. Without one, it asks only on `refresh`. */
  readonly everyMs?: number | ((data: Data) => number | undefined);
  /** Another value makes it ask again, and keep what it has meanwhile. */
  readonly version?: unknown;
  readonly load?: (path: string, signal: AbortSignal) => Promise<Data>;
}

const RETRY_MS = 2000;

const refreshes = new Store(0);

/** Has everything on the page read again now. */
export const refresh = () => refreshes.set(refreshes.value + 1);

document.addEventListener('visibilitychange', () => document.hidden || refresh());

export function useResource<Data>(path: string | null, options: ResourceOptions<Data> = {}): Resource<Data> {
  const [state, setState] = useState<Resource<Data> & { path?: string }>({});
  const latest = useRef(options);
  latest.current = options;

  useLayoutEffect(() => {
    if (path === null) return;
    const left = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const askAfter = (ms?: number) => {
      if (ms !== undefined) timer = setTimeout(() => document.hidden || ask(path), ms);
    };
    async function ask(path: string) {
      const { everyMs, load = (_, signal) => request<Data>('GET', path, { signal }) } = latest.current;
      try {
        const data = await load(path, left.signal);
        if (left.signal.aborted) return;
        setState({ path, data });
        askAfter(typeof everyMs === 'function' ? everyMs(data) : everyMs);
      } catch (cause) {
        if (left.signal.aborted) return;
        const error = asApiError(cause);
        const mayPass = error.isOutage || error.status >= 500 || error.status === 429;
        const keeps = mayPass || error.status === 401;
        setState((before) => ({ path, error, data: keeps && before.path === path ? before.data : undefined }));
        if (mayPass) askAfter(RETRY_MS);
      }
    }
    void ask(path);
    return () => {
      left.abort();
      clearTimeout(timer);
    };
  }, [path, options.version, refreshes.use()]);

  return state.path === path ? state : {};
}
