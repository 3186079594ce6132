// The only way from the pages to the server.
import { Store } from '../ui/store.js';
import { serverNow, setClockBy } from './server-clock.js';

type QueryValue = string | number | boolean | null | undefined;

export type Query = Readonly<Record<string, QueryValue>>;

export class ApiError extends Error {
  /** 0 if the server did not answer. */
  readonly status: number;
  readonly id: string | undefined;

  constructor(status: number, message: string, id?: string) {
    super(message);
    this.status = status;
    this.id = id;
  }

  /** A proxy answers for a server that is down. */
  get isOutage(): boolean {
    return [0, 502, 503, 504].includes(this.status);
  }
}

/** When the server first failed to answer. Null while it answers. */
export const outageSince = new Store<number | null>(null);

/** The server has refused the cookie. */
export const sessionEnded = new Store(false);

/** A server that has frozen would otherwise leave old figures on show with no warning. */
const READ_TIMEOUT_MS = 20_000;

export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== '');
  const text = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return text === '' ? path : `${path}?${text}`;
}

/** Relative, so that the console also works under a proxy's prefix. */
export const apiUrl = (path: string) => `api/v1${path}`;

export interface RequestOptions {
  readonly json?: object;
  readonly headers?: Record<string, string>;
  readonly signal?: AbortSignal;
}

async function refusalOf(reply: Response): Promise<ApiError> {
  const { error } = await reply.json().catch(() => ({}));
  return new ApiError(reply.status, error?.message ?? `The server answered with status ${reply.status}.`, error?.id);
}

/** Resolves with the reply's text, and throws `ApiError`. */
export async function requestText(method: string, path: string, options: RequestOptions = {}): Promise<string> {
  const { json, headers, signal } = options;
  const patience = new AbortController();
  const timer = method === 'GET' ? setTimeout(() => patience.abort(), READ_TIMEOUT_MS) : undefined;
  const giveUp = () => patience.abort();
  signal?.addEventListener('abort', giveUp);
  try {
    const reply = await fetch(apiUrl(path), {
      method,
      headers: { 'X-Zbatch-Console': '1', ...(json && { 'Content-Type': 'application/json' }), ...headers },
      body: json && JSON.stringify(json),
      cache: 'no-store',
      signal: patience.signal,
    });
    setClockBy(reply);
    if (!reply.ok) throw await refusalOf(reply);
    const text = await reply.text();
    outageSince.set(null);
    return text;
  } catch (cause) {
    if (signal?.aborted) throw cause;
    const doubt = method === 'GET' ? '' : ' The request may have arrived all the same.';
    const error = cause instanceof ApiError ? cause : new ApiError(0, `The server did not answer.${doubt}`);
    outageSince.set(error.isOutage ? (outageSince.value ?? serverNow()) : null);
    if (error.status === 401 && path !== '/session') sessionEnded.set(true);
    throw error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', giveUp);
  }
}

export async function request<Reply = void>(method: string, path: string, options?: RequestOptions): Promise<Reply> {
  return JSON.parse((await requestText(method, path, options)) || 'null');
}

export const asApiError = (error: unknown): ApiError =>
  error instanceof ApiError ? error : new ApiError(-1, error instanceof Error ? error.message : String(error));
