import type { ServerResponse } from 'node:http';
import { restMessages } from '../../messages/catalogue/rest.js';
import { MAX_OPEN } from './limits.js';
import { Refusal } from './refusal.js';

export type OpenKind = keyof typeof MAX_OPEN;

const RETRY = { 'Retry-After': '5' };

/** The streams and long polls that clients hold open. */
export class OpenRequests {
  readonly #closing: AbortSignal;
  /** Each with its user. */
  readonly #open: Record<OpenKind, Map<AbortController, string>> = { streams: new Map(), waits: new Map() };

  constructor(closing: AbortSignal) {
    this.#closing = closing;
    closing.addEventListener('abort', () => {
      for (const requests of Object.values(this.#open)) for (const request of requests.keys()) request.abort();
    });
  }

  count(kind: OpenKind): number {
    return this.#open[kind].size;
  }

  /** The signal is aborted when the response is over, however that comes about, or the server closes. */
  hold(kind: OpenKind, user: string, response: ServerResponse): AbortSignal {
    if (this.#closing.aborted || response.destroyed) return AbortSignal.abort();
    const requests = this.#open[kind];
    const { perUser, perServer } = MAX_OPEN[kind];
    if ([...requests.values()].filter((holder) => holder === user).length >= perUser) {
      throw new Refusal(429, restMessages.tooManyOpen(user, perUser, kind), RETRY);
    }
    if (requests.size >= perServer)
      throw new Refusal(503, restMessages.tooManyOpen('The server', perServer, kind), RETRY);

    const request = new AbortController();
    requests.set(request, user);
    response.once('close', () => {
      requests.delete(request);
      request.abort();
    });
    return request.signal;
  }
}
